// A sequence is one byte a base: quality << 2 | code, with A, C, G, T = 0, 1, 2, 3.
// Quality 0 marks an unknown base (N), whatever its code. The complement is byte ^ 3.

export const LETTERS = 'ACGT';
/** Bytes below this are unknown bases. */
export const KNOWN = 4;
export const MAX_QUALITY = 63;
/** Stands in where the input has no qualities. */
export const DEFAULT_QUALITY = 30;
/** The longest read that the readers take; scratch memory is sized by it. */
export const MAX_READ_LENGTH = 1000;

/** In `BASE_OF_LETTER`, a character that is no base at all. */
export const NOT_A_BASE = 255;

/** The base byte of each ASCII character. U reads as T, and other IUPAC codes as unknown. */
export const BASE_OF_LETTER = new Uint8Array(256).fill(NOT_A_BASE);
for (const letter of 'ACGTUNRYSWKMBDHVX') {
  const code = LETTERS.indexOf(letter === 'U' ? 'T' : letter);
  const base = code < 0 ? 0 : (DEFAULT_QUALITY << 2) | code;
  BASE_OF_LETTER[letter.charCodeAt(0)] = BASE_OF_LETTER[letter.toLowerCase().charCodeAt(0)] = base;
}

/** The ASCII letter of each base byte. */
export const LETTER_OF_BASE = Uint8Array.from({ length: 256 }, (_, base) =>
  (base < KNOWN ? 'N' : LETTERS[base & 3]).charCodeAt(0),
);

/** The quality that stands for a chance of being wrong. */
export function phred(chance: number): number {
  return -10 * Math.log10(chance);
}

export function isSequence(text: string): boolean {
  for (let i = 0; i < text.length; i++) {
    if ((BASE_OF_LETTER[text.charCodeAt(i)] ?? NOT_A_BASE) === NOT_A_BASE) return false;
  }
  return true;
}

/** `text` must pass `isSequence`. */
export function encodeBases(text: string): Uint8Array {
  const bases = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bases[i] = BASE_OF_LETTER[text.charCodeAt(i)];
  return bases;
}

export function decodeBases(bases: Uint8Array, from = 0, to = bases.length): string {
  let text = '';
  for (let i = from; i < to; i++) text += bases[i] < KNOWN ? 'N' : LETTERS[bases[i] & 3];
  return text;
}

/** True when both bases are known and equal. */
export function sameBase(a: number, b: number): boolean {
  return ((a ^ b) & 3) === 0 && a >= KNOWN && b >= KNOWN;
}

export function reverseComplement(
  bases: Uint8Array,
  length = bases.length,
  out: Uint8Array = new Uint8Array(length),
): Uint8Array {
  for (let i = 0; i < length; i++) out[i] = bases[length - 1 - i] ^ 3;
  return out;
}

/** The IUPAC letter for a set of base codes; N for none. */
export function iupacCode(codes: number[]): string {
  return 'NACMGRSVTWYHKDBN'[codes.reduce((bits, code) => bits | (1 << code), 0)];
}
