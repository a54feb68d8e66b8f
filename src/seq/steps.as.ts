// Depth along a stretch, first as steps: a 32-bit word for each position holds how many more reads
// cover it than the position before.
import { allocate } from '../kernel/memory.as';

export function newSteps(positions: i32): usize {
  const steps = allocate(4 * positions);
  memory.fill(steps, 0, 4 * positions);
  return steps;
}

/** Adds so many reads over positions [from, to). */
export function addExtent(steps: usize, from: i32, to: i32, reads: i32): void {
  store<i32>(steps + 4 * from, load<i32>(steps + 4 * from) + reads);
  store<i32>(steps + 4 * to, load<i32>(steps + 4 * to) - reads);
}

/** Turns the steps into depths. */
export function sumSteps(steps: usize, positions: i32): void {
  for (let at = steps, end = at + 4 * positions, depth = 0; at < end; at += 4)
    store<i32>(at, (depth += load<i32>(at)));
}
