import assert from 'node:assert/strict';
import { packSlices } from '../../dist/index/packed-slice.js';
import { PostingTable } from '../../dist/index/posting-table.js';
import { PostingCollector } from '../../dist/index/postings.js';
import { seededRandom } from '../../dist/seq/random.js';
import { loadParts } from '../support/parts.js';
import { unpackSlice } from '../support/plain-postings.js';

describe('PostingTable', () => {
  for (const [postings, bits] of [
    [0, 1],
    [10, 40],
    [3000, 9],
    [9000, 24],
    [9000, 33],
    [60_000, 40],
  ]) {
    it(`agrees with a Map on ${postings} postings, with values of ${bits} bits`, () => {
      const random = seededRandom(postings);
      const pick = (choices) => choices[Math.floor(random() * choices.length)];
      const collector = new PostingCollector();
      const expected = new Map();
      for (let i = 0; i < postings; i++) {
        const key =
          pick([
            2 ** 32 * random(),
            0x17000000 + 2 ** 24 * random(),
            0x42000000 + 500 * random(),
            pick([0, -1, 0xffffff, 2 ** 31]),
          ]) | 0;
        const value =
          pick([Math.floor(2 ** 40 * random()), pick([0, 2 ** 31, 2 ** 32, 2 ** 40 - 1])]) %
          2 ** bits;
        collector.add(key, value);
        expected.set(key, (expected.get(key) ?? new Set()).add(value));
      }
      const slices = packSlices(collector);
      const table = new PostingTable(slices);
      const unpacked = slices.flatMap((slice, number) =>
        Array.from(new BigUint64Array(unpackSlice(slice).buffer), (word) => [
          (number << 24) | Number(word >> 40n),
          Number(word % 2n ** 40n),
        ]),
      );
      assert.deepEqual(
        unpacked,
        [...expected]
          .flatMap(([key, values]) => [...values].map((value) => [key, value]))
          .sort((a, b) => (a[0] >>> 0) - (b[0] >>> 0) || a[1] - b[1]),
      );
      for (const key of new Set([0, ...expected.keys()].flatMap((key) => [key, (key + 1) | 0]))) {
        const values = Array.from({ length: table.find(key) }, (_, i) =>
          table.value(key, table.first + i),
        );
        assert.deepEqual(
          values,
          [...(expected.get(key) ?? [])].sort((a, b) => a - b),
        );
      }
      const keys = Int32Array.from([...expected.keys()].flatMap((key) => [key, key + 1]));
      const seeds = Int32Array.from([...keys].flatMap((key) => [key, 0, 0, 0]));
      table.findAll(seeds, 0, keys.length);

      const { kernel, usePostings, findAll, sample } = loadParts();
      usePostings(kernel.put(Uint32Array.from(slices, (slice) => kernel.put(slice))));
      const [own, values] = [
        kernel.put(seeds.map((word, i) => (i % 4 ? 0 : word))),
        kernel.allocate(24),
      ];
      findAll(own, keys.length);
      keys.forEach((key, i) => {
        const all = [...(expected.get(key) ?? [])].sort((a, b) => a - b);
        const [low, high] = kernel.view(Uint32Array, own + 16 * i + 8, 2);
        assert.equal(high >>> 8, all.length);
        if (all.length > 0) assert.equal(low + 2 ** 32 * (high & 255), all[0]);
        if (all.length < 3) return;
        sample(key, 3, values);
        assert.deepEqual(
          [...kernel.view(Float64Array, values, 3)],
          [0, 1, 2].map((third) => all[Math.floor((third * all.length) / 3)]),
        );
      });
      const found = new BigUint64Array(seeds.buffer).filter((_, i) => i % 2 === 1);
      for (const [i, key] of keys.entries()) {
        const values = [...(expected.get(key) ?? [])];
        assert.equal(Number(found[i] >> 40n), values.length);
        if (values.length > 0) assert.equal(Number(found[i] % 2n ** 40n), Math.min(...values));
      }
    });
  }
});
