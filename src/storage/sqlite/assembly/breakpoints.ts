import type { Database } from '../database.js';

/**
 * One end of a structural change, or a cut in an assembly. `pos` is the 1-based last base before
 * the change, and 0 at the start of a contig.
 */
export interface Breakpoint {
  pos: number;
  kind: string;
  /** The other end, where there is one. */
  mateContig?: string;
  matePos?: number;
  splitReads?: number;
  pairs?: number;
  /** The depth at `pos`, and at the base after it. */
  depth?: number;
  nextDepth?: number;
  /** On the row where a deletion or an insertion starts: the bases that it removes or adds. */
  length?: number;
}

export function breakpointWriter(
  database: Database,
): (contigId: number, breakpoint: Breakpoint) => void {
  const insert = database.prepare('INSERT INTO breakpoint VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)');
  return (contigId, { pos, kind, ...rest }) => {
    const { mateContig, matePos, splitReads, pairs, depth, nextDepth, length } = rest;
    insert.run(
      contigId,
      pos,
      kind,
      ...[mateContig, matePos, splitReads, pairs, depth, nextDepth, length].map(
        (value) => value ?? null,
      ),
    );
  };
}
