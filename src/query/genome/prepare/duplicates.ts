import {
  DUPLICATE,
  FIRST_MATE,
  MATE_REVERSE,
  MATE_UNMAPPED,
  PAIRED,
  REVERSE,
  SECONDARY,
} from '../../../formats/sam/sam-flags.js';
import type { Records } from '../records/records.js';
import type { Region } from '../records/region.js';

/** More copies than this of one fragment are an amplicon, not an accident of PCR. */
const MAX_COPIES = 50;
const UNPAIRED = 'lone';

/** Below 0 if `a` is the better copy. Both mates of two pairs give the same answer. */
function compareCopies(records: Records, a: number, b: number): number {
  return (
    records.baseQualitySum(b) - records.baseQualitySum(a) ||
    Buffer.compare(records.text(a), records.text(b)) ||
    records.lane(a) - records.lane(b) ||
    records.readIndex(a) - records.readIndex(b)
  );
}

function mateKey(records: Records, record: number): string {
  const flags = records.flags(record);
  if ((flags & (PAIRED | MATE_UNMAPPED)) !== PAIRED) return UNPAIRED;
  const end = records.mateFivePrime(record);
  // Two mates that lie exactly on each other are not each other's copies.
  const coincide =
    end === records.fivePrime(record) && !(flags & REVERSE) === !(flags & MATE_REVERSE);
  return `${end} ${flags & (coincide ? MATE_REVERSE | FIRST_MATE : MATE_REVERSE)}`;
}

/** Two pairs that share one end by chance are by far the commonest case, and this is quick to tell. */
function matesDiffer(records: Records, a: number, b: number): boolean {
  return (
    (records.flags(a) & (PAIRED | MATE_UNMAPPED)) === PAIRED &&
    (records.flags(b) & (PAIRED | MATE_UNMAPPED)) === PAIRED &&
    records.mateFivePrime(a) !== records.mateFivePrime(b)
  );
}

/** Marks the copies among reads of one library that share a 5' end and a strand. */
function markCopies(records: Records, reads: number[]): void {
  const byMate = new Map<string, number[]>();
  for (const record of reads) {
    const key = mateKey(records, record);
    if (!byMate.get(key)?.push(record)) byMate.set(key, [record]);
  }
  for (const [key, copies] of byMate) {
    if (copies.length > MAX_COPIES) continue;
    // A pair always beats a lone read.
    const kept = key === UNPAIRED && byMate.size > 1 ? 0 : 1;
    for (const record of copies.sort((a, b) => compareCopies(records, a, b)).slice(kept))
      records.markDuplicate(record);
  }
}

/**
 * Flags all but the best copy of each fragment, and takes their votes away. Copies share both
 * unclipped 5' ends, both strands and the library; `libraries` has that of each read group.
 */
export function markDuplicates(
  { records, reads, origin, reference }: Region,
  libraries: number[],
): void {
  // Reads that share an end are chained: 1 + the last such read, and then each one's previous.
  const last = new Int32Array(2 * reference.length);
  const previous = new Int32Array(reads.length);
  const shared = new Set<number>();
  for (let read = 0; read < reads.length; read++) {
    const flags = records.flags(reads[read]);
    if (flags & (SECONDARY | DUPLICATE)) continue;
    const end = 2 * (records.fivePrime(reads[read]) - origin) + (flags & REVERSE ? 1 : 0);
    previous[read] = last[end];
    last[end] = read + 1;
    if (previous[read] > 0) shared.add(end);
  }
  for (const end of shared) {
    const other = previous[last[end] - 1] - 1;
    if (previous[other] === 0 && matesDiffer(records, reads[last[end] - 1], reads[other])) continue;
    const byLibrary: number[][] = [];
    for (let link = last[end]; link > 0; link = previous[link - 1]) {
      (byLibrary[libraries[records.group(reads[link - 1])]] ??= []).push(reads[link - 1]);
    }
    byLibrary.forEach((copies) => markCopies(records, copies));
  }
}
