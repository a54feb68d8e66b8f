import assert from 'node:assert/strict';
import { Coverage, MAX_BOUNDARY, mergeTransitions } from '../../dist/seq/coverage.js';
import { seededRandom } from '../../dist/seq/random.js';
import { changes, perBase, randomExtents, shuffled } from '../query/assembly/per-base.js';

const rowsOf = ({ boundaries, depths }) =>
  Array.from(boundaries, (pos, i) => [pos, depths[i - 1] ?? 0, depths[i]]);

describe('coverage', () => {
  it('equals a per-base array, whatever the order and chunking', () => {
    const random = seededRandom(1);
    const upTo = (most) => 1 + Math.floor(random() * most);
    for (let trial = 0; trial < 150; trial++) {
      const length = upTo(trial % 10 ? 60 : 20_000);
      const extents = randomExtents(random, upTo(trial % 10 ? 40 : 5000), length, upTo(80));
      const chunks = Array.from({ length: upTo(6) }, () => new Coverage(upTo(20)));
      for (const [start, end] of shuffled(random, extents))
        chunks[upTo(chunks.length) - 1].add(start, end);
      const sum = chunks.map((chunk) => chunk.finish()).reduce(mergeTransitions);
      assert.deepEqual(rowsOf(sum), changes(perBase(extents, length)));
    }
  });

  it('holds only the changes, however long the contig', () => {
    const coverage = new Coverage();
    for (let i = 0; i < 10_000; i++) coverage.add(0, MAX_BOUNDARY);
    assert.deepEqual(rowsOf(coverage.finish()), [
      [0, 0, 10_000],
      [MAX_BOUNDARY, 10_000, 0],
    ]);
  });
});
