import type { ReadSigns } from './read-signs.js';

/** The signs of a lane's or a sample's long reads, or of a random share of them if they are too many. */
export interface SampleSigns {
  reads: ReadSigns[];
  /** Reads of a lower rank are left out, so each read stands for 2 to this power. */
  leastRank: number;
  bytes: number;
}

/** The most bytes of signs: those of about half a million reads. */
const BUDGET = 256 * 2 ** 20;
/** About what a small object or array takes. */
const OBJECT_BYTES = 64;

function bytesOf({ spans, departures, passages }: ReadSigns): number {
  return passages.reduce(
    (sum, { letters, left, right }) =>
      sum + letters.length + OBJECT_BYTES * (4 + left.length + right.length),
    8 * spans.length + OBJECT_BYTES * (3 + 2 * departures.length),
  );
}

export function sampleSigns(reads: ReadSigns[] = [], leastRank = 0): SampleSigns {
  const kept = reads.filter(({ rank }) => rank >= leastRank);
  return { reads: kept, leastRank, bytes: kept.reduce((sum, read) => sum + bytesOf(read), 0) };
}

/** Adds `part` to `total`. What is kept in the end does not depend on how the reads were grouped. */
export function addSigns(total: SampleSigns, part: SampleSigns, budget = BUDGET): void {
  const thin = (rank: number): unknown => Object.assign(total, sampleSigns(total.reads, rank));
  if (part.leastRank > total.leastRank) thin(part.leastRank);
  const added = sampleSigns(part.reads, total.leastRank);
  for (const read of added.reads) total.reads.push(read);
  total.bytes += added.bytes;
  while (total.bytes > budget) thin(total.leastRank + 1);
}
