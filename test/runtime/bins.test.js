import assert from 'node:assert/strict';
import { balanceBins } from '../../dist/runtime/bins.js';
import { between, seededRandom } from '../support/simulate.js';

describe('balanceBins', () => {
  it('covers each bin once, in ranges that are neither too wide nor too full', () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 300; trial++) {
      const counts = Float64Array.from({ length: between(random, 1, 200) }, () =>
        random() < 0.3 ? 0 : Math.floor(300 * random() ** 6),
      );
      const [target, widest] = [between(random, 1, 400), between(random, 1, 40)];
      let next = 0;
      for (const { from, to } of balanceBins(counts, target, widest)) {
        assert.equal(from, next);
        assert.ok(to > from && to - from <= widest);
        const filled = counts.subarray(from, to).filter((count) => count > 0);
        const beforeLast = filled.slice(0, -1).reduce((sum, count) => sum + count, 0);
        assert.ok(beforeLast <= target);
        next = to;
      }
      assert.equal(next, counts.length);
    }
  });

  it('shares even bins evenly, and leaves a pile by itself', () => {
    const ends = (counts) => balanceBins(Float64Array.from(counts), 30, 100).map(({ to }) => to);
    assert.deepEqual(ends(new Array(9).fill(10)), [3, 6, 9]);
    assert.deepEqual(ends([10, 10, 500, 10, 10]), [2, 3, 5]);
  });
});
