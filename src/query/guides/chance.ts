import { DEFAULT_QUALITY } from '../../seq/bases.js';
import { seededRandom } from '../../seq/random.js';
import { type Layout, Matcher } from './matcher.js';
import { MAX_DISTANCE, UNMATCHED } from './outcome.js';
import type { GuideTables } from './tables.js';

const RANDOM_READS = 4000;

/** The chance of a match by substitutions alone, which can be worked out. */
function substitutionChance(lengths: number[], maxDistance: number, offsets: number): number {
  let expected = 0;
  for (const [length, guides] of lengths.entries()) {
    for (let edits = 0, ways = 1; edits <= maxDistance; ways *= (3 * (length - edits)) / ++edits)
      expected += (guides * ways) / 4 ** length;
  }
  return -Math.expm1(-expected * offsets);
}

/**
 * The chance that a random read is within the distance of some guide. It is measured on seeded
 * random reads; where it is too small to show there, the chance by substitutions stands in.
 */
export function randomMatchChance(
  tables: GuideTables,
  maxDistance: number,
  layout: Layout,
): number {
  const matcher = new Matcher(tables, maxDistance);
  matcher.use(layout);
  const random = seededRandom(1);
  const length = matcher.to + MAX_DISTANCE;
  const bases = new Uint8Array(RANDOM_READS * length).map(
    () => (DEFAULT_QUALITY << 2) | (4 * random()),
  );
  const offsets = new Int32Array(RANDOM_READS + 1).map((_, read) => read * length);
  const outcomes = matcher.match({
    file: { count: RANDOM_READS, bases, offsets },
    first: 0,
    step: 1,
    count: RANDOM_READS,
  });
  const measured = outcomes.filter((outcome) => outcome !== UNMATCHED).length / RANDOM_READS;
  return Math.max(
    measured,
    substitutionChance(tables.lengths, maxDistance, layout.forward.length + layout.reverse.length),
  );
}
