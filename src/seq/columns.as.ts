// Copies of one sequence, laid one over another, and the base that wins each column.
import { DEFAULT_QUALITY, KNOWN, MAX_READ_LENGTH } from './bases';

/** By column and base code: the sum of the qualities, and the number of known bases. */
const weights = new StaticArray<i32>(4 * MAX_READ_LENGTH);
const counts = new StaticArray<i32>(4 * MAX_READ_LENGTH);
/** By column: the copies that are long enough to have it. */
const depths = new StaticArray<i32>(MAX_READ_LENGTH);

export function clearColumns(length: i32): void {
  memory.fill(changetype<usize>(weights), 0, 16 * length);
  memory.fill(changetype<usize>(counts), 0, 16 * length);
  memory.fill(changetype<usize>(depths), 0, 4 * length);
}

/** Adds base bytes from the address `first` on. A `step` of -1 reads the other strand. */
export function addCopy(first: usize, step: i32, length: i32): void {
  const complement = step < 0 ? 3 : 0;
  for (let column = 0; column < length; column++) {
    const base = (<i32>load<u8>(first + step * column)) ^ complement;
    weights[4 * column + (base & 3)] += base >> 2;
    counts[4 * column + (base & 3)] += i32(base >= KNOWN);
    depths[column]++;
  }
}

function heaviestAt(column: i32): i32 {
  let best = 0;
  for (let code = 1; code < 4; code++)
    if (weights[4 * column + code] > weights[4 * column + best]) best = code;
  return best;
}

/** The base of greatest total quality, as a base byte. It is unknown if no copy knows it. */
export function majorityAt(column: i32): i32 {
  const code = heaviestAt(column);
  return weights[4 * column + code] == 0 ? 0 : (DEFAULT_QUALITY << 2) | code;
}

/** The copies that have the majority's base. */
export function agreeingAt(column: i32): i32 {
  return counts[4 * column + heaviestAt(column)];
}

export function copiesAt(column: i32): i32 {
  return depths[column];
}
