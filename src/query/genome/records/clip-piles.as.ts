// Lists the reads that are clipped on one side, and finds where they pile up. A side is 1 for a
// read's right, and -1 for its left.
import { sortByKey } from '../../../seq/sorted.as';
import { allocate } from '../../../kernel/memory.as';
import { GAPPED_OR_CLIPPED } from './marks';
import { Record } from './records.as';
import { endOf, marksOf, readCount, readsStartingBefore, recordOf, startOf } from './region.as';

/** A sequencing error near the point of divergence moves a read's clip by up to this much. */
const SPREAD = 10;
const MIN_READS = 3;
/** In a deep sample, errors alone clip a few reads everywhere. */
const MIN_SHARE = 0.03;
export const MIN_CLIP_QUALITY = 10;

/** The kernel's form of a `ClipPile` of clip-piles.ts, which describes the fields. */
@unmanaged
export class Pile {
  from: i32;
  to: i32;
  reads: i32;
  longestClip: i32;
}

/** Set by `listClips`: for each clip, its record and its position. */
let clips: usize = 0;
/** Set by `findPiles`: the address of a list of `Pile`. */
export let piles: usize = 0;
let minMapq = 0;

export function clippedRecord(clip: i32): Record {
  return changetype<Record>(load<usize>(clips + 8 * clip));
}

/** The first position past the break. */
export function clipPos(clip: i32): i32 {
  return load<i32>(clips + 8 * clip, 4);
}

/** The offset of the clipped base that is next to the aligned ones. */
export function firstClipped(record: Record, side: i32): i32 {
  return side > 0 ? <i32>record.length - record.clip(side) : record.clip(side) - 1;
}

/** Lists the clips that `counts` accepts, in order of position, and returns their number. */
export function listClips(side: i32, counts: (record: Record, side: i32) => bool): i32 {
  const items = allocate(8 * readCount);
  let count = 0;
  for (let read = 0; read < readCount; read++) {
    if (!(marksOf(read) & GAPPED_OR_CLIPPED)) continue;
    const record = recordOf(read);
    if (record.clip(side) == 0 || !counts(record, side)) continue;
    store<usize>(items + 8 * count, record.address);
    store<i32>(items + 8 * count++, side > 0 ? endOf(read) : startOf(read), 4);
  }
  clips = sortByKey(items, count);
  return count;
}

/** Adapters and primers have no vote. */
function isConfidentClip(record: Record, side: i32): bool {
  const first = firstClipped(record, side);
  const baseQuality = (<i32>load<u8>(record.bases + first)) >> 2;
  return <i32>record.mapq >= minMapq && baseQuality >= MIN_CLIP_QUALITY && record.votes(first);
}

/** Finds the piles on one side, of reads with at least this mapping quality. Returns their number. */
export function findPiles(side: i32, mapq: i32): i32 {
  minMapq = mapq;
  const clipCount = listClips(side, isConfidentClip);
  piles = allocate((clipCount / MIN_READS) * offsetof<Pile>());
  let count = 0;
  for (let first = 0, end = 0; first < clipCount; first++) {
    const from = clipPos(first);
    while (end < clipCount && clipPos(end) <= from + SPREAD) end++;
    const reads = end - first;
    if (reads < MIN_READS || <f64>reads < MIN_SHARE * <f64>readsStartingBefore(from)) continue;
    const pile = changetype<Pile>(piles + offsetof<Pile>() * count++);
    pile.from = from;
    pile.to = clipPos(end - 1);
    pile.reads = reads;
    pile.longestClip = 0;
    for (let clip = first; clip < end; clip++)
      pile.longestClip = max(pile.longestClip, clippedRecord(clip).clip(side));
    first = end - 1;
  }
  return count;
}
