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
  const zero = i32x4.splat(0);
  for (let at = steps, end = at + 4 * positions, depth = zero; at < end; at += 16) {
    let sums = v128.load(at);
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 3, 4, 5, 6));
    sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 2, 3, 4, 5));
    v128.store(at, i32x4.add(sums, depth));
    depth = i32x4.add(depth, i32x4.shuffle(sums, sums, 3, 3, 3, 3));
  }
}
