import type { Figures, Panel } from './model.js';
import type { Genome } from './verdicts.js';
import { sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

const MAX_AMPLICONS = 2000;
const MAX_NAMED = 100;

export function ampliconPanels(views: ViewReader, genome: Genome): Panel[] {
  const { name, amplicons, minDepth } = genome;
  if (amplicons === 0) return [];
  const table = views.table(sql`
    SELECT amplicon, round(depth, 1) AS depth, CASE WHEN depth < ${minDepth} THEN 'dropout' ELSE 'ok' END AS state,
    contig, pos, end_pos FROM (SELECT * FROM amplicons WHERE sample = ${name} AND depth IS NOT NULL
    ORDER BY depth LIMIT ${MAX_AMPLICONS}) ORDER BY contig, pos`);
  const bars = table.rows.map(([amplicon, depth, state]) => [amplicon, depth, state === 'dropout']);
  const names = bars.flatMap(([amplicon, , isDropout]) => (isDropout ? [amplicon] : []));
  const dropouts =
    names.length === 0
      ? `None is below the ${minDepth} reads that a call needs.`
      : `Dropouts, below the ${minDepth} reads that a call needs: ${names.slice(0, MAX_NAMED).join(', ')}${names.length > MAX_NAMED ? ', and more in the table' : ''}.`;
  const cut = truncationNote(table.rows.length, amplicons, 'the shallowest');
  const chart = views.panel('Depth of each amplicon', dropouts + cut, {
    type: 'amplicons',
    bars: bars as Figures['amplicons']['bars'],
    minDepth,
  });
  const note = `The mean depth where no other amplicon overlaps.${cut}`;
  return [
    chart,
    { title: 'Amplicons', note, sql: chart.sql, figure: { ...table, facet: 'state' } },
  ];
}
