import { findCohort } from '../export/cohort.js';
import { ampliconPanels } from './amplicons.js';
import { breakpointPanels, contigPanel, readDepth } from './depth.js';
import type { Panel } from './model.js';
import { CALL, eventPanels, variantPanel } from './variants.js';
import type { Genome } from './verdicts.js';
import { rounded, sql, type ViewReader } from './view-reader.js';

const INSERT_BIN = 10;

export function listGenomes(views: ViewReader): Genome[] {
  return views.objects(sql`
    SELECT sample AS name, reads, matched, coalesce(duplicates, 0) AS duplicates,
    coalesce(mean_depth, 0) AS depth, coalesce(covered, 0) AS covered,
    (SELECT count(*) || ' ' || sum(length) FROM contigs WHERE sample = s.sample) AS reference,
    (SELECT count(*) FROM variants WHERE sample = s.sample AND sv_type IS NULL) AS small,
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
        SELECT size / ${INSERT_BIN} AS bin, sum(pairs) FROM insert_sizes WHERE sample = ${name} GROUP BY bin`),
    );
    const total = [...pairs.values()].reduce((sum, count) => sum + count, 0);
    const line = Array.from(
      { length: Math.max(...pairs.keys()) + 2 },
      (_, bin): [number, number] => [
        (bin + 0.5) * INSERT_BIN,
        rounded((100 * (pairs.get(bin) ?? 0)) / total),
      ],
    );
    return total > 0 ? [{ name, line }] : [];
  });
  const panel = views.panel('Insert sizes', `Proper pairs, in bins of ${INSERT_BIN} bases.`, {
    type: 'lines',
    names: paired.map(({ name }) => name),
    series: paired.map(({ line }) => line),
    x: 'bases',
    y: '% of pairs',
  });
  return paired.length > 0 ? [panel] : [];
}

export function genomePanels(views: ViewReader, genome: Genome, maxRows: number): Panel[] {
  const { name, small, breaks } = genome;
  const [sample] = findCohort(views.database, 'the database', [name]);
  const depth = readDepth(views, name);
  const maxEvents = Math.ceil(maxRows / 50);
  return [
    contigPanel(views, name, depth),
    variantPanel(views, sample, small, maxRows),
    ...eventPanels(views, sample, maxEvents),
    ...ampliconPanels(views, genome),
    ...breakpointPanels(views, name, depth, breaks, maxEvents),
  ];
}
