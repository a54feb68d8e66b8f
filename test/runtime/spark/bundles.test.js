import assert from 'node:assert/strict';
import { evenBundles, growingBundles } from '../../../dist/runtime/spark/bundles.js';

const upTo = (count) => [...Array(count).keys()];

describe('bundles of inputs', () => {
  it('keep every input in order, within the largest size, in several tasks', async () => {
    for (const count of [0, 1, 5, 8, 9, 100, 1001]) {
      const grown = [];
      for await (const bundle of growingBundles(upTo(count), 32)) grown.push(bundle);
      for (const bundles of [grown, evenBundles(upTo(count), 32)]) {
        assert.deepEqual(bundles.flat(), upTo(count));
        assert.ok(bundles.every(({ length }) => length >= 1 && length <= 32));
        assert.ok(bundles.length >= Math.min(count, 8) && bundles.length < 40 + count / 32);
      }
    }
  });

  it('are as many as were asked for, if there are enough inputs', () => {
    const sizes = (count, wanted) =>
      evenBundles(upTo(count), 1, wanted).map(({ length }) => length);
    assert.deepEqual(sizes(10, 3), [3, 3, 4]);
    assert.deepEqual(sizes(2, 3), [1, 1]);
  });
});
