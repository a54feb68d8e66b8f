import assert from 'node:assert/strict';
import { encodeBases } from '../../dist/seq/bases.js';
import { editDistance } from '../../dist/seq/edit-distance.js';
import { difference, lastRow, levenshtein } from '../support/levenshtein.js';
import { packGenome } from '../support/packed-genome.js';
import { loadParts } from '../support/parts.js';
import { between, randomBases, scramble, seededRandom } from '../support/simulate.js';

/** The least edits of the whole read, on paths within `radius` of the diagonal at `start`. */
function slowBanded(read, text, start, radius) {
  let above = new Array(2 * radius + 1).fill(0);
  for (let i = 0; i < read.length; i++) {
    const row = [];
    for (let j = 0; j <= 2 * radius; j++) {
      const diagonal = above[j] + difference(read[i], text[start + i + j - radius]);
      row.push(Math.min(diagonal, (above[j + 1] ?? Infinity) + 1, (row[j - 1] ?? Infinity) + 1));
    }
    above = row;
  }
  return Math.min(...above);
}

describe('edit distance', () => {
  const genomeText = randomBases(seededRandom(3), 2000);
  const genome = packGenome(genomeText);
  const parts = loadParts(genome);
  const BAND_RADIUS = parts.BAND_RADIUS.value;

  it('editDistance is the Levenshtein distance, across word borders', () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 400; trial++) {
      const a = randomBases(random, trial % 100);
      const b =
        trial % 3 ? scramble(random, a, trial % 9, 3) : randomBases(random, between(random, 0, 99));
      assert.equal(editDistance(encodeBases(a), encodeBases(b)), levenshtein(a, b), `${a} ${b}`);
    }
  });

  it('an unknown base does not match even itself', () => {
    assert.equal(editDistance(encodeBases('ANNA'), encodeBases('ANNA')), 2);
  });

  it('searchDistances gives the best match that ends at each base', () => {
    const random = seededRandom(2);
    for (let trial = 0; trial < 320; trial++) {
      const [from, length] = [trial % 5, 1 + (trial % 32)];
      const source = randomBases(random, 90);
      const [read, text] = [2, 6].map((edits) => scramble(random, source, edits));
      const starts = [0, 7, 20, 40].map((offset) => from + offset);
      const [bases, out] = [parts.bases(read), parts.kernel.allocate(16 * (text.length + 1))];
      const patterns = parts.kernel.put(Int32Array.from(starts, (start) => bases + start));
      parts.searchDistances(patterns, length, parts.bases(text), text.length, out);
      const found = [...parts.kernel.view(Int32Array, out, 4 * (text.length + 1))];
      const free = new Array(text.length + 1).fill(0);
      for (const [lane, start] of starts.entries()) {
        const row = lastRow(read.slice(start, start + length), text, free).slice(1);
        assert.deepEqual(
          found.filter((_, i) => i % 4 === lane),
          [...row, Math.min(...row)],
        );
      }
    }
  });

  describe('bandedDistance', () => {
    const text = genomeText;
    const distance = (read, start, limit) =>
      parts.bandedDistance(
        parts.bases(read),
        read.length,
        parts.packed,
        genome.starts[0] + start,
        limit,
      );

    it('equals the banded matrix, and gives up just past the limit', () => {
      const random = seededRandom(4);
      for (let trial = 0; trial < 500; trial++) {
        const start = between(random, 100, 1500);
        const source = start + between(random, -6, 6);
        const bases = text.slice(source, source + between(random, 20, 300));
        const read = scramble(random, bases, trial % 8);
        const expected = slowBanded(read, text, start, BAND_RADIUS);
        assert.equal(distance(read, start, 300), expected);
        assert.equal(distance(read, start, 3), Math.min(expected, 4));
      }
    });

    it('on paths that leave the band, lies between it and one a base wider', () => {
      const random = seededRandom(5);
      for (let trial = 0; trial < 200; trial++) {
        const read = scramble(random, text.slice(500, 650), trial % 10, 14);
        const found = distance(read, 500, 300);
        assert.ok(found <= slowBanded(read, text, 500, BAND_RADIUS));
        assert.ok(found >= slowBanded(read, text, 500, BAND_RADIUS + 1));
      }
    });

    it('follows a gap as wide as the band', () => {
      for (const shift of [-BAND_RADIUS, BAND_RADIUS]) {
        const read = text.slice(500, 600) + text.slice(600 + shift, 700);
        assert.equal(distance(read, 500, 100), BAND_RADIUS);
      }
    });
  });
});
