// Maps one long read: chains its band hits, aligns the chains that matter, and chooses its parts.
import type { BandParameters } from '../../../../index/bands.js';
import type { PostingTable } from '../../../../index/posting-table.js';
import { CHAIN, type LongMapExports } from '../../../../kernel/bindings.js';
import type { Kernel } from '../../../../kernel/kernel.js';
import type { Genome } from '../../../../seq/genome.js';
import { genomeKernel } from '../../../../seq/genome-host.js';
import { ACCURATE_SCORES, NOISY_SCORES } from '../../../../seq/long-scores.js';
import { avalanche } from '../../../../seq/murmur.js';
import { Stretches } from '../../../../seq/stretches.js';
import {
  alignmentWithin,
  type LongAlignment,
  type ReadPart,
} from '../../records/long-alignment.js';
import { MAX_SEEDS, Seeder } from '../seeder.js';
import { chooseParts, type Path, type PlacementRules } from './parts.js';
import { cutPath } from './pieces.js';

/** A chain is aligned for its own sake if it covers so many bases that no better one has aligned. */
const MIN_FREE_BASES = 30;
/** Otherwise it is a rival of the chain that has them, and is aligned if it has this share of that one's score. */
const RIVAL_SHARE = 0.5;
const MAX_RIVALS = 8;
/** In a read that is all repeat, a base of a chain is worth this lead: one difference makes many rare seeds. */
const LEAD_PER_BASE = 0.125;

interface Chain {
  address: number;
  score: number;
  contig: number;
  strand: number;
  from: number;
  to: number;
}

/** A chain that was aligned for its own sake. */
interface Leader extends Chain {
  rivals: number;
}

/** A read in the kernel: the address of its base bytes on each strand. */
export interface LoadedRead {
  strands: [number, number];
  length: number;
}

function overlap(a: Chain, b: Chain): number {
  return Math.min(a.to, b.to) - Math.max(a.from, b.from);
}

/** Counts a chain among the rivals of the leader that it overlaps most, if it is one. */
function isRival(chain: Chain, leaders: Leader[]): boolean {
  const leader = leaders.reduce((a, b) => (overlap(b, chain) > overlap(a, chain) ? b : a));
  return chain.score >= RIVAL_SHARE * leader.score && leader.rivals++ < MAX_RIVALS;
}

export class ReadPlacer {
  readonly kernel: Kernel<LongMapExports>;
  readonly seeder: Seeder;
  private rules!: PlacementRules;
  private isNoisy = false;

  constructor(
    private readonly genome: Genome,
    private readonly parameters: BandParameters,
    postings: PostingTable,
  ) {
    this.seeder = new Seeder(parameters, postings);
    this.kernel = genomeKernel(new URL('long-map.wasm', import.meta.url), genome, this.seeder.host);
    this.seeder.serve(this.kernel);
    this.kernel.exports.allocateMatrix();
    this.kernel.exports.allocateSeeds(MAX_SEEDS);
  }

  private useNoise(isNoisy: boolean): void {
    const scores = isNoisy ? NOISY_SCORES : ACCURATE_SCORES;
    this.isNoisy = isNoisy;
    this.kernel.exports.useNoise(isNoisy, scores.maxDrop);
    this.kernel.exports.useLongScores(scores.mismatch, scores.gapOpen);
    // A lead of one base gives about the chance that the base is a sequencing error.
    const mapqPerPoint = isNoisy ? 0.7 : 1.5;
    this.rules = { genome: this.genome, scores, minScore: isNoisy ? 100 : 80, mapqPerPoint };
  }

  /** Copies a read into the kernel, until that frees its temporary memory. */
  load(bases: Uint8Array): LoadedRead {
    const { kernel } = this;
    const strands: [number, number] = [kernel.put(bases), kernel.allocate(bases.length)];
    kernel.exports.reverseComplement(strands[0], bases.length, strands[1]);
    return { strands, length: bases.length };
  }

  /** The read's parts, in its own order. Its number in its file chooses among ties. */
  place(bases: Uint8Array, readIndex: number, isNoisy: boolean): ReadPart[] {
    this.useNoise(isNoisy);
    const paths = this.kernel.withTemporaryMemory(() =>
      this.alignChains(this.load(bases), readIndex),
    );
    return chooseParts(paths, this.rules);
  }

  /** The best first, and those that tie in an order of the read's own. */
  private findChains({ strands, length }: LoadedRead, readIndex: number): Chain[] {
    const { kernel } = this;
    const { bytes, i32 } = CHAIN;
    const { k, window } = this.parameters;
    const minScore = Math.min(window, 2 * k) + 2;
    const count = kernel.exports.findChains(strands[0], length, this.isNoisy, minScore);
    const chains = kernel.readStructs(kernel.exports.chains.value, count, bytes, (words, at) => ({
      address: 4 * at,
      score: words[at + i32.score],
      contig: words[at + i32.contig],
      strand: words[at + i32.strand],
      from: words[at + i32.from],
      to: words[at + i32.to],
    }));
    const luck = chains.map((_, i) => avalanche(avalanche(readIndex | 0) + i));
    return [...chains.keys()]
      .sort((a, b) => chains[b].score - chains[a].score || luck[a] - luck[b])
      .map((i) => chains[i]);
  }

  private alignChains(read: LoadedRead, readIndex: number): Path[] {
    const { commonSeeds, knownSeeds } = this.kernel.exports;
    const paths: Path[] = [];
    const leaders: Leader[] = [];
    let aligned = Stretches.of([]);
    for (const chain of this.findChains(read, readIndex)) {
      const free = chain.to - chain.from - aligned.basesWithin(chain.from, chain.to);
      const isNew = free >= Math.min(MIN_FREE_BASES, chain.to - chain.from);
      if (!isNew && !isRival(chain, leaders)) continue;
      const pieces = this.align(chain, read);
      if (pieces.length === 0) continue;
      const commonShare = commonSeeds.value / knownSeeds.value;
      paths.push({ pieces, maxLead: (LEAD_PER_BASE * chain.score) / commonShare });
      if (!isNew) continue;
      leaders.push({ ...chain, rivals: 0 });
      for (const { from, to } of pieces) aligned = aligned.plus(from, to);
    }
    return paths;
  }

  private align(
    { address, contig, strand }: Chain,
    { strands, length }: LoadedRead,
  ): LongAlignment[] {
    const { kernel } = this;
    const { alignChain, pathOps, pathOffset, pathStart } = kernel.exports;
    const { scores } = this.rules;
    const ops = kernel.withTemporaryMemory(() => {
      const count = alignChain(address, strands[strand], length);
      return kernel.take(Uint32Array, pathOps.value, count);
    });
    const start = pathStart.value;
    const whole = { contig, strand, start, end: start, from: 0, to: length, ops, score: 0 };
    const path = alignmentWithin(whole, ops, { bases: pathOffset.value, positions: 0 }, scores);
    return cutPath(path, kernel.view(Uint8Array, strands[strand], length), this.rules);
  }
}
