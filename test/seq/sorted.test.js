import assert from 'node:assert/strict';
import { sortByKey } from '../../dist/seq/sorted.js';
import { loadParts } from '../support/parts.js';
import { seededRandom } from '../support/simulate.js';

describe('sortByKey', () => {
  const random = seededRandom(1);
  const parts = loadParts();

  for (const [count, keyBits] of [
    [0, 8],
    [300, 0],
    [5000, 11],
    [5000, 12],
    [5000, 32],
  ]) {
    it(`is stable on ${count} keys of ${keyBits} bits, in TypeScript and in the kernel`, () => {
      const keys = Array.from({ length: count }, () => Math.floor(random() * 2 ** keyBits));
      const expected = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
      const [, order] = sortByKey(Uint32Array.from(keys), Uint32Array.from(keys.keys()));
      assert.deepEqual([...order], expected);
      const items = parts.kernel.put(Uint32Array.from(keys.flatMap((key, i) => [i, key])));
      const sorted = parts.kernel.take(Uint32Array, parts.sortByKey(items, count), 2 * count);
      assert.deepEqual(
        [...sorted],
        expected.flatMap((i) => [i, keys[i]]),
      );
    });
  }
});
