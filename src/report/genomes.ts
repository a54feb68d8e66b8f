import { findCohort } from '../export/cohort.js';
import { ampliconPanels } from './amplicons.js';
import { breakpointPanels, contigPanel, readDepth } from './depth.js';
import type { Panel } from './model.js';
import { CALL, eventPanel, variantPanel } from './variants.js';
import type { Genome } from './verdicts.js';
import { rounded, sql, type ViewReader } from './view-reader.js';

const INSERT_BIN = 10;
/** The line ends after the last bin with this share, or a few chimeras would set the scale. */
const MIN_DRAWN_PERCENT = 0.05;

export function listGenomes(views: ViewReader): Genome[] {
  return views.objects(sql`
    SELECT sample AS name, reads, matched, coalesce(duplicates, 0) AS duplicates,
    coalesce(mean_depth, 0) AS depth, coalesce(covered, 0) AS covered,
    (SELECT count(*) || ' ' || sum(length) FROM contigs WHERE sample = s.sample) AS reference,
    (SELECT count(*) FROM variants WHERE sample = s.sample AND sv_type IS NULL) AS small,
    (SELECT count(*) FROM variants WHERE sample = s.sample AND sv_type IS NOT NULL) AS large,
    (SELECT count(*) FROM variants WHERE sample = s.sample AND ${CALL} = 'minor') AS minor,
    (SELECT count(depth) FROM amplicons WHERE sample = s.sample) AS amplicons,
    json_extract(parameters, '$.minDepth') AS minDepth,
    (SELECT count(*) FROM variants WHERE sample = s.sample AND filter = 'PASS') AS passing,
    (SELECT count(*) FROM breakpoints WHERE sample = s.sample) AS breaks
    FROM samples s WHERE kind = 'genome' ORDER BY sample`);
}

export function mappingPanel(views: ViewReader): Panel {
  const table = views.table(sql`
    SELECT sample, reads, round(100.0 * matched / reads, 1) AS "% mapped",
    round(100.0 * duplicates / matched, 1) AS "% duplicates",
    round(100 * duplicate_rate, 1) AS "% estimated", round(mean_depth, 1) AS depth,
    round(100 * covered, 1) AS "% called",
    (SELECT min(size) FROM insert_sizes WHERE sample = s.sample AND cumulative >= 0.5) AS "median insert"
    FROM samples s WHERE kind = 'genome' ORDER BY sample`);
  const note =
    'Duplicates are those marked, as a share of the mapped reads. The estimate is made even if none are marked, and counts ends that coincide by chance.';
  return views.panel('Mapping', note, table);
}

export function insertPanels(views: ViewReader, genomes: Genome[]): Panel[] {
  const paired = genomes.flatMap(({ name }) => {
    const pairs = new Map(
      views.rows<[number, number]>(sql`
        SELECT size / ${INSERT_BIN} AS bin, 100.0 * sum(pairs) / sum(sum(pairs)) OVER () AS percent
        FROM insert_sizes WHERE sample = ${name} GROUP BY bin`),
    );
    const last = [...pairs].findLast(([, percent]) => percent >= MIN_DRAWN_PERCENT)?.[0];
    if (last === undefined) return [];
    const line = Array.from({ length: last + 2 }, (_, bin): [number, number] => [
      (bin + 0.5) * INSERT_BIN,
      rounded(pairs.get(bin) ?? 0),
    ]);
    return [{ name, line }];
  });
  const panel = views.panel(
    'Insert sizes',
    `Mates that face each other, in bins of ${INSERT_BIN} bases.`,
    {
      type: 'lines',
      names: paired.map(({ name }) => name),
      series: paired.map(({ line }) => line),
      x: 'bases',
      y: '% of pairs',
    },
  );
  return paired.length > 0 ? [panel] : [];
}

export function genomePanels(views: ViewReader, genome: Genome, maxRows: number): Panel[] {
  const { name, small, large, breaks } = genome;
  const [sample] = findCohort(views.database, 'the database', [name]);
  const depth = readDepth(views, name);
  const maxEvents = Math.ceil(maxRows / 50);
  return [
    contigPanel(views, name, depth),
    variantPanel(views, sample, small, maxRows),
    ...(large > 0 ? [eventPanel(views, sample, maxEvents)] : []),
    ...ampliconPanels(views, genome),
    ...breakpointPanels(views, name, depth, breaks, maxEvents),
  ];
}
