// Finds the constant bases around the guides that a survey saw. A read can hold several guides,
// shifted or nested, but only the true flanks are beside a guide in every read. So reads vote, and
// not sightings.
import { KNOWN, LETTERS } from '../../seq/bases.js';
import { FLANK_LENGTH, type Flanks } from './flanks.js';
import type { Sighting } from './matcher.js';

/** A base is constant if this share of the reads have it. */
const CONSTANT_SHARE = 0.7;
/**
 * Where a file mixes vectors, the commonest has less. Its flank is believed only if it then runs on
 * for `MIXED_LENGTH` bases.
 */
const MIXED_SHARE = 0.3;
const MIXED_LENGTH = 8;
/** A flank of this length is no accident. */
export const FIRM_LENGTH = 4;
/** The G is optional if that explains this share more reads. */
const OPTIONAL_G_SHARE = 0.02;
/** A sighting is askew if this many bases of a flank fit at one of these shifts. */
const ASKEW_LENGTH = 6;
const ASKEW_SHIFTS = [1, -1, 2, -2, 3, -3];
const G = LETTERS.indexOf('G');
const UNSEEN = -1;
const ANY = 4;

type Side = 'before' | 'after';

/** The code of the base `step` bases out from the guide, on the guide's strand. */
function baseBeside(sighting: Sighting, side: Side, step: number): number {
  const { bases, strand, start, end, skipsG } = sighting;
  const out = side === 'before' && skipsG ? step + 1 : step;
  const at = (side === 'before') === (strand === 0) ? start - 1 - out : end + out;
  if (at < 0 || at >= bases.length || bases[at] < KNOWN) return UNSEEN;
  return (bases[at] & 3) ^ (3 * strand);
}

/** Sightings are in the order of their reads. */
export function readCount(sightings: Sighting[]): number {
  let reads = 0;
  for (let i = 0; i < sightings.length; i++)
    if (i === 0 || sightings[i].read !== sightings[i - 1].read) reads++;
  return reads;
}

/** Each sighting, and again past its G if one comes before the guide. */
function withOptionalG(sightings: Sighting[]): Sighting[] {
  return sightings.flatMap((each) => {
    if (baseBeside(each, 'before', 0) !== G) return each;
    // A copy by spreading would have another shape in V8, and slow every loop over sightings.
    const { read, bases, strand, start, end } = each;
    return [each, { read, bases, strand, start, end, skipsG: true }];
  });
}

interface Walk {
  flank: string;
  /** The sightings that have it. */
  kept: Sighting[];
}

/** The sightings with each base at this step, and the reads that they are of. The last entry is for `ANY`. */
function voteOnBase(
  kept: Sighting[],
  side: Side,
  step: number,
): Record<'seen' | 'votes', number[]> {
  const seen = [0, 0, 0, 0, 0];
  const votes = [0, 0, 0, 0, 0];
  const lastRead = [-1, -1, -1, -1, -1];
  const count = (entry: number, read: number): void => {
    seen[entry]++;
    if (lastRead[entry] !== read) votes[entry]++;
    lastRead[entry] = read;
  };
  for (let i = 0; i < kept.length; i++) {
    const base = baseBeside(kept[i], side, step);
    if (base === UNSEEN) continue;
    count(base, kept[i].read);
    count(ANY, kept[i].read);
  }
  return { seen, votes };
}

/** Walks out from the guides, each time keeping those that have the commonest base. */
function walk(sightings: Sighting[], side: Side): Walk {
  let current: Walk = { flank: '', kept: sightings };
  let firm: Walk | undefined;
  for (let step = 0; step < FLANK_LENGTH; step++) {
    const { flank, kept } = current;
    const { seen, votes } = voteOnBase(kept, side, step);
    const code = votes.indexOf(Math.max(...votes.slice(0, ANY)));
    const share = votes[code] / votes[ANY];
    // Three standard deviations more than random bases would give.
    if (seen[code] <= seen[ANY] / 4 + 1.3 * Math.sqrt(seen[ANY])) break;
    if (share < (step < FIRM_LENGTH ? MIXED_SHARE : CONSTANT_SHARE)) break;
    if (share < CONSTANT_SHARE) firm ??= current;
    current = {
      flank: side === 'before' ? LETTERS[code] + flank : flank + LETTERS[code],
      kept: kept.filter((each) => {
        const base = baseBeside(each, side, step);
        return base === code || base === UNSEEN;
      }),
    };
  }
  return firm && current.flank.length < MIXED_LENGTH ? firm : current;
}

