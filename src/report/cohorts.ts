// Genome samples of one reference, compared: distances and a tree.
import { BandseqError } from '../error.js';
import { type CohortSample, findCohort } from '../export/cohort.js';
import { withParalogSites } from '../export/paralog-sites.js';
import { snpDistances } from '../export/snps.js';
import type { Panel } from './model.js';
import { mutationPanel } from './mutations.js';
import { neighbourJoiningTree } from './tree.js';
import type { Genome } from './verdicts.js';
import { sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

const MAX_COMPARED = 50;
/** A sample with few calls seems close to all. It needs this share of the best sample's. */
const MIN_CALLED_FOR_TREE = 0.5;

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

function poorlyCalled(genomes: Genome[]): string[] {
  const least = MIN_CALLED_FOR_TREE * Math.max(...genomes.map(({ covered }) => covered));
  return genomes.filter(({ covered }) => covered <= least).map(({ name }) => name);
}

function treePanels(genomes: Genome[], distances: number[][], others: string[]): Panel[] {
  const kept = [...genomes.keys()].filter((i) => !others.includes(genomes[i].name));
  if (kept.length < 3) return [];
  const root = neighbourJoiningTree(
    kept.map((i) => genomes[i].name),
    kept.map((i) => kept.map((j) => distances[i][j])),
  );
  const note = `Neighbour joining of the distances, rooted at its midpoint.${others.length > 0 ? ` Left out for too few calls: ${others.join(', ')}.` : ''}`;
  return [{ title: 'Tree', note, sql: [], figure: { type: 'tree', root, unit: 'SNPs' } }];
}

function comparePanels(views: ViewReader, all: Genome[]): Panel[] {
  const genomes = all.slice(0, MAX_COMPARED);
  const names = genomes.map(({ name }) => name);
  const title = 'Distances between samples';
  let cohort: CohortSample[];
  try {
    cohort = findCohort(views.database, 'Not compared', names);
  } catch (error) {
    if (!(error instanceof BandseqError)) throw error;
    const note = 'Not compared: these samples have references of one size that differ.';
    const rows = names.map((name) => [name]);
    return [{ title, note, sql: [], figure: { type: 'table', columns: ['sample'], rows } }];
  }
  const values = snpDistances(views.database, cohort, withParalogSites(views.database, cohort));
  const which =
    'the first by name, here and in the tree and mutations; bandseq export distances writes them all';
  const poor = poorlyCalled(genomes);
  const caution =
    poor.length > 0 ? ` These have few calls, and so seem close to all: ${poor.join(', ')}.` : '';
  const note = `Substitutions at sites that both samples have called.${caution} The SQL gives the first pair.${truncationNote(names.length, all.length, which)}`;
  const figure = { type: 'matrix', names, values, unit: 'SNPs' } as const;
  return [
    { title, note, sql: [distanceSql(names[0], names[1])], figure },
    ...treePanels(genomes, values, poor),
    mutationPanel(views, cohort),
  ];
}

/** Panels for each reference that several of these samples share. */
export function cohortPanels(views: ViewReader, genomes: Genome[]): Panel[] {
  return [...new Set(genomes.map(({ reference }) => reference))]
    .map((shared) => genomes.filter(({ reference }) => reference === shared))
    .flatMap((cohort) => (cohort.length > 1 ? comparePanels(views, cohort) : []));
}
