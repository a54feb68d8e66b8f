// Turns a region's counts and decisions into its stored consensus.
import { lowerBound } from '../../../seq/sorted.js';
import type { Stretch } from '../../../seq/stretches.js';
import {
  BLOCK_BASES,
  type PaletteBlocks,
  TALLY_FIELDS,
} from '../../../storage/sqlite/genome/palette.js';
import type { Region } from '../records/region.js';
import type { SplitTargets } from '../records/uncovered.js';
import type { Decision } from './variants.js';

export interface Tallies {
  consensus: PaletteBlocks;
  uncovered: Stretch[];
  /** Votes in the region, and positions with a call. */
  votes: number;
  called: number;
}

/** Returns the insertions that the tallies name. */
function tallyTargets(
  { kernel }: Region,
  targets: Stretch[],
  decisions: Map<number, Decision>,
): string[] {
  const { tallyUndisputed, tallyPosition } = kernel.exports;
  const positions = Int32Array.from([...decisions.keys()]).sort();
  const insertions: string[] = [];
  for (const [start, end] of targets) {
    let from = start;
    for (let next = lowerBound(positions, start); positions[next] < end; next++) {
      const pos = positions[next];
      const { base, alleles, insertion } = decisions.get(pos) as Decision;
      const bits = alleles.reduce((sum, allele) => sum | (1 << allele), 0);
      tallyUndisputed(from, pos);
      tallyPosition(pos, base.charCodeAt(0), bits, insertion ? insertions.push(insertion) : 0);
      from = pos + 1;
    }
    tallyUndisputed(from, end);
  }
  return insertions;
}

/** A block with a target is stored whole. */
function padBlock({ kernel, genome, origin, from }: Region, pos: number): void {
  const first = pos - ((pos - from) % BLOCK_BASES);
  const contigEnd = genome.ends[genome.contigAt(origin + pos)] - origin;
  kernel.exports.tallyBlank(first, Math.min(first + BLOCK_BASES, contigEnd));
}

export function tallyRegion(
  region: Region,
  { covered, uncovered }: SplitTargets,
  decisions: Map<number, Decision>,
): Tallies {
  const { kernel, origin, from } = region;
  const { exports } = kernel;
  // The blocks past the last that is stored need no pass.
  const to = from + BLOCK_BASES * Math.ceil(((covered.at(-1)?.[1] ?? from) - from) / BLOCK_BASES);
  exports.startTallies(from, to, region.rules.minDepth);
  const insertions = tallyTargets(region, covered, decisions);
  for (const [start] of covered) padBlock(region, start);
  for (const [, end] of covered) padBlock(region, end - 1);
  exports.finishTallies();
  const offsets = kernel.take(
    Uint32Array,
    exports.blockOffsets.value,
    (to - from) / BLOCK_BASES + 1,
  );
  const fields = TALLY_FIELDS * exports.tallyCount.value;
  return {
    consensus: {
      tallies: kernel.take(Int32Array, exports.rankedTallies.value, fields),
      insertions,
      text: kernel.take(Uint8Array, exports.blockText.value, offsets[offsets.length - 1]),
      offsets,
    },
    uncovered: uncovered.map(([start, end]) => [origin + start, origin + end]),
    votes: exports.votes.value,
    called: exports.called.value,
  };
}
