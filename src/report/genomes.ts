import { BandseqError } from '../error.js';
import { findCohort } from '../export/cohort.js';
import { snpDistances } from '../export/snps.js';
import type { Database } from '../storage/sqlite/database.js';
import { breakpointPanels, contigPanel, readDepth } from './depth.js';
import type { Panel } from './model.js';
import type { Genome } from './verdicts.js';
import { sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

export function listGenomes(views: ViewReader): Genome[] {
  return views.objects(sql`
    SELECT sample AS name, reads, matched, coalesce(duplicates, 0) AS duplicates,
    coalesce(mean_depth, 0) AS depth, coalesce(covered, 0) AS covered,
    (SELECT count(*) || ' ' || sum(length) FROM contigs WHERE sample = s.sample) AS reference,
    (SELECT count(*) FROM variants WHERE sample = s.sample) AS variants,
    (SELECT count(*) FROM variants WHERE sample = s.sample AND filter = 'PASS') AS passing,
    (SELECT count(*) FROM breakpoints WHERE sample = s.sample) AS breaks
    FROM samples s WHERE kind = 'genome' ORDER BY sample`);
}

export function mappingPanel(views: ViewReader): Panel {
  const table = views.table(sql`
    SELECT sample, reads, round(100.0 * matched / reads, 1) AS "% mapped",
    round(100.0 * duplicates / matched, 1) AS "% duplicates",
    round(100 * duplicate_rate, 1) AS "% estimated", round(mean_depth, 1) AS depth,
    round(100 * covered, 1) AS "% called"
    FROM samples WHERE kind = 'genome' ORDER BY sample`);
  const note =
    'Duplicates are those marked, as a share of the mapped reads. The estimate is made even if none are marked, and counts ends that coincide by chance.';
  return views.panel('Mapping', note, table);
}

/** One cell of the matrix. The export's code gives the same numbers much faster. */
function distanceSql(first: string, second: string): string {
  return sql`
    WITH site AS (
    SELECT DISTINCT contig, pos FROM variants WHERE sample IN (${first}, ${second})
    AND filter = 'PASS' AND length(ref) = 1 AND length(alt) = 1),
    call AS (SELECT
    (SELECT base FROM consensus WHERE sample = ${first} AND contig = site.contig AND pos = site.pos) AS x,
    (SELECT base FROM consensus WHERE sample = ${second} AND contig = site.contig AND pos = site.pos) AS y
    FROM site)
    SELECT count(*) AS distance FROM call
    WHERE x <> y AND x IN ('A', 'C', 'G', 'T') AND y IN ('A', 'C', 'G', 'T')`;
}

/** A matrix for each reference that several of these samples share. */
export function distancePanels(database: Database, genomes: Genome[]): Panel[] {
  return [...new Set(genomes.map(({ reference }) => reference))].flatMap((shared): Panel[] => {
    const names = genomes.filter(({ reference }) => reference === shared).map(({ name }) => name);
    if (names.length < 2) return [];
    const title = 'Distances between samples';
    try {
      const values = snpDistances(database, findCohort(database, 'Not compared', names));
      const note =
        'Substitutions at sites that both samples have called. The SQL gives the first pair.';
      const figure = { type: 'matrix', names, values, unit: 'SNPs' } as const;
      return [{ title, note, sql: [distanceSql(names[0], names[1])], figure }];
    } catch (error) {
      if (!(error instanceof BandseqError)) throw error;
      const note = 'Not compared: these samples have references of one size that differ.';
      const rows = names.map((name) => [name]);
      return [{ title, note, sql: [], figure: { type: 'table', columns: ['sample'], rows } }];
    }
  });
}

export function genomePanels(views: ViewReader, genome: Genome, maxRows: number): Panel[] {
  const { name, variants, breaks } = genome;
  const depth = readDepth(views, name);
  const contigs = contigPanel(views, name, depth);
  const table = views.table(sql`
    SELECT contig, pos, ref, alt, depth, round(fraction, 2) AS fraction, round(qual) AS qual,
    genotype, filter FROM variants WHERE sample = ${name}
    ORDER BY filter <> 'PASS', contig, pos LIMIT ${maxRows}`);
  const note = `Passing variants come first.${truncationNote(table.rows.length, variants, 'bandseq export vcf writes them all')}`;
  return [
    contigs,
    views.panel('Variants', note, table),
    ...breakpointPanels(views, name, depth, breaks, Math.ceil(maxRows / 10)),
  ];
}
