// Estimates how many counted reads are of guides that the library lacks. Such reads mostly stay
// unmatched, and decoys tell how many are counted for each that does.
import { encodeBases, MAX_READ_LENGTH, reverseComplement } from '../../seq/bases.js';
import { seededRandom } from '../../seq/random.js';
import type { ScreenQc } from '../../storage/sqlite/types.js';
import { outcomeShares, RANDOM_READS, randomBases } from './chance.js';
import { FLANK_LENGTH } from './flanks.js';
import { indexGuides, type LoadedLibrary } from './library.js';
import type { Losses } from './losses.js';
import { type Layout, Matcher } from './matcher.js';
import { MAX_DISTANCE } from './outcome.js';
import type { GuideTables } from './tables.js';

/** At most this share of a library's guides is held out. */
const HELD_OUT_SHARE = 0.1;
/** A smaller library has too few to hold out. */
const MIN_GUIDES = 1000;
/** If held-out guides match more often than this, the library is tiled, and no stranger is like them. */
const MAX_HELD_OUT_ODDS = 1 / 3;
/** With fewer strangers than this for each counted read, even those odds give under 1%. */
const FEW_STRANGERS = 0.03;

/** Inserts, and a library that lacks them. */
interface Decoys {
  inserts: Uint8Array[];
  tables: GuideTables;
}

function randomDecoys({ tables, guides: { sequences } }: LoadedLibrary): Decoys {
  const random = seededRandom(2);
  const inserts = Array.from({ length: RANDOM_READS }, (_, i) =>
    randomBases(random, sequences[i % sequences.length].length),
  );
  return { inserts, tables };
}

/** Kept for the next sample, since it takes a second index. */
const heldOutOf = new WeakMap<LoadedLibrary, Decoys>();

/**
 * Real guides lie nearer to each other than random sequences do, as neighbours in a gene or in its
 * paralogues. So the best decoys are some of the library's own, matched against the rest.
 */
function heldOutDecoys(library: LoadedLibrary): Decoys {
  const known = heldOutOf.get(library);
  if (known) return known;
  const { sequences } = library.guides;
  const random = seededRandom(3);
  const share = Math.min(HELD_OUT_SHARE, RANDOM_READS / sequences.length);
  const isHeldOut = sequences.map(() => random() < share);
  const decoys = {
    inserts: sequences.filter((_, guide) => isHeldOut[guide]).map(encodeBases),
    tables: indexGuides(sequences.filter((_, guide) => !isHeldOut[guide])),
  };
  heldOutOf.set(library, decoys);
  return decoys;
}

/** For each distance, the decoys that are counted for each that stays unmatched, in a layout. */
function matchOdds({ inserts, tables }: Decoys, maxDistance: number, layout: Layout): number[] {
  const random = seededRandom(4);
  const { forward, reverse, flanks } = layout;
  const [before, after] = [flanks?.before ?? '', flanks?.after ?? ''].map(encodeBases);
  const reads = inserts.map((decoy) => {
    const place = Math.floor(random() * (forward.length + reverse.length));
    const isForward = place < forward.length;
    const offset = isForward ? forward[place] : reverse[place - forward.length];
    const insert = Buffer.concat([before, decoy, after]);
    const lead = offset - (isForward ? before : after).length;
    const read = randomBases(random, Math.max(0, lead) + insert.length + 2 * FLANK_LENGTH);
    read.set(isForward ? insert : reverseComplement(insert), Math.max(0, lead));
    return read.subarray(Math.max(0, -lead)).subarray(0, MAX_READ_LENGTH);
  });
  const shares = outcomeShares(new Matcher(tables, maxDistance), layout, reads);
  const unmatched = Math.max(1 / reads.length, shares[MAX_DISTANCE + 1]);
  return shares.slice(0, -1).map((share) => share / unmatched);
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The estimated share of a sample's counted reads that match by chance. */
export function falseMatchShare(
  library: LoadedLibrary,
  { maxDistance }: { maxDistance: number },
  place: Omit<Layout, 'mate'>,
  { byDistance, unmatched }: ScreenQc,
  { inVector }: Losses,
): number {
  const layout = { ...place, mate: 0 };
  const counted = sum(byDistance);
  const strangers = layout.flanks ? inVector : unmatched;
  if (counted === 0 || strangers === 0) return 0;
  const isWorthIndexing =
    strangers > FEW_STRANGERS * counted && library.guides.sequences.length >= MIN_GUIDES;
  let odds = isWorthIndexing ? matchOdds(heldOutDecoys(library), maxDistance, layout) : undefined;
  if (!odds || sum(odds) > MAX_HELD_OUT_ODDS)
    odds = matchOdds(randomDecoys(library), maxDistance, layout);
  return (
    sum(odds.map((each, distance) => Math.min(byDistance[distance], each * strangers))) / counted
  );
}
