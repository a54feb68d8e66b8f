// Depths of the region's reads, each counted as steps up and down that a scan then sums.
import { SECONDARY } from '../../../formats/sam/sam-flags';
import { DELETION, MATCH } from '../../../seq/cigar';
import { addExtent, newSteps, sumSteps } from '../../../seq/steps.as';
import { BROKEN, DOUBTFUL } from '../records/marks';
import { depthAt } from '../calling/pileup.as';
import { endOf, marksOf, places, readCount, recordOf, startOf } from '../records/region.as';

/** By place: how many more reads cover it than the place before. */
let steps: usize = 0;

function addAlignedBases(read: i32): void {
  const record = recordOf(read);
  if (record.flags & SECONDARY && record.voteTo == 0) return;
  for (let i = 0, place = startOf(read); i < <i32>record.opCount; i++) {
    const kind = record.op(i) & 15;
    const length = record.op(i) >> 4;
    if (kind == MATCH) addExtent(steps, place, place + length, 1);
    if (kind == MATCH || kind == DELETION) place += length;
  }
}

/** Writes the `Transitions` of aligned bases, and returns their number. Each list has a word a place. */
export function listTransitions(boundaries: usize, depths: usize): i32 {
  steps = newSteps(places);
  for (let read = 0; read < readCount; read++) {
    // A second place of a tied read is always doubtful.
    if (marksOf(read) & (BROKEN | DOUBTFUL)) addAlignedBases(read);
    else addExtent(steps, startOf(read), endOf(read), 1);
  }
  let count = 0;
  for (let place = 0, depth = 0, end = places; place < end; place++) {
    const step = load<i32>(steps + 4 * place);
    store<i32>(boundaries + 4 * count, place);
    store<i32>(depths + 4 * count, (depth += step));
    count += i32(step != 0);
  }
  return count;
}

/** Counts, at each place, the reads that vote and whose place is not certain. */
export function countDoubtful(): void {
  steps = newSteps(places);
  for (let read = 0; read < readCount; read++)
    if (marksOf(read) & DOUBTFUL && recordOf(read).voteTo > 0)
      addExtent(steps, startOf(read), endOf(read), 1);
  sumSteps(steps, places);
}

/**
 * The first place in [from, to) whose votes are (if `low`) or are not at most `most`; or else `to`.
 * With `sureOnly`, those that `countDoubtful` counted are left out.
 */
export function scanDepth(from: i32, to: i32, most: i32, low: bool, sureOnly: bool): i32 {
  const doubtful = -i32(sureOnly);
  while (from < to && depthAt(from) - (load<i32>(steps + 4 * from) & doubtful) <= most != low)
    from++;
  return from;
}
