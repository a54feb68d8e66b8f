// The stretches that a sample's long reads span. A row holds many of one contig, as three deflated
// columns of 32-bit integers: each start less the one before, the lengths, and the mapping qualities.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Database } from '../database.js';

/** A start counts from 0. */
export interface ReadExtents {
  starts: number[];
  lengths: number[];
  mapqs: number[];
}

export function storeReadExtents(
  database: Database,
  contigId: number,
  { starts, lengths, mapqs }: ReadExtents,
): void {
  const steps = starts.map((start, i) => start - (starts[i - 1] ?? 0));
  database
    .prepare('INSERT INTO read_extent_block (contig_id, extents) VALUES (?, ?)')
    .run(contigId, deflateRawSync(Int32Array.from(steps.concat(lengths, mapqs))));
}

/** Yields each block of a sample, with the name of its contig. */
export function* storedReadExtents(
  database: Database,
  sampleId: number,
): Generator<[contig: string, extents: ReadExtents]> {
  const select = `SELECT c.name, b.extents FROM read_extent_block b
    CROSS JOIN contig c ON c.id = b.contig_id WHERE c.sample_id = ?`;
  const rows = database.prepare<[number], [string, Buffer]>(select).raw().iterate(sampleId);
  for (const [contig, blob] of rows) {
    const words = new Uint32Array(new Uint8Array(inflateRawSync(blob)).buffer);
    const count = words.length / 3;
    for (let i = 1; i < count; i++) words[i] += words[i - 1];
    const column = (i: number): number[] => Array.from(words.subarray(i * count, (i + 1) * count));
    yield [contig, { starts: column(0), lengths: column(1), mapqs: column(2) }];
  }
}
