// Gives a read a new alignment, which its caller describes base by base.
import { Alignment, MAX_OPS } from '../../../seq/alignment.as';
import { MAX_READ_LENGTH } from '../../../seq/bases';
import { countDiffering } from '../../../seq/bases.as';
import { DELETION, INSERTION, MATCH, SOFT_CLIP } from '../../../seq/cigar';
import { contigAt, flankEnd, flankStart } from '../../../seq/genome.as';
import { origin, positions, reach, recordOf, reference, replaceRecord } from '../records/region.as';

/** In a list of positions, a base that lies on none. */
export const INSERTED = i32.MIN_VALUE;

/** The position under each base of the read. */
export const basePositions = new StaticArray<i32>(MAX_READ_LENGTH + 4);

/** Lays `length` bases from an offset on consecutive positions. Spoils up to three after them. */
export function placeRun(offset: i32, pos: i32, length: i32): void {
  const out = changetype<usize>(basePositions) + 4 * offset;
  for (let i = 0; i < length; i += 4)
    v128.store(out + 4 * i, i32x4.add(i32x4.splat(pos + i), i32x4(0, 1, 2, 3)));
}

const alignment = new Alignment();

/**
 * Aligns offsets [from, to) of a read as `basePositions` says, and clips the rest. Does nothing if
 * the read would leave its contig or the region.
 */
export function rewriteRead(read: i32, from: i32, to: i32): void {
  const record = recordOf(read);
  while (from < to && basePositions[from] == INSERTED) from++;
  while (from < to && basePositions[to - 1] == INSERTED) to--;
  if (from >= to) return;
  const contig = contigAt(<i64>record.start);
  alignment.start = origin + basePositions[from];
  alignment.end = origin + basePositions[to - 1] + 1;
  if (
    alignment.start < max(origin, flankStart(contig)) ||
    alignment.end > min(origin + positions - 1, flankEnd(contig)) ||
    alignment.end - alignment.start > reach
  )
    return;
  alignment.opCount = alignment.edits = 0;
  alignment.push(SOFT_CLIP, from);
  for (let offset = from, next = basePositions[from]; offset < to; offset++) {
    if (alignment.opCount + 3 > MAX_OPS) return;
    const pos = basePositions[offset];
    if (pos == INSERTED) {
      alignment.push(INSERTION, 1);
      alignment.edits++;
      continue;
    }
    let length = 1;
    while (offset + length < to && basePositions[offset + length] == pos + length) length++;
    alignment.push(DELETION, pos - next);
    alignment.push(MATCH, length);
    alignment.edits += pos - next + countDiffering(record.bases + offset, reference + pos, length);
    next = pos + length;
    offset += length - 1;
  }
  alignment.push(SOFT_CLIP, record.length - to);
  replaceRecord(read, record.realigned(alignment));
}
