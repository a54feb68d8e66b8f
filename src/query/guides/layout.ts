// Learns where a file's reads hold their guides, from the guides that a survey finds anywhere in them.
import { type Fragments, isPaired, mateOf } from '../../formats/reads/fragments.js';
import { KNOWN, MAX_READ_LENGTH } from '../../seq/bases.js';
import type { Flanks } from './flanks.js';
import {
  adaptFlanks,
  askewReads,
  bestShown,
  between,
  FIRM_LENGTH,
  learnFlanks,
  readCount,
} from './learn-flanks.js';
import type { Layout, Matcher, Sighting } from './matcher.js';
import { withoutMirrors } from './mirrors.js';

/** What the user has said of the layout. The rest is learnt. */
export interface LayoutHints {
  offsets?: number[];
  flanks?: Flanks;
  guideMate?: 1 | 2 | 'either';
}

/** What a file's first batch shows, as plain data. */
export interface LearntLayouts extends LayoutHints {
  /** At least one, the commonest first. */
  layouts: Layout[];
  /** The mates in which a later batch may turn out to have guides. */
  mates: number[];
}

/** An offset needs this share of the reads with a guide. Without flanks, so does a strand. */
export const MIN_OFFSET_SHARE = 0.0025;
const MIN_STRAND_SHARE = 0.1;
/**
 * An offset with less than this share of its neighbour's count is put down to reads with an indel
 * before the guide, and is ignored.
 */
export const INDEL_SHADOW_SHARE = 0.03;
/**
 * After a failed sequencing cycle, hardly any read is exact. Matches with one mismatch are then
 * used too: if exact ones are under this share of them, and they are at least this share of the
 * reads.
 */
const FEW_EXACT_SHARE = 0.1;
/** A further vector needs this share of the reads with a guide. Fewer may just be damaged. */
const MIN_VECTOR_SHARE = 0.05;
const MAX_VECTORS = 4;
/** A read with no more mismatches than this in each flank is not of another vector. */
const SAME_VECTOR_MISMATCHES = 2;
/** Flanks are learnt from about this many sightings. */
const FLANK_SAMPLE = 2000;

function commonOffsets(sightings: Sighting[], total: number): number[] {
  const counts = new Int32Array(MAX_READ_LENGTH);
  for (const { start } of sightings) counts[start]++;
  const minCount = Math.max(total < 100 ? 1 : 2, MIN_OFFSET_SHARE * total);
  return [...counts.keys()].filter(
    (offset) =>
      counts[offset] >=
      Math.max(
        minCount,
        INDEL_SHADOW_SHARE * Math.max(counts[offset - 1] ?? 0, counts[offset + 1] ?? 0),
      ),
  );
}

function flanksOf(sightings: Sighting[], { offsets, flanks }: LayoutHints): Flanks | undefined {
  if (flanks) return flanks.before || flanks.after ? adaptFlanks(sightings, flanks) : undefined;
  if (offsets) return undefined;
  // Reads are picked by a hash of their number, since guides or primers may come in a cycle.
  const share = (2 ** 32 * FLANK_SAMPLE) / sightings.length;
  return learnFlanks(sightings.filter(({ read }) => Math.imul(read, 0x9e3779b1) >>> 0 < share));
}

/** A layout, and how many reads showed it. */
interface Supported {
  layout: Layout;
  reads: number;
}

/** A layout for each vector in one mate's sightings. Shares are taken of `total` reads. */
export function layoutsOf(
  sightings: Sighting[],
  mate: number,
  hints: LayoutHints,
  total: number,
): Supported[] {
  const found: Supported[] = [];
  const isGiven = hints.flanks?.before || hints.flanks?.after;
  let rest = isGiven ? sightings : withoutMirrors(sightings);
  while (rest.length > 0 && found.length < MAX_VECTORS) {
    const flanks = flanksOf(rest, hints);
    const flanked = flanks ? bestShown(between(rest, flanks), flanks) : [];
    const placed = flanked.length > 0 ? flanked : rest;
    const [forward, reverse] = [0, 1].map((strand) => {
      const own = placed.filter((each) => each.strand === strand);
      if (own.length < (placed === flanked ? 1 : MIN_STRAND_SHARE * placed.length)) return [];
      return hints.offsets ?? commonOffsets(own, total);
    });
    if (forward.length + reverse.length === 0) break;
    found.push({
      layout: { mate, forward, reverse, ...(flanks && { flanks }) },
      reads: readCount(placed),
    });
    if (!flanks || placed === rest) break;
    const explained = new Set(
      between(rest, flanks, SAME_VECTOR_MISMATCHES).map(({ read }) => read),
    );
    rest = rest.filter(({ read }) => !explained.has(read));
    const askew = new Set(askewReads(rest, flanks));
    rest = rest.filter(({ read }) => !askew.has(read));
    if (readCount(rest) < MIN_VECTOR_SHARE * total || hints.flanks) break;
    // Reads at known offsets with no flanks of their own are matched well enough already.
    if (!flanksOf(rest, hints)) break;
  }
  return found;
}

