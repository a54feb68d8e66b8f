// A guide has two kinds of band. Its MinHash bands are postings, whose value is guide * 2 + strand,
// where strand 1 is the reverse complement. Its covering bands are quicker to make than to load.
import { BandseqError, checkChoice, checkInteger, option } from '../error.js';
import { BASE_OF_LETTER, encodeBases, reverseComplement } from '../seq/bases.js';
import { AbsoluteSketcher } from './absolute-sketcher.js';
import type { BandParameters } from './bands.js';
import { packSlices, type Slice } from './packed-slice.js';
import { PostingCollector } from './postings.js';

/** Longer covering bands would make tables too sparse to stay in the cache. */
const MAX_HALF_LENGTH = 10;

/**
 * The length of a guide's two covering bands, or "halves". They lie side by side at its start, and
 * a long guide goes on past them.
 */
export function halfLength(guideLength: number): number {
  return Math.min(MAX_HALF_LENGTH, guideLength >> 1);
}

/**
 * Three integers for each guide and strand: its low plane, its high plane and its length. Bit i of
 * the two planes are the two bits of base i.
 */
export function guidePlanes(sequences: string[]): Int32Array {
  const planes = new Int32Array(6 * sequences.length);
  for (let guide = 0, at = 0; guide < sequences.length; guide++, at += 6) {
    const sequence = sequences[guide];
    const { length } = sequence;
    let low = 0;
    let high = 0;
    let reverseLow = 0;
    let reverseHigh = 0;
    for (let i = 0; i < length; i++) {
      const base = BASE_OF_LETTER[sequence.charCodeAt(i)];
      low |= (base & 1) << i;
      high |= ((base >> 1) & 1) << i;
      reverseLow = (reverseLow << 1) | (~base & 1);
      reverseHigh = (reverseHigh << 1) | ((~base >> 1) & 1);
    }
    planes[at] = low;
    planes[at + 1] = high;
    planes[at + 3] = reverseLow;
    planes[at + 4] = reverseHigh;
    planes[at + 2] = planes[at + 5] = length;
  }
  return planes;
}

/** One covering band of a guide: its high plane above its low plane. */
export function halfCode(planes: Int32Array, value: number, part: number): number {
  const half = halfLength(planes[3 * value + 2]);
  const mask = (1 << half) - 1;
  return (
    ((planes[3 * value] >>> (part * half)) & mask) |
    (((planes[3 * value + 1] >>> (part * half)) & mask) << half)
  );
}

/** The MinHash bands are those of each guide's first window. */
export function guideSlices(sequences: string[], parameters: BandParameters): Slice[] {
  const postings = new PostingCollector();
  const sketcher = new AbsoluteSketcher(parameters);
  for (const [guide, sequence] of sequences.entries()) {
    const forward = encodeBases(sequence);
    for (const [strand, bases] of [forward, reverseComplement(forward)].entries()) {
      for (let band = 0; band < parameters.bands; band++)
        postings.add(sketcher.key(bases, 0, band), 2 * guide + strand);
    }
  }
  return packSlices(postings);
}

export function guideParameters(
  sequences: string[],
  given: Partial<BandParameters>,
): BandParameters {
  const shortest = sequences.reduce((min, { length }) => Math.min(min, length), Infinity);
  if (given.k !== undefined)
    throw new BandseqError(
      'BAD_USAGE',
      `${option('k')} is for genomes; guides have no k-mer shingles`,
    );
  return {
    embedding: checkChoice(
      `${option('embedding')} of a guide library`,
      given.embedding ?? 'absolute',
      ['absolute'],
    ),
    window: checkInteger(option('window'), given.window ?? shortest, 8, shortest),
    k: 1,
    bands: checkInteger(option('bands'), given.bands ?? 8, 1, 64),
    rows: checkInteger(option('rows'), given.rows ?? 10, 1, 64),
  };
}
