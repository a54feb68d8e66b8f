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
const G = LETTERS.indexOf('G');
const UNSEEN = -1;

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
  return sightings.flatMap((each) =>
    baseBeside(each, 'before', 0) === G ? [each, { ...each, skipsG: true }] : each,
  );
}

interface Walk {
  flank: string;
  /** The sightings that have it. */
  kept: Sighting[];
}

/** Walks out from the guides, each time keeping those that have the commonest base. */
function walk(sightings: Sighting[], side: Side): Walk {
  let current: Walk = { flank: '', kept: sightings };
  let firm: Walk | undefined;
  for (let step = 0; step < FLANK_LENGTH; step++) {
    const { flank, kept } = current;
    const byBase: Sighting[][] = [[], [], [], []];
    const seen = kept.filter((each) => byBase[baseBeside(each, side, step)]?.push(each));
    const votes = byBase.map(readCount);
    const code = votes.indexOf(Math.max(...votes));
    const share = votes[code] / readCount(seen);
    // Three standard deviations more than random bases would give.
    if (byBase[code].length <= seen.length / 4 + 1.3 * Math.sqrt(seen.length)) break;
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
  const { flank: after, kept } = walk(sightings, 'after');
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
