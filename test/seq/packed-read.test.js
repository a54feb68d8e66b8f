import assert from 'node:assert/strict';
import { encodeBases, MAX_READ_LENGTH } from '../../dist/seq/bases.js';
import { PackedRead } from '../../dist/seq/packed-read.js';
import { packGenome } from '../support/packed-genome.js';
import {
  between,
  randomBases,
  reverseComplement,
  scramble,
  seededRandom,
} from '../support/simulate.js';

describe('PackedRead', () => {
  it('finds the bases that differ, on both strands, whatever it held before', () => {
    const random = seededRandom(1);
    const text = randomBases(random, 3000);
    const genome = packGenome(text);
    const packed = new PackedRead();
    for (let trial = 0; trial < 600; trial++) {
      const start = between(random, 0, 1500);
      const size = trial % 50 === 0 ? MAX_READ_LENGTH : between(random, 1, 200);
      const read = scramble(random, text.slice(start, start + size), trial % 4).slice(0, size);
      const before = randomBases(random, trial % 7);
      const after = (trial % 3 ? 'G' : 'N').repeat(16);
      const batch = encodeBases(before + (trial % 2 ? reverseComplement(read) : read) + after);
      packed.load(new DataView(batch.buffer), before.length, read.length);
      const count = packed.compare(trial % 2, genome.packed, genome.starts[0] + start);

      const offsets = [...Array(read.length).keys()];
      const expected = offsets.filter((i) => read[i] !== text[start + i]);
      assert.equal(count, expected.length);
      assert.deepEqual(
        offsets.filter((i) => (packed.differences[i >> 4] >> (2 * (i % 16))) & 1),
        expected,
      );
    }
  });
});
