import {
  DEFAULT_QUALITY,
  encodeBases,
  LETTERS,
  MAX_READ_LENGTH,
  reverseComplement,
} from '../../seq/bases.js';
import { seededRandom } from '../../seq/random.js';
import type { ScreenQc } from '../../storage/sqlite/types.js';
import { FLANK_LENGTH } from './flanks.js';
import type { Losses } from './losses.js';
import { type Layout, Matcher } from './matcher.js';
import { AMBIGUOUS, MAX_DISTANCE, UNMATCHED } from './outcome.js';
import type { GuideTables } from './tables.js';

const RANDOM_READS = 4000;
const DECOY_CONTEXT = 2;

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
function outcomeShares(matcher: Matcher, layout: Layout, reads: Uint8Array[]): number[] {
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

function randomBases(random: () => number, length: number): Uint8Array {
  return new Uint8Array(length).map(() => (DEFAULT_QUALITY << 2) | (4 * random()));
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

/**
 * Guides that the library might have had. Guides are far from random, and so nearer to each other
 * than random sequences are. Each base of a decoy is therefore that of a real guide which has the
 * same `DECOY_CONTEXT` bases before it, at the same position.
 */
function decoyGuides(random: () => number, sequences: string[]): string[] {
  const pick = (list: string[]): string => list[Math.floor(random() * list.length)];
  // A small library gets less context, or its decoys would be its own guides.
  const context = Math.max(
    0,
    Math.min(DECOY_CONTEXT, Math.floor(Math.log2(sequences.length) / 2) - 4),
  );
  const models = Array.from({ length: RANDOM_READS }, () => pick(sequences));
  const decoys = models.map(() => '');
  for (let at = 0; models.some(({ length }) => length > at); at++) {
    const contextOf = (guide: string): string => guide.slice(Math.max(0, at - context), at);
    const followers = new Map<string, string[]>();
    for (const model of models) {
      if (model.length <= at) continue;
      const key = contextOf(model);
      if (!followers.get(key)?.push(model[at])) followers.set(key, [model[at]]);
    }
    for (const [i, { length }] of models.entries())
      if (length > at) decoys[i] += pick(followers.get(contextOf(decoys[i])) ?? [...LETTERS]);
  }
  return decoys;
}

/**
 * For each distance, how many reads of guides that the library lacks are counted by chance, for
 * each one that stays unmatched. It is measured on seeded decoys, placed as the layout says.
 */
function falseMatchOdds(
  tables: GuideTables,
  sequences: string[],
  maxDistance: number,
  layout: Layout,
): number[] {
  const random = seededRandom(2);
  const { forward, reverse, flanks } = layout;
  const [before, after] = [flanks?.before ?? '', flanks?.after ?? ''];
  const reads = decoyGuides(random, sequences).map((decoy) => {
    const place = Math.floor(random() * (forward.length + reverse.length));
    const isForward = place < forward.length;
    const offset = isForward ? forward[place] : reverse[place - forward.length];
    const insert = encodeBases(before + decoy + after);
    const lead = offset - (isForward ? before : after).length;
    const read = randomBases(random, Math.max(0, lead) + insert.length + 2 * FLANK_LENGTH);
    read.set(isForward ? insert : reverseComplement(insert), Math.max(0, lead));
    return read.subarray(Math.max(0, -lead)).subarray(0, MAX_READ_LENGTH);
  });
  const shares = outcomeShares(new Matcher(tables, maxDistance), layout, reads);
  const unmatched = Math.max(1 / RANDOM_READS, shares[MAX_DISTANCE + 1]);
  return shares.slice(0, -1).map((share) => share / unmatched);
}

/**
 * The estimated share of the counted reads that are of guides which the library lacks. Such reads
 * mostly stay unmatched, so those tell how many there are.
 */
export function falseMatchShare(
  { tables, guides }: { tables: GuideTables; guides: { sequences: string[] } },
  { maxDistance }: { maxDistance: number },
  layout: Omit<Layout, 'mate'>,
  { byDistance, unmatched }: ScreenQc,
  { inVector }: Losses,
): number {
  const counted = byDistance.reduce((sum, reads) => sum + reads);
  const strangers = layout.flanks ? inVector : unmatched;
  if (counted === 0 || strangers === 0) return 0;
  const odds = falseMatchOdds(tables, guides.sequences, maxDistance, { ...layout, mate: 0 });
  return (
    byDistance.reduce((sum, reads, i) => sum + Math.min(reads, odds[i] * strangers), 0) / counted
  );
}