function explainsMore(optional: Sighting[], plain: Sighting[]): boolean {
  return readCount(optional) > (1 + OPTIONAL_G_SHARE) * readCount(plain) + 1;
}

export function learnFlanks(sightings: Sighting[]): Flanks | undefined {
  const { flank: after, kept: ending } = walk(sightings, 'after');
  const kept = bestShown(ending, { before: '', after });
  const plain = walk(kept, 'before');
  const optional = walk(withOptionalG(kept), 'before');
  const isOptional =
    optional.flank.length >= FIRM_LENGTH &&
    (plain.flank.length < FIRM_LENGTH || explainsMore(optional.kept, plain.kept));
  if (isOptional) return { before: optional.flank, after, optionalG: true };
  return plain.flank || after ? { before: plain.flank, after } : undefined;
}

function mismatches(sighting: Sighting, side: Side, flank: string): number {
  let count = 0;
  for (let step = 0; step < flank.length; step++) {
    const base = baseBeside(sighting, side, step);
    const letter = flank[side === 'before' ? flank.length - 1 - step : step];
    if (base !== UNSEEN && LETTERS[base] !== letter) count++;
  }
  return count;
}

/** The sightings with at most `allowed` mismatches in each flank. */
export function between(sightings: Sighting[], flanks: Flanks, allowed = 0): Sighting[] {
  const { before, after, optionalG } = flanks;
  const hasBefore = (each: Sighting): boolean => mismatches(each, 'before', before) <= allowed;
  return sightings.filter(
    (each) =>
      mismatches(each, 'after', after) <= allowed &&
      (hasBefore(each) || (optionalG && withOptionalG([each]).some(hasBefore))),
  );
}

/** How many bases of the flanks lie within a sighting's read. */
export function basesShown(sighting: Sighting, { before, after }: Flanks): number {
  const { bases, strand, start, end } = sighting;
  const [left, right] = strand ? [after, before] : [before, after];
  return Math.min(left.length, start) + Math.min(right.length, bases.length - end);
}

/** Of each read's sightings, those that show most of the flanks. At a read's end any guide fits. */
export function bestShown(sightings: Sighting[], flanks: Flanks): Sighting[] {
  const most = new Map<number, number>();
  for (const each of sightings)
    most.set(each.read, Math.max(most.get(each.read) ?? 0, basesShown(each, flanks)));
  return sightings.filter((each) => basesShown(each, flanks) === most.get(each.read));
}

/**
 * Whether a flank lies a few bases from where a sighting would put it. An error near a guide's end
 * can leave only a shifted guide exact, and that is no sign of another vector or primer.
 */
function isAskew(sighting: Sighting, { before, after }: Flanks): boolean {
  const { read, bases, strand, start, end, skipsG } = sighting;
  const halves = [
    { before, after: '' },
    { before: '', after },
  ];
  return ASKEW_SHIFTS.some((shift) => {
    const moved = { read, bases, strand, start: start + shift, end: end + shift, skipsG };
    return halves.some(
      (half) => basesShown(moved, half) >= ASKEW_LENGTH && between([moved], half).length > 0,
    );
  });
}

/** The reads with a sighting that is askew, and none between the flanks. */
export function askewReads(sightings: Sighting[], flanks: Flanks): number[] {
  const shown = sightings.filter((each) => basesShown(each, flanks) >= ASKEW_LENGTH);
  const placed = new Set(between(shown, flanks).map(({ read }) => read));
  return sightings
    .filter((each) => !placed.has(each.read) && isAskew(each, flanks))
    .map(({ read }) => read);
}

/** The user's flanks, with the G optional if the reads show that it is. */
export function adaptFlanks(sightings: Sighting[], given: Flanks): Flanks {
  const stems = [given.before, given.before.replace(/G$/, '')].filter((stem) => stem !== '');
  const plain = between(sightings, given);
  return (
    stems
      .map((before) => ({ ...given, before, optionalG: true }))
      .find((flanks) => explainsMore(between(sightings, flanks), plain)) ?? given
  );
}
