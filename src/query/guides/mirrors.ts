// A library that tiles both strands has guides that are each other's reverse complements. A read of
// one also shows the other, backwards and between flanks that are just as constant.
import type { Flanks } from './flanks.js';
import { basesShown, between, FIRM_LENGTH, readCount } from './learn-flanks.js';
import type { Sighting } from './matcher.js';

/** A strand is real if this share of the reads show a guide on it alone. */
const OWN_READS_SHARE = 0.01;
/** The end of the U6 promoter, and the start of the Cas9 scaffold. */
const USUAL_FLANKS: Flanks = { before: 'CACC', after: 'GTTT', optionalG: true };

/** Drops the sightings that only mirror another. If both strands are real, the flanks will decide. */
export function withoutMirrors(sightings: Sighting[]): Sighting[] {
  const onStrand = [0, 1].map(
    (strand) => new Set(sightings.filter((each) => each.strand === strand).map(({ read }) => read)),
  );
  const reads = readCount(sightings);
  const [forward, reverse] = [1, 0].map(
    (other) => reads - onStrand[other].size > OWN_READS_SHARE * reads,
  );
  if (forward && reverse) return sightings;
  if (!forward && !reverse) {
    // Every guide has its mirror, so the reads cannot tell. Guides are read forwards, unless the
    // usual vector shows otherwise.
    const usual = between(sightings, USUAL_FLANKS).filter(
      (each) => basesShown(each, USUAL_FLANKS) >= FIRM_LENGTH,
    );
    if (readCount(usual) > reads / 2) return usual;
  }
  const real = Number(reverse);
  return sightings.filter(({ strand, read }) => strand === real || !onStrand[real].has(read));
}
