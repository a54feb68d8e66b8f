import assert from 'node:assert/strict';
import murmur from 'murmurhash3js-revisited';
import { bandKey } from '../../dist/index/minhash.js';
import { murmurBytes } from '../../dist/seq/murmur.js';
import { seededRandom } from '../../dist/seq/random.js';

describe('the inlined murmur hash', () => {
  const random = seededRandom(1);

  it('equals the package on bytes of any length and alignment', () => {
    for (let length = 0; length < 300; length++) {
      const bytes = Uint8Array.from({ length }, () => 256 * random()).subarray(length % 3);
      const seed = Math.floor(2 ** 32 * random());
      assert.equal(murmurBytes(bytes, seed), murmur.x86.hash32(bytes, seed));
    }
  });

  it('equals the package on bands', () => {
    for (let rows = 1; rows <= 64; rows++) {
      const minima = Int32Array.from({ length: rows + 2 }, () => 2 ** 32 * random());
      assert.equal(
        bandKey(minima, 2, rows, rows % 7) >>> 0,
        murmur.x86.hash32(new Uint8Array(minima.buffer, 8), rows % 7),
      );
    }
  });
});
