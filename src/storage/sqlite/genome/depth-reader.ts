import { lowerBound } from '../../../seq/sorted.js';
import type { Database } from '../database.js';
import { storedCoverage } from './coverage-blocks.js';

/** Returns a function that gives a contig's stored depth at a 1-based position and at the next. */
export function depthReader(
  database: Database,
  contigId: number,
): (pos: number) => [number, number] {
  const blocks = [...storedCoverage(database, contigId)];
  const firsts = blocks.map(({ boundaries }) => boundaries[0]);
  const depthAt = (pos: number): number => {
    const block = blocks[lowerBound(firsts, pos) - 1];
    return block ? block.depths[lowerBound(block.boundaries, pos) - 1] : 0;
  };
  return (pos) => [depthAt(pos), depthAt(pos + 1)];
}
