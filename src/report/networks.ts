import type { Figures, Panel } from './model.js';
import type { Network } from './verdicts.js';
import { sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

const HUBS = 15;
const DRAWN_EDGES = 60;

export function listNetworks(views: ViewReader): Network[] {
  return views.objects(sql`
    SELECT sample AS name, count(gene) AS genes, coalesce(sum(out_degree), 0) AS edges
    FROM samples LEFT JOIN degrees USING (sample) WHERE kind = 'network'
    GROUP BY sample ORDER BY sample`);
}

export function networkPanels(
  views: ViewReader,
  { name, edges }: Network,
  maxRows: number,
): Panel[] {
  const hubs = views.rows<[string, number]>(sql`
    SELECT gene, out_weight FROM degrees WHERE sample = ${name} AND out_degree > 0
    ORDER BY out_weight DESC, gene LIMIT ${HUBS}`);
  const hubPanel = views.panel('Hubs', 'The regulators whose edges weigh the most in all.', {
    type: 'bars',
    names: hubs.map(([gene]) => gene),
    values: hubs.map(([, weight]) => [weight]),
    parts: ['weight'],
    unit: 'summed weight',
  });
  const table = views.table(sql`
    SELECT regulator, target, weight FROM edges WHERE sample = ${name}
    ORDER BY weight DESC LIMIT ${Math.max(DRAWN_EDGES, Math.ceil(maxRows / 50))}`);
  const note = (shown: number): string => truncationNote(shown, edges, 'the strongest');
  const tablePanel = views.panel('Edges', `By weight.${note(table.rows.length)}`, table);
  const drawn = table.rows.slice(0, DRAWN_EDGES) as Figures['graph']['edges'];
  const graphPanel: Panel = {
    title: 'The strongest edges',
    note: `Arrows run from regulator to target.${note(drawn.length)}`,
    sql: tablePanel.sql,
    figure: { type: 'graph', edges: drawn },
  };
  return [hubPanel, graphPanel, tablePanel];
}
