// The core-SNP alignment and the SNP distances of a cohort.
import { BandseqError, option } from '../error.js';
import { fastaRecord } from '../formats/fasta.js';
import type { Destination } from '../formats/output.js';
import type { Database } from '../storage/sqlite/database.js';
import type { CohortSample } from './cohort.js';
import type { Mask } from './mask.js';
import { BASES, bitPlanes, differingBits, MISSING, snpWindows } from './snp-windows.js';
import { delimitedLines, withoutSpaces } from './tables.js';

/** The sites that every sample has called, and at which some differ. */
export function exportAlignment(
  database: Database,
  cohort: CohortSample[],
  mask: Mask,
): Iterable<string> {
  const pieces = cohort.map((): string[] => []);
  const missingCalls = cohort.map(() => 0);
  for (const { rows } of snpWindows(database, cohort, mask)) {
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

function countDifferences(a: Int32Array, b: Int32Array): number {
  let count = 0;
  for (let at = 0; at < a.length; at += 3) {
    for (let bits = differingBits(a, b, at); bits !== 0; bits &= bits - 1) count++;
  }
  return count;
}

/** For each pair, the sites that both have called and at which they differ. */
export function snpDistances(database: Database, cohort: CohortSample[], mask: Mask): number[][] {
  const distances = cohort.map(() => cohort.map(() => 0));
  for (const { rows } of snpWindows(database, cohort, mask)) {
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
