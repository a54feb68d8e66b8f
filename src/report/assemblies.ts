import { breakpointPanels, contigPanel, moleculeDepth } from './depth.js';
import type { Panel } from './model.js';
import type { Assembly } from './verdicts.js';
import { sql, type ViewReader } from './view-reader.js';

export function listAssemblies(views: ViewReader): Assembly[] {
  return views.objects(sql`
    SELECT sample AS name, reads, matched, mean_depth AS depth, parameters,
    (SELECT count(*) FROM contigs WHERE sample = s.sample) AS contigs,
    (SELECT count(*) FROM breakpoints WHERE sample = s.sample) AS breaks,
    (SELECT count(DISTINCT contig) FROM breakpoints WHERE sample = s.sample) AS broken
    FROM samples s WHERE kind = 'extents' ORDER BY sample`);
}

export function assemblyPanels(
  views: ViewReader,
  { name, breaks }: Assembly,
  maxRows: number,
): Panel[] {
  const depth = moleculeDepth(views, name);
  return [
    contigPanel(views, name, depth),
    ...breakpointPanels(views, name, depth, breaks, Math.ceil(maxRows / 20)),
  ];
}
