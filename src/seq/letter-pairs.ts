import { BASE_OF_LETTER } from './bases.js';

let codes: Int8Array | undefined;

/**
 * For reading a reference two letters at a time. Indexed by two ASCII letters, the first in the low
 * byte, it gives their two-bit codes, the first in the low bits; or -1 unless both are A, C, G or T.
 */
export function basePairCodes(): Int8Array {
  if (codes) return codes;
  codes = new Int8Array(1 << 16).fill(-1);
  const letters = Buffer.from('ACGTacgt');
  for (const first of letters)
    for (const second of letters)
      codes[first | (second << 8)] =
        (BASE_OF_LETTER[first] & 3) | ((BASE_OF_LETTER[second] & 3) << 2);
  return codes;
}
