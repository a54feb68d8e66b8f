import { KNOWN, LETTERS } from '../../seq/bases.js';
import { lowerBound } from '../../seq/sorted.js';
import {
  BASE,
  BLOCK_BASES,
  COUNTS,
  INSERTION,
  Palette,
  type PaletteBlocks,
  REF,
  TALLY_FIELDS,
  VOTES,
} from '../../storage/genome/palette.js';
import { DELETIONS, type Pileup, STRIDE } from './pileup.js';
import type { Region } from './region.js';
import type { Decision } from './variants.js';

const N = 'N'.charCodeAt(0);
/** Unanimous places up to this depth are looked up directly, without hashing their tally. */
const PLAIN_DEPTHS = 1024;

/** Turns a region's counts and decisions into its stored consensus. */
export class TallyWriter {
  /** Votes in the region, and positions with a call. */
  votes = 0;
  called = 0;
  private readonly palette = new Palette();
  private readonly tally = new Int32Array(TALLY_FIELDS);
  private readonly plain = new Int32Array(4 * PLAIN_DEPTHS).fill(-1);
  private readonly numbers: Int32Array;

  constructor(
    private readonly region: Region,
    private readonly pileup: Pileup,
    private readonly minDepth: number,
  ) {
    this.numbers = new Int32Array(region.to - region.from).fill(-1);
  }

  write(decisions: Map<number, Decision>): PaletteBlocks {
    const { from, targets } = this.region;
    const decided = [...decisions.keys()].sort((a, b) => a - b);
    for (const [start, end] of targets) {
      let place = start;
      for (let next = lowerBound(decided, start); decided[next] < end; next++) {
        this.writeUndisputed(place, decided[next]);
        place = decided[next];
        this.numbers[place - from] = this.number(place, decisions.get(place));
        place++;
      }
      this.writeUndisputed(place, end);
    }
    for (const [start] of targets) this.padBlock(start - from);
    for (const [, end] of targets) this.padBlock(end - 1 - from);
    return this.palette.encode(this.numbers);
  }

  /** A block with a target is stored whole; its other positions get the tally that has no base. */
  private padBlock(index: number): void {
    const { genome, origin, from } = this.region;
    const first = index - (index % BLOCK_BASES);
    const end = Math.min(
      first + BLOCK_BASES,
      genome.ends[genome.contigAt(origin + from + index)] - origin - from,
    );
    for (let at = first; at < end; at++)
      if (this.numbers[at] < 0) this.numbers[at] = this.palette.number(this.tally.fill(0));
  }

  private writeUndisputed(from: number, to: number): void {
    const { pileup, plain, numbers, minDepth } = this;
    const { reference, from: first } = this.region;
    for (let place = from; place < to; place++) {
      const depth = pileup.depth(place);
      const code = reference[place] & 3;
      const unanimous =
        depth < PLAIN_DEPTHS &&
        pileup.counts[STRIDE * place + code] === depth &&
        reference[place] >= KNOWN;
      if (unanimous && plain[4 * depth + code] >= 0) {
        numbers[place - first] = plain[4 * depth + code];
        this.votes += depth;
        if (depth >= minDepth) this.called++;
        continue;
      }
      numbers[place - first] = this.number(place, undefined);
      if (unanimous) plain[4 * depth + code] = numbers[place - first];
    }
  }

  /** With no decision the reference's base stands, given enough votes. */
  private number(place: number, decision: Decision | undefined): number {
    const { region, pileup, tally, palette } = this;
    const depth = pileup.depth(place);
    let most = 0;
    for (let allele = 0; allele <= DELETIONS; allele++) {
      tally[COUNTS + allele] = pileup.counts[STRIDE * place + allele];
      most = Math.max(most, tally[COUNTS + allele]);
    }
    const known = region.reference[place] >= KNOWN;
    tally[REF] = known
      ? LETTERS.charCodeAt(region.reference[place] & 3)
      : region.genome.letterAt(region.origin + place).charCodeAt(0);
    tally[BASE] = decision
      ? decision.base.charCodeAt(0)
      : known && depth >= this.minDepth
        ? tally[REF]
        : N;
    tally[VOTES] = decision?.alleles.length
      ? decision.alleles.reduce((sum, allele) => sum + tally[COUNTS + allele], 0)
      : most;
    tally[INSERTION] = decision?.insertion ? palette.insertions.push(decision.insertion) : 0;
    this.votes += depth;
    if (tally[BASE] !== N) this.called++;
    return palette.number(tally);
  }
}
