import { KNOWN, LETTERS } from '../../seq/bases.js';
import {
  BASE,
  COUNTS,
  INSERTION,
  Palette,
  type PaletteBlocks,
  REF,
  TALLY_FIELDS,
  VOTES,
} from '../../storage/palette.js';
import { DELETIONS, type Pileup, STRIDE } from './pileup.js';
import type { Region } from './region.js';
import type { Decision } from './variants.js';

const N = 'N'.charCodeAt(0);
const ALLELE_LETTERS = `${LETTERS}-`;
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
    const { genome, origin, from, to } = this.region;
    const decided = [...decisions.keys()].filter((place) => place >= from).sort((a, b) => b - a);
    for (
      let contig = genome.contigAt(origin + from);
      genome.starts[contig] < origin + to;
      contig++
    ) {
      const end = Math.min(to, genome.ends[contig] - origin);
      for (let place = Math.max(from, genome.starts[contig] - origin); place < end; place++) {
        const stop = Math.min(end, decided.at(-1) ?? end);
        this.writeUndisputed(place, stop);
        place = stop;
        if (stop < end)
          this.numbers[stop - from] = this.number(stop, decisions.get(decided.pop() as number));
      }
    }
    return this.palette.encode(this.numbers);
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
    tally[VOTES] =
      decision && decision.base !== 'N'
        ? tally[COUNTS + ALLELE_LETTERS.indexOf(decision.base)]
        : most;
    tally[INSERTION] = decision?.insertion ? palette.insertions.push(decision.insertion) : 0;
    this.votes += depth;
    if (tally[BASE] !== N) this.called++;
    return palette.number(tally);
  }
}
