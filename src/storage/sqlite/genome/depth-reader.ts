import { lowerBound } from '../../../seq/sorted.js';
import type { Database } from '../database.js';
import { boundaryAt, depthAfter, storedBlocks } from './coverage-blocks.js';

/** Returns a function that gives a contig's stored depth at a 1-based position and at the next. */
export function depthReader(
  database: Database,
  contigId: number,
): (pos: number) => [number, number] {
  const blocks = [...storedBlocks(database, contigId)];
  const firsts = blocks.map((block) => boundaryAt(block, 0));
  const depthAt = (pos: number): number => {
    const block = blocks[lowerBound(firsts, pos) - 1];
    if (!block) return 0;
    const [count] = block;
    let last = 0;
    while (last + 1 < count && boundaryAt(block, last + 1) < pos) last++;
    return depthAfter(block, last);
  };
  return (pos) => [depthAt(pos), depthAt(pos + 1)];
}
