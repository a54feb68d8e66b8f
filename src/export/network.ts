// The pair of tables that GraphFrames loads as they are, and Cytoscape imports.
import type { Database } from '../storage/database.js';
import { storedEdges } from '../storage/networks.js';
import type { StoredSample } from '../storage/samples.js';
import type { ExportOptions } from './options.js';
import { tableLines } from '../formats/table/table-writer.js';

function formatOf({ output }: ExportOptions): 'csv' | 'tsv' {
  return typeof output === 'string' && /\.tsv(\.gz)?$/i.test(output) ? 'tsv' : 'csv';
}

export function exportEdges(
  database: Database,
  { name }: StoredSample,
  options: ExportOptions,
): Iterable<string> {
  const rows = {
    [Symbol.iterator]: () => storedEdges(database, name, options.minWeight ?? -Infinity, true),
  };
  return tableLines(formatOf(options), ['src', 'dst', 'weight'], rows);
}

/** The genes that the exported edges touch, with their degrees among those edges. */
export function exportVertices(
  database: Database,
  { name }: StoredSample,
  options: ExportOptions,
): Iterable<string> {
  const vertices = new Map<string, [id: string, inDegree: number, outDegree: number]>();
  const vertex = (gene: string): [string, number, number] =>
    vertices.get(gene) ?? (vertices.set(gene, [gene, 0, 0]).get(gene) as [string, number, number]);
  for (const [regulator, target] of storedEdges(
    database,
    name,
    options.minWeight ?? -Infinity,
    false,
  )) {
    vertex(regulator)[2]++;
    vertex(target)[1]++;
  }
  return tableLines(
    formatOf(options),
    ['id', 'in_degree', 'out_degree'],
    [...vertices.keys()].sort().map(vertex),
  );
}
