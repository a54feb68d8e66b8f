import assert from 'node:assert/strict';
import { Stretches } from '../../dist/seq/stretches.js';
import { between, seededRandom } from '../support/simulate.js';

describe('Stretches', () => {
  it('are the same added one by one as joined at once', () => {
    const random = seededRandom(3);
    for (let trial = 0; trial < 200; trial++) {
      const starts = Array.from({ length: 8 }, () => between(random, 0, 40));
      const all = starts.map((start) => [start, start + between(random, 1, 8)]);
      const grown = all.reduce((union, each) => union.plus(...each), Stretches.of([]));
      assert.deepEqual(grown.edges, Stretches.of(all).edges);
    }
  });
});