/** The guides anywhere in some of one mate's reads, or only at the user's offsets. */
export function survey(
  matcher: Matcher,
  fragments: Fragments,
  mate: number,
  { offsets }: LayoutHints,
  { only, mismatches = 0 }: { only?: Int32Array; mismatches?: number } = {},
): Sighting[] {
  const sightings = matcher.survey({ ...mateOf(fragments, mate), only }, mismatches);
  return offsets ? sightings.filter(({ start }) => offsets.includes(start)) : sightings;
}

function surveyMate(
  matcher: Matcher,
  fragments: Fragments,
  mate: number,
  hints: LayoutHints,
): Sighting[] {
  const { count } = mateOf(fragments, mate);
  const exact = survey(matcher, fragments, mate, hints);
  if (readCount(exact) >= count / 2) return exact;
  const near = survey(matcher, fragments, mate, hints, { mismatches: 1 });
  // A guide that is exact but for an N is as good as exact, and better than a shift that avoids the N.
  const withN = near.filter(({ bases, start, end }) =>
    bases.subarray(start, end).some((base) => base < KNOWN),
  );
  const plain = [...exact, ...withN].sort((a, b) => a.read - b.read);
  const useNear =
    plain.length < FEW_EXACT_SHARE * near.length && near.length >= FEW_EXACT_SHARE * count;
  return useNear ? near : plain;
}

/** The reads that hold a guide, each counted again for each flank that shows it to be in a vector. */
function vectorEvidence(found: Supported[]): number {
  return found.reduce((sum, { layout: { flanks }, reads }) => {
    const firm = [flanks?.before, flanks?.after].filter(
      (flank = '') => flank.length >= FIRM_LENGTH,
    );
    return sum + reads * (1 + firm.length);
  }, 0);
}

/** The mates that may hold guides, the likelier first. */
function chooseMates(sightings: Sighting[][], found: Supported[][]): number[] {
  // Where both mates read through the guide, the first has the better bases.
  const best = vectorEvidence(found[1]) > 1.2 * vectorEvidence(found[0]) ? 1 : 0;
  const inBest = new Set(sightings[best].map(({ read }) => read));
  const inBoth = readCount(sightings[1 - best].filter(({ read }) => inBest.has(read)));
  // If the other mate mostly has a guide when this one does, it is a second look at the same guide,
  // or a reporter, or another guide of a construct.
  return inBoth > inBest.size / 4 ? [best] : [best, 1 - best];
}

/** Looks for guides at every position of a file's first batch. */
export function learnLayouts(
  matcher: Matcher,
  fragments: Fragments,
  { offsets, flanks, guideMate }: LayoutHints,
): LearntLayouts {
  const hints = { offsets, flanks, guideMate };
  let mates = !isPaired(fragments) ? [0] : typeof guideMate === 'number' ? [guideMate - 1] : [0, 1];
  const sightings = [0, 1].map((mate) =>
    mates.includes(mate) ? surveyMate(matcher, fragments, mate, hints) : [],
  );
  const total = Math.max(...sightings.map(readCount));
  const found = sightings.map((own, mate) => layoutsOf(own, mate, hints, total));
  if (mates.length === 2 && guideMate !== 'either') mates = chooseMates(sightings, found);
  const layouts = mates.flatMap((mate) => found[mate].map(({ layout }) => layout));
  if (layouts.length === 0) layouts.push({ mate: mates[0], forward: offsets ?? [0], reverse: [] });
  return { ...hints, layouts, mates };
}
