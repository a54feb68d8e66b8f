import { DEFAULT_QUALITY, MAX_READ_LENGTH } from '../../seq/bases.js';
import { seededRandom } from '../../seq/random.js';
import { type Layout, Matcher } from './matcher.js';
import { AMBIGUOUS, MAX_DISTANCE, UNMATCHED } from './outcome.js';
import type { GuideTables } from './tables.js';

export const RANDOM_READS = 4000;

/** The chance of a match by substitutions alone, which can be worked out. */
function substitutionChance(lengths: number[], maxDistance: number, offsets: number): number {
  let expected = 0;
  for (const [length, guides] of lengths.entries()) {
    for (let edits = 0, ways = 1; edits <= maxDistance; ways *= (3 * (length - edits)) / ++edits)
      expected += (guides * ways) / 4 ** length;
  }
  return -Math.expm1(-expected * offsets);
}

/** The share of some reads that are counted at each distance, and last the share that is unmatched. */
export function outcomeShares(matcher: Matcher, layout: Layout, reads: Uint8Array[]): number[] {
  const offsets = new Int32Array(reads.length + 1);
  for (const [i, { length }] of reads.entries()) offsets[i + 1] = offsets[i] + length;
  const count = reads.length;
  const file = { count, bases: Buffer.concat(reads), offsets };
  matcher.use(layout);
  const shares = new Array<number>(MAX_DISTANCE + 2).fill(0);
  for (const outcome of matcher.match({ file, first: 0, step: 1, count }))
    if (outcome !== AMBIGUOUS) shares[outcome === UNMATCHED ? MAX_DISTANCE + 1 : outcome & 3]++;
  return shares.map((share) => share / count);
}

export function randomBases(random: () => number, length: number): Uint8Array {
  const bases = new Uint8Array(length);
  for (let i = 0; i < length; i++) bases[i] = (DEFAULT_QUALITY << 2) | (4 * random());
  return bases;
}

/**
 * The chance that a random read is within the distance of some guide. It is measured on seeded
 * random reads; where it is too small to show there, the chance by substitutions stands in.
 */
export function randomMatchChance(
  tables: GuideTables,
  maxDistance: number,
  { forward, reverse }: Layout,
): number {
  const matcher = new Matcher(tables, maxDistance);
  const layout = { mate: 0, forward, reverse };
  matcher.use(layout);
  const random = seededRandom(1);
  const length = Math.min(MAX_READ_LENGTH, matcher.to + MAX_DISTANCE);
  const reads = Array.from({ length: RANDOM_READS }, () => randomBases(random, length));
  return Math.max(
    1 - outcomeShares(matcher, layout, reads)[MAX_DISTANCE + 1],
    substitutionChance(tables.lengths, maxDistance, forward.length + reverse.length),
  );
}
