import type { Database } from '../database.js';

/** The reads of a comparison's control and of its treatment. Format 1 did not store them. */
export function readConditionTotals(database: Database, comparison: string): number[] | undefined {
  const [controls, parameters] = database
    .prepare<[string]>(
      'SELECT json_array_length(control), parameters FROM comparisons WHERE comparison = ?',
    )
    .raw()
    .get(comparison) as [number, string];
  const { sampleReads } = JSON.parse(parameters) as { sampleReads?: number[] };
  if (!sampleReads) return undefined;
  return [sampleReads.slice(0, controls), sampleReads.slice(controls)].map((samples) =>
    samples.reduce((sum, reads) => sum + reads, 0),
  );
}
