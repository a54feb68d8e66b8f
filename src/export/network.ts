// The pair of tables that GraphFrames loads as they are, and Cytoscape imports.
import { tableLines } from '../formats/table/table-writer.js';
import type { Database } from '../storage/sqlite/database.js';
import { storedEdges } from '../storage/sqlite/network/networks.js';
import type { StoredSample } from '../storage/sqlite/samples.js';
import { formatByName } from './destination.js';
import type { ExportOptions } from './options.js';

const FORMATS = ['csv', 'tsv'] as const;

export function exportEdges(
  database: Database,
  { name }: StoredSample,
  { output, minWeight = -Infinity }: ExportOptions,
): Iterable<string> {
  const rows = { [Symbol.iterator]: () => storedEdges(database, name, minWeight, true) };
  return tableLines(formatByName(output, FORMATS), ['src', 'dst', 'weight'], rows);
}

/** The genes that the exported edges touch, with their degrees among those edges. */
export function exportVertices(
  database: Database,
  { name }: StoredSample,
  { output, minWeight = -Infinity }: ExportOptions,
): Iterable<string> {
  const inDegrees = new Map<string, number>();
  const outDegrees = new Map<string, number>();
  for (const [regulator, target] of storedEdges(database, name, minWeight, false)) {
    outDegrees.set(regulator, (outDegrees.get(regulator) ?? 0) + 1);
    inDegrees.set(target, (inDegrees.get(target) ?? 0) + 1);
  }
  const genes = [...new Set([...inDegrees.keys(), ...outDegrees.keys()])].sort();
  const rows = genes.map((gene) => [gene, inDegrees.get(gene) ?? 0, outDegrees.get(gene) ?? 0]);
  return tableLines(formatByName(output, FORMATS), ['id', 'in_degree', 'out_degree'], rows);
}
