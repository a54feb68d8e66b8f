// What the breakpoints command and its exports store and read, besides coverage blocks.
import type { Database } from '../database.js';

/** [start, end) counts from 0. */
export type BarcodedRead = [
  start: number,
  end: number,
  barcode: string,
  mapq: number,
  edits: number,
  length: number,
  clipped: number,
];

export interface StoredBreakpoint {
  contig: string;
  pos: number;
  kind: string;
}

/** Returns a function that stores a contig with no consensus, and gives its id. */
export function contigWriter(
  database: Database,
  sampleId: number,
): (name: string, length?: number) => number {
  const insert = database.prepare('INSERT INTO contig (sample_id, name, length) VALUES (?, ?, ?)');
  return (name, length) => Number(insert.run(sampleId, name, length ?? null).lastInsertRowid);
}

export function storedBarcodedReads(
  database: Database,
  contigId: number,
): IterableIterator<BarcodedRead> {
  const select = `SELECT pos - 1, end_pos, barcode, mapq, distance, length, clipped
    FROM barcoded_read WHERE contig_id = ?`;
  return database.prepare<[number], BarcodedRead>(select).raw().iterate(contigId);
}

/** By contig and position. Events that share an end and a kind give one row. */
export function storedBreakpoints(database: Database, sampleId: number): StoredBreakpoint[] {
  const select = `SELECT c.name AS contig, b.pos, b.kind
    FROM contig c JOIN breakpoint b ON b.contig_id = c.id
    WHERE c.sample_id = ? GROUP BY c.id, b.pos, b.kind ORDER BY c.id, b.pos, b.kind`;
  return database.prepare<[number], StoredBreakpoint>(select).all(sampleId);
}
