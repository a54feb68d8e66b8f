import type { Genome } from '../../../seq/genome.js';
import { type GenomeExports, genomeKernel } from '../../../seq/genome-host.js';
import type { Kernel, Variable } from '../../../kernel/kernel.js';

/** What call.as.ts exports, by the file that describes it. */
interface CallExports extends GenomeExports {
  // region.as.ts
  useReference(origin: number, bases: number, places: number, reach: number): void;
  sortReads(records: number, bytes: number, from: number, to: number): void;
  resort(): void;
  firstFrom(place: number): number;
  listMarked(mark: number, out: number): number;
  votersAt(place: number): number;
  readCount: Variable;
  recordCount: Variable;
  reads: Variable;
  starts: Variable;
  // realign.as.ts
  useSharedIndels(indels: number, count: number): void;
  realignTo(anchor: number, length: number): void;
  // pileup.as.ts
  countVotes(): void;
  depthAt(place: number): number;
  nextDisputed(from: number, to: number, leastShare: number, leastVotes: number): number;
  // ballot.as.ts
  useBallot(votes: number, totals: number): void;
  castBases(place: number): number;
  castGaps(indels: number, kinds: number, lastNeeded: number, quality: number): number;
  // tallies.as.ts and palette.as.ts
  startTallies(from: number, to: number, minDepth: number): void;
  tallyPlace(place: number, base: number, alleles: number, insertion: number): void;
  tallyUndisputed(from: number, to: number): void;
  tallyBlank(from: number, to: number): void;
  finishTallies(): void;
  votes: Variable;
  called: Variable;
  tallyCount: Variable;
  rankedTallies: Variable;
  blockText: Variable;
  blockOffsets: Variable;
  // read-coverage.as.ts
  listTransitions(boundaries: number, depths: number): number;
  countDoubtful(): void;
  scanDepth(from: number, to: number, most: number, low: boolean, sureOnly: boolean): number;
}

export type CallKernel = Kernel<CallExports>;

export function startCallKernel(genome: Genome): CallKernel {
  return genomeKernel(new URL('call.wasm', import.meta.url), genome);
}
