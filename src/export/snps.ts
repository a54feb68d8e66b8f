// The core-SNP alignment and the SNP distances of a cohort.
import { BandseqError, option } from '../error.js';
import { fastaRecord } from '../formats/fasta.js';
import type { Destination } from '../formats/output.js';
import type { Database } from '../storage/sqlite/database.js';
import { substitutionReader } from '../storage/sqlite/genome/stored-genome.js';
import type { CohortSample } from './cohort.js';
import type { Mask } from './mask.js';
import { windowsOf } from './sites.js';
import { delimitedLines, withoutSpaces } from './tables.js';

const BASES = 'ACGT';
/** No call, a deleted base or a heterozygous one. */
const MISSING = -1;

/**
 * For each window, a row for each sample with its base at each candidate site, as an index into
 * BASES. Two called bases can differ only where one is a passing substitution, so no other position
 * is read.
 */
function* snpColumns(
  database: Database,
  cohort: CohortSample[],
  mask: Mask,
): Generator<Int8Array[]> {
  const readPositions = substitutionReader(database);
  for (const [i, contig] of cohort[0].contigs.entries()) {
    for (const window of windowsOf(contig)) {
      const found = new Set(cohort.flatMap(({ contigs }) => readPositions(contigs[i], ...window)));
      const sites = Array.from(found)
        .filter((pos) => !mask[i]?.basesWithin(pos - 1, pos))
        .sort((a, b) => a - b);
      if (sites.length === 0) continue;
      yield cohort.map(({ consensus, contigs }) =>
        new Int8Array(sites.length).map((_, site) =>
          BASES.indexOf(consensus.at(contigs[i], sites[site]).base),
        ),
      );
    }
  }
}

/** The sites that every sample has called, and at which some differ. */
export function exportAlignment(
  database: Database,
  cohort: CohortSample[],
  mask: Mask,
): Iterable<string> {
  const pieces = cohort.map((): string[] => []);
  const missingCalls = cohort.map(() => 0);
  for (const rows of snpColumns(database, cohort, mask)) {
    const core = [...rows[0].keys()].filter(
      (site) =>
        rows.every((row) => row[site] !== MISSING) &&
        rows.some((row) => row[site] !== rows[0][site]),
    );
    for (const [i, row] of rows.entries()) {
      if (core.length > 0) pieces[i].push(core.map((site) => BASES[row[site]]).join(''));
      missingCalls[i] += row.filter((base) => base === MISSING).length;
    }
  }
  if (pieces[0].length === 0) {
    const mostMissing = Math.max(...missingCalls);
    const hint = mostMissing
      ? `; "${cohort[missingCalls.indexOf(mostMissing)].name}" lacks the most calls, so try ${option('sample')} without it`
      : '';
    const outside = mask.length > 0 ? ` outside ${option('mask')}` : '';
    throw new BandseqError(
      'BAD_INPUT',
      `the samples differ at no site that all have called${outside}${hint}`,
    );
  }
  const names = withoutSpaces(cohort.map(({ name }) => name));
  return (function* () {
    for (const [i, name] of names.entries()) yield* fastaRecord(name, pieces[i]);
  })();
}

/** Three words for each 32 sites: which are called, and the low and the high bit of their bases. */
function bitPlanes(row: Int8Array): Int32Array {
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

function countDifferences(a: Int32Array, b: Int32Array): number {
  let count = 0;
  for (let at = 0; at < a.length; at += 3) {
    let bits = a[at] & b[at] & ((a[at + 1] ^ b[at + 1]) | (a[at + 2] ^ b[at + 2]));
    for (; bits !== 0; bits &= bits - 1) count++;
  }
  return count;
}

/** For each pair, the sites that both have called and at which they differ. */
export function snpDistances(
  database: Database,
  cohort: CohortSample[],
  mask: Mask = [],
): number[][] {
  const distances = cohort.map(() => cohort.map(() => 0));
  for (const rows of snpColumns(database, cohort, mask)) {
    const planes = rows.map(bitPlanes);
    for (let a = 0; a < cohort.length; a++)
      for (let b = 0; b < a; b++)
        distances[b][a] = distances[a][b] += countDifferences(planes[a], planes[b]);
  }
  return distances;
}

export function exportDistances(
  database: Database,
  cohort: CohortSample[],
  mask: Mask,
  output: Destination,
): Iterable<string> {
  const distances = snpDistances(database, cohort, mask);
  const names = cohort.map(({ name }) => name);
  return delimitedLines(
    output,
    ['sample', ...names],
    names.map((name, i) => [name, ...distances[i]]),
  );
}
