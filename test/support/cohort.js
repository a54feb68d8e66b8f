// Four samples of one small reference, with planted variants and error-free reads.
import { indexOf, queryReads } from './samples.js';
import { randomBases, seededRandom, tile } from './simulate.js';

const MOTIF = 'CATGCTAG';

/** Positions 201, 401 and so on are each the first C of a `CATGCTAG`. */
export const REFERENCE = Array.from(
  { length: 7 },
  (_, i) => MOTIF + randomBases(seededRandom(40 + i), 192),
).join('');

/** The reference with edits of the form [pos, ref, alt], in order of position. */
function haplotype(...edits) {
  return edits.reduceRight(
    (bases, [pos, ref, alt]) => bases.slice(0, pos - 1) + alt + bases.slice(pos - 1 + ref.length),
    REFERENCE,
  );
}

const HAPLOTYPES = {
  one: [haplotype([201, 'C', 'T'], [401, 'CA', 'C'], [601, 'C', 'A'], [1201, 'C', 'G'])],
  two: [haplotype([201, 'C', 'G'], [401, 'CAT', 'C'], [801, 'C', 'T'])],
  'short one': [haplotype([601, 'C', 'A']).slice(0, 1100)],
  diploid: [
    haplotype([201, 'C', 'G'], [401, 'CAT', 'C'], [801, 'C', 'T'], [1001, 'C', 'A']),
    haplotype([201, 'C', 'A'], [401, 'CA', 'C'], [801, 'C', 'T']),
  ],
};

export async function storeCohort(folder) {
  const index = await indexOf(folder, { chr: REFERENCE });
  const db = folder.fresh('.sqlite');
  for (const [sample, haplotypes] of Object.entries(HAPLOTYPES)) {
    const reads = haplotypes.flatMap((bases) => tile(bases, 100, 5));
    await queryReads(folder, index, reads, { db, sample, ploidy: haplotypes.length });
  }
  return { db, index };
}
