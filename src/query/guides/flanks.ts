import { BandseqError, option } from '../../error.js';
import { encodeBases, LETTERS, reverseComplement } from '../../seq/bases.js';

/** The vector's bases on either side of a guide, as the guide's own strand reads. Either may be empty. */
export interface Flanks {
  before: string;
  after: string;
  /** Set if a G lies between `before` and some of the guides, as it does after a U6 promoter. */
  optionalG?: boolean;
}

/** Only so many bases next to the guide are used. With the optional G, they must fit in 16. */
export const FLANK_LENGTH = 10;

/** Checks the user's flanks, and cuts them to the bases that are used. */
export function checkFlanks(given: string[]): Flanks {
  const isBases = (text: unknown): boolean => typeof text === 'string' && /^[ACGT]*$/i.test(text);
  if (!Array.isArray(given) || given.length !== 2 || !given.every(isBases)) {
    throw new BandseqError(
      'BAD_USAGE',
      `${option('flanks')} takes the bases before the guide and those after it, such as CACCG,GTTT; either may be empty, and only A, C, G and T are allowed`,
    );
  }
  const [before, after] = given.map((flank) => flank.toUpperCase());
  return { before: before.slice(-FLANK_LENGTH), after: after.slice(0, FLANK_LENGTH) };
}

/** So many bases of a flank show that a read is of the vector. */
const TELLING_LENGTH = 8;

/** A test of whether the read at [from, to) of some bases has either flank, on either strand. */
export function holdsFlank({
  flanks,
}: {
  flanks?: Flanks;
}): (bases: Uint8Array, from: number, to: number) => boolean {
  const { before = '', after = '' } = flanks ?? {};
  const longest = Math.min(TELLING_LENGTH, Math.max(1, before.length, after.length));
  const words = [before.slice(-longest), after.slice(0, longest)]
    .filter(({ length }) => length === longest)
    .map(encodeBases)
    .flatMap((word) => [word, reverseComplement(word)]);
  const codes = words.map((word) => word.reduce((code, base) => (code << 2) | (base & 3), 0));
  const mask = (1 << (2 * longest)) - 1;
  return (bases, from, to) => {
    for (let at = from, code = 0; at < to && codes.length > 0; at++) {
      code = ((code << 2) | (bases[at] & 3)) & mask;
      if (code === codes[0] || code === codes[1] || code === codes[2] || code === codes[3])
        if (at - from + 1 >= longest) return true;
    }
    return false;
  };
}

/**
 * A `Side` of flanks.as.ts: the left (0) or right flank of one strand, which a guide may meet at
 * the positions `from` to `to`.
 */
export function sideWords(
  { before, after, optionalG }: Flanks,
  strand: number,
  side: number,
  [from, to]: number[],
): number[] {
  const isBefore = side === strand;
  const codeOf = (letter: string): number => LETTERS.indexOf(letter) ^ (3 * strand);
  const outwards = (isBefore ? [...before].reverse() : [...after]).map(codeOf);
  const optional = isBefore && optionalG ? codeOf('G') : -1;
  const baseBits = [0, 0, 0, 0];
  for (const [i, code] of outwards.toReversed().entries()) baseBits[code] |= 1 << i;
  const patterns = new Uint8Array(32);
  const patternBits = [0, 0, 0, 0];
  for (const [form, codes] of [
    outwards,
    optional < 0 ? outwards : [optional, ...outwards],
  ].entries()) {
    for (const [i, code] of codes.entries()) {
      const lane = side === 0 ? 15 - i : i;
      patterns[16 * form + lane] = code;
      patternBits[form] |= 1 << lane;
    }
  }
  const patternWords = new Int32Array(patterns.buffer);
  return [outwards.length, optional, from, to, ...baseBits, ...patternWords, ...patternBits];
}
