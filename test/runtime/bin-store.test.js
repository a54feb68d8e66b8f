import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BinStore } from '../../dist/runtime/bin-store.js';
import { seededRandom } from '../../dist/seq/random.js';

const BINS = 300;

/** A record is two words: its bin, and a serial number. */
function makeRun(records) {
  const sorted = records.toSorted((a, b) => a[0] - b[0]);
  const bins = [...new Set(sorted.map(([bin]) => bin))];
  const firsts = bins.map((bin) => sorted.findIndex((record) => record[0] === bin));
  const edges = [...firsts, sorted.length];
  return {
    bins: Uint32Array.from(bins),
    counts: Uint32Array.from(firsts, (first, i) => edges[i + 1] - first),
    offsets: Uint32Array.from(edges, (edge) => 8 * edge),
    bytes: new Uint8Array(Uint32Array.from(sorted.flat()).buffer),
  };
}

describe('BinStore', () => {
  for (const [budget, add] of [0, 300_000, Infinity].flatMap((bytes) => [
    [bytes, 'add'],
    [bytes, 'addInBackground'],
  ])) {
    it(`gives back each range's records in order, with a budget of ${budget} bytes and ${add}`, async () => {
      const random = seededRandom(5);
      const folder = mkdtempSync(join(tmpdir(), 'bins-'));
      const store = new BinStore(BINS, budget, folder);
      const all = Array.from({ length: 90_000 }, (_, i) => [Math.floor(BINS * random() ** 3), i]);
      for (let at = 0; at < all.length; at += 9000)
        await store[add](makeRun(all.slice(at, at + 9000)));
      await store.finishWriting();
      for (const [from, to] of [
        [-2, 1],
        [0, BINS],
        [7, 9],
        [120, 250],
        [299, 305],
      ]) {
        const words = new Uint32Array(store.read({ from, to }).buffer);
        const read = Array.from({ length: words.length / 2 }, (_, i) => [
          words[2 * i],
          words[2 * i + 1],
        ]);
        const inRange = (records) =>
          records.filter(([bin]) => bin >= from && bin < to).sort((a, b) => a[0] - b[0]);
        assert.deepEqual(inRange(read), inRange(all));
      }
      store.close();
      assert.deepEqual(readdirSync(folder), []);
      rmSync(folder, { recursive: true });
    });
  }
});
