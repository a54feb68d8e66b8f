import { lowerBound } from '../../../seq/sorted.js';
import type { Database } from '../database.js';
import { boundaryOf, decodeBlock, storedBlocks } from './coverage-blocks.js';

/** Returns a function that gives a contig's stored depth at a 1-based position and at the next. */
export function depthReader(
  database: Database,
  contigId: number,
): (pos: number) => [number, number] {
  const blocks = [...storedBlocks(database, contigId)];
  const firsts = blocks.map((block) => boundaryOf(block, 0));
  const depthAt = (pos: number): number => {
    const block = blocks[lowerBound(firsts, pos) - 1];
    if (!block) return 0;
    const { boundaries, depths } = decodeBlock(block);
    return depths[lowerBound(boundaries, pos) - 1];
  };
  return (pos) => [depthAt(pos), depthAt(pos + 1)];
}
