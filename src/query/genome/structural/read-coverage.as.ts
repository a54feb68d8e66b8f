// Depths of the region's reads, each counted as steps up and down that a scan then sums.
import { SECONDARY } from '../../../formats/sam/sam-flags';
import { DELETION, MATCH } from '../../../seq/cigar';
import { contigAt, contigEnd, contigStart, hasCircles } from '../../../seq/genome.as';
import { addExtent, newSteps, sumSteps } from '../../../seq/steps.as';
import { GAPPED_OR_CLIPPED, LOW_MAPQ } from '../records/marks';
import {
  areTiles,
  depthAt,
  endOf,
  firstFrom,
  marksOf,
  origin,
  positions,
  reach,
  readCount,
  recordOf,
  startOf,
} from '../records/region.as';

/** By position: how many more reads cover it than the position before. */
let steps: usize = 0;

/** The positions that a record answers for. Of a tile, those are in its own cell. */
function ownStart(read: i32): i32 {
  return startOf(read) + (areTiles ? recordOf(read).cellFrom : 0);
}

function ownEnd(read: i32): i32 {
  return areTiles ? startOf(read) + recordOf(read).cellTo : endOf(read);
}

/** Bases in a circle's flank are counted by the read's copy at the other end. */
function addCovered(from: i32, to: i32): void {
  if (hasCircles) {
    const contig = contigAt(origin + from);
    from = <i32>max<i64>(from, contigStart(contig) - origin);
    to = <i32>min<i64>(to, contigEnd(contig) - origin);
  }
  if (from < to) addExtent(steps, from, to, 1);
}

function addAlignedBases(read: i32): void {
  const record = recordOf(read);
  if (record.flags & SECONDARY && record.voteTo == 0) return;
  const from = ownStart(read);
  const to = ownEnd(read);
  for (let i = 0, pos = startOf(read); i < <i32>record.opCount; i++) {
    const kind = record.op(i) & 15;
    const length = record.op(i) >> 4;
    if (kind == MATCH) addCovered(max(from, pos), min(to, pos + length));
    if (kind == MATCH || kind == DELETION) pos += length;
  }
}

/** Writes the `Transitions` of aligned bases, and returns their number. Each list has a word a position. */
export function listTransitions(boundaries: usize, depths: usize): i32 {
  steps = newSteps(positions);
  for (let read = 0; read < readCount; read++) {
    // A secondary alignment always has a low mapq.
    if (marksOf(read) & (GAPPED_OR_CLIPPED | LOW_MAPQ)) addAlignedBases(read);
    else addCovered(ownStart(read), ownEnd(read));
  }
  let count = 0;
  // Only the positions within reach of a read's start can have a step.
  for (let read = 0, pos = 0, depth = 0; read < readCount; read = firstFrom(pos - reach)) {
    pos = max(pos, startOf(read));
    for (
      const end = min(positions, startOf(firstFrom(pos + 1) - 1) + reach + 1);
      pos < end;
      pos++
    ) {
      const step = load<i32>(steps + 4 * pos);
      store<i32>(boundaries + 4 * count, pos);
      store<i32>(depths + 4 * count, (depth += step));
      count += i32(step != 0);
    }
    if (pos == positions) break;
  }
  return count;
}

/** Counts, at each position, the reads that vote and have a low mapq. */
export function countLowMapq(): void {
  steps = newSteps(positions);
  for (let read = 0; read < readCount; read++)
    if (marksOf(read) & LOW_MAPQ && recordOf(read).voteTo > 0)
      addExtent(steps, ownStart(read), ownEnd(read), 1);
  sumSteps(steps, positions);
}

/**
 * The first position in [from, to) whose votes are (if `low`) or are not at most `most`; or else `to`.
 * With `confidentOnly`, those that `countLowMapq` counted are left out.
 */
export function scanDepth(from: i32, to: i32, most: i32, low: bool, confidentOnly: bool): i32 {
  const lowMapq = -i32(confidentOnly);
  while (from < to && depthAt(from) - (load<i32>(steps + 4 * from) & lowMapq) <= most != low)
    from++;
  return from;
}
