/** The first index in [from, to) whose value is at least `value`, or `to`. */
export function lowerBound(
  sorted: ArrayLike<number>,
  value: number,
  from = 0,
  to = sorted.length,
): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (sorted[middle] < value) from = middle + 1;
    else to = middle;
  }
  return from;
}

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;

/** A stable radix sort of `values` by `keys`. Returns both, sorted, and spoils the arguments. */
export function sortByKey(
  keys: Uint32Array,
  values: Uint32Array,
): [keys: Uint32Array, values: Uint32Array] {
  let greatest = 0;
  for (let i = 0; i < keys.length; i++) greatest = Math.max(greatest, keys[i]);
  let spareKeys: Uint32Array = new Uint32Array(keys.length);
  let spareValues: Uint32Array = new Uint32Array(keys.length);
  const places = new Uint32Array(DIGITS + 1);
  for (let shift = 0; shift < 32 && greatest >>> shift > 0; shift += DIGIT_BITS) {
    places.fill(0);
    for (let i = 0; i < keys.length; i++) places[((keys[i] >>> shift) & (DIGITS - 1)) + 1]++;
    for (let digit = 1; digit < DIGITS; digit++) places[digit] += places[digit - 1];
    for (let i = 0; i < keys.length; i++) {
      const place = places[(keys[i] >>> shift) & (DIGITS - 1)]++;
      spareKeys[place] = keys[i];
      spareValues[place] = values[i];
    }
    [keys, spareKeys, values, spareValues] = [spareKeys, keys, spareValues, values];
  }
  return [keys, values];
}

/** Sorts integers, perhaps in place. A radix sort is quicker than the built-in one for all but a few. */
export function sortIntegers(values: Uint32Array): Uint32Array {
  return values.length < DIGITS / 4
    ? values.sort()
    : sortByKey(values, new Uint32Array(values.length))[0];
}
