// Counts how long reads differ from the reference, for error-rates.ts.
import { KNOWN } from '../../../../seq/bases.js';
import { DELETION, UNEQUAL } from '../../../../seq/cigar.js';
import type { Genome } from '../../../../seq/genome.js';
import { type ErrorCounts, noErrors, runIndex } from '../../records/error-rates.js';
import {
  isGap,
  type PlacedRead,
  positionsOf,
  readBasesOf,
  type ReadPart,
} from '../../records/long-alignment.js';
import { CONFIDENT_MAPQ } from '../../records/records.js';

/** The reads that are counted: a file's first ones, and then one in so many. */
const FIRST_READS = 300;
const READ_STEP = 16;
/** And so many positions of each part. */
const MAX_POSITIONS = 100_000;

/** Whether all the bases of a gap are that of a run. */
function isSlip(op: number, baseAt: (i: number) => number, run: number): boolean {
  for (let i = 0; i < op >>> 4; i++) if ((baseAt(i) & 3) !== (run & 3)) return false;
  return true;
}

function countPart(counts: ErrorCounts, genome: Genome, read: Uint8Array, part: ReadPart): void {
  const { contig, strand, start, ops } = part;
  const length = Math.min(MAX_POSITIONS, part.end - start);
  const reference = genome.unpackAround(contig, start, start + length);
  // Gaps are left-aligned, so a run's slip lies at its first position.
  const slips = new Int8Array(length);
  for (let i = 0, pos = 0, offset = 0; i < ops.length && pos < length; i++) {
    const op = ops[i];
    if ((op & 15) === UNEQUAL) counts.substitutions[strand] += op >>> 4;
    if (isGap(op)) {
      const isDeletion = (op & 15) === DELETION;
      const baseAt = (at: number): number => {
        if (isDeletion) return reference[pos + at];
        return strand ? read[part.to - 1 - offset - at] ^ 3 : read[part.from + offset + at];
      };
      counts.gaps[strand]++;
      if (isSlip(op, baseAt, reference[pos])) slips[pos] = isDeletion ? -(op >>> 4) : op >>> 4;
    }
    pos += positionsOf(op);
    offset += readBasesOf(op);
  }
  counts.bases[strand] += length;
  // The first run and the last may be cut short.
  for (let pos = 1, first = 0; pos < length; pos++) {
    if (reference[pos] === reference[first]) continue;
    if (first > 0 && reference[first] >= KNOWN)
      counts.runs[runIndex(strand, reference[first] & 3, pos - first, slips[first])]++;
    first = pos;
  }
}

export function countErrors(genome: Genome, reads: PlacedRead[]): ErrorCounts {
  const counts = noErrors();
  for (const { readIndex, bases, parts } of reads) {
    const isCounted = readIndex < FIRST_READS || readIndex % READ_STEP === 0;
    for (const part of parts) {
      counts.positions += part.end - part.start;
      if (isCounted && part.mapq >= CONFIDENT_MAPQ) countPart(counts, genome, bases, part);
    }
  }
  return counts;
}
