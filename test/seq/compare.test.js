import assert from 'node:assert/strict';
import { MAX_READ_LENGTH } from '../../dist/seq/bases.js';
import { MISMATCH } from '../../dist/seq/scores.js';
import { packGenome } from '../support/packed-genome.js';
import { loadParts } from '../support/parts.js';
import {
  between,
  randomBases,
  reverseComplement,
  scramble,
  seededRandom,
} from '../support/simulate.js';

describe('compare', () => {
  it('finds the bases that differ, on both strands, whatever lies around them', () => {
    const random = seededRandom(1);
    const text = randomBases(random, 3000);
    const genome = packGenome(text);
    const parts = loadParts(genome);
    const [mirrored, differences] = [1100, 200].map((bytes) => parts.kernel.allocate(bytes));
    for (let trial = 0; trial < 600; trial++) {
      const start = between(random, 0, 1500);
      const size = trial % 50 === 0 ? MAX_READ_LENGTH : between(random, 1, 200);
      const read = scramble(random, text.slice(start, start + size), trial % 4).slice(0, size);
      const before = randomBases(random, trial % 7);
      const after = (trial % 3 ? 'G' : 'N').repeat(16);
      let bases =
        parts.bases(before + (trial % 2 ? reverseComplement(read) : read) + after) + before.length;
      if (trial % 2) parts.reverseComplement(bases, read.length, (bases = mirrored));
      const count = parts.compare(
        bases,
        read.length,
        parts.packed,
        genome.starts[0] + start,
        differences,
      );

      const expected = [...Array(read.length).keys()].filter((i) => read[i] !== text[start + i]);
      const isSet = (i) => (parts.kernel.bytes[differences + (i >> 3)] >> (i & 7)) & 1;
      assert.equal(count, expected.length);
      assert.deepEqual([...Array(64 * Math.ceil(read.length / 64)).keys()].filter(isSet), expected);
    }
  });

  it('bounds the score of every stretch without gaps, and tightly for one run of matches', () => {
    const random = seededRandom(2);
    const parts = loadParts(packGenome('ACGT'));
    const boundOf = (differs) => {
      const bits = new Uint8Array(8 * Math.ceil(differs.length / 64));
      differs.forEach((wrong, i) => (bits[i >> 3] |= wrong << (i & 7)));
      return parts.ungappedScoreBound(parts.kernel.put(bits), differs.length);
    };
    for (let trial = 0; trial < 600; trial++) {
      const differs = Array.from({ length: between(random, 1, 300) }, () => random() < trial / 800);
      let [score, best] = [0, 0];
      for (const wrong of differs) {
        score = Math.max(0, score + (wrong ? -MISMATCH : 1));
        best = Math.max(best, score);
      }
      assert.ok(boundOf(differs) >= best);
    }
    for (let from = 0; from <= 130; from++)
      assert.equal(boundOf(Array.from({ length: 150 }, (_, i) => i < from || i >= from + 20)), 20);
  });
});
