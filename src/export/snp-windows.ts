// A cohort's bases at the sites where its samples may differ.
import type { Database } from '../storage/sqlite/database.js';
import { substitutionReader } from '../storage/sqlite/genome/stored-genome.js';
import type { CohortSample } from './cohort.js';
import type { Mask } from './mask.js';
import { windowsOf } from './sites.js';

export const BASES = 'ACGT';
/** No call, a deleted base or a heterozygous one. */
export const MISSING = -1;

export interface SnpWindow {
  contig: number;
  sites: number[];
  /** For each sample, its base at each site, as an index into BASES. */
  rows: Int8Array[];
}

/** Two called bases can differ only where one is a passing substitution, so no other position is read. */
export function* snpWindows(
  database: Database,
  cohort: CohortSample[],
  mask: Mask,
): Generator<SnpWindow> {
  const readPositions = substitutionReader(database);
  for (const [i, contig] of cohort[0].contigs.entries()) {
    for (const window of windowsOf(contig)) {
      const found = new Set(cohort.flatMap(({ contigs }) => readPositions(contigs[i], ...window)));
      const sites = Array.from(found)
        .filter((pos) => !mask[i]?.basesWithin(pos - 1, pos))
        .sort((a, b) => a - b);
      if (sites.length === 0) continue;
      const rows = cohort.map(({ consensus, contigs }) =>
        new Int8Array(sites.length).map((_, site) =>
          BASES.indexOf(consensus.at(contigs[i], sites[site]).base),
        ),
      );
      yield { contig: i, sites, rows };
    }
  }
}

/** Three words for each 32 sites: which are called, and the low and the high bit of their bases. */
export function bitPlanes(row: Int8Array): Int32Array {
  const planes = new Int32Array(3 * Math.ceil(row.length / 32));
  for (let site = 0; site < row.length; site++) {
    if (row[site] === MISSING) continue;
    const at = 3 * (site >> 5);
    planes[at] |= 1 << site;
    planes[at + 1] |= (row[site] & 1) << site;
    planes[at + 2] |= (row[site] >> 1) << site;
  }
  return planes;
}

/** A bit for each of 32 sites, from word `at` of the planes on, that both have called and at which they differ. */
export function differingBits(a: Int32Array, b: Int32Array, at: number): number {
  return a[at] & b[at] & ((a[at + 1] ^ b[at + 1]) | (a[at + 2] ^ b[at + 2]));
}
