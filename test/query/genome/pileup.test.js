import assert from 'node:assert/strict';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryReads } from '../../support/samples.js';
import {
  between,
  otherBase,
  randomBases,
  reverseComplement,
  seededRandom,
} from '../../support/simulate.js';

const LEAST_QUALITY = 6;

describe('the pileup', () => {
  const folder = useFolder();
  const random = seededRandom(7);
  const reference = randomBases(random, 4000);

  /** Wrong and unknown bases are far apart and far from the ends, so that no read is clipped. */
  function randomRead(start, length) {
    const letters = [...reference.slice(start, start + length)];
    for (let at = between(random, 25, 90); at < length - 25; at += between(random, 25, 90))
      letters[at] = random() < 0.1 ? 'N' : otherBase(random, letters[at]);
    const qualities = letters.map(() => (random() < 0.1 ? between(random, 1, 7) : 35));
    return { start, letters, qualities };
  }

  function asFastq({ letters, qualities }, i) {
    const marks = qualities.map((quality) => String.fromCharCode(33 + quality));
    return i % 2
      ? { bases: reverseComplement(letters), qualities: marks.reverse().join('') }
      : { bases: letters.join(''), qualities: marks.join('') };
  }

  it('counts the votes and the coverage that a loop over every base does', async () => {
    const reads = Array.from({ length: 900 }, (_, i) => {
      // A third of the reads make one deep pile.
      const length = between(random, 40, i % 40 ? 200 : 1000);
      return randomRead(i % 3 ? between(random, 0, reference.length - length) : 2000, length);
    });
    const votes = Array.from(reference, (_, i) => ({
      pos: i + 1,
      a: 0,
      c: 0,
      g: 0,
      t: 0,
      depth: 0,
    }));
    const covering = new Array(reference.length + 1).fill(0);
    for (const { start, letters, qualities } of reads) {
      for (const [i, letter] of letters.entries()) {
        covering[start + i]++;
        if (letter === 'N' || qualities[i] < LEAST_QUALITY) continue;
        votes[start + i][letter.toLowerCase()]++;
        votes[start + i].depth++;
      }
    }
    const changes = covering
      .map((depth, pos) => ({ pos, depth: covering[pos - 1] ?? 0, next_depth: depth }))
      .filter((row) => row.depth !== row.next_depth);

    const index = await indexOf(folder, { c: reference });
    const { rows, meanDepth } = await queryReads(folder, index, reads.map(asFastq));
    assert.deepEqual(
      await rows('SELECT pos, a, c, g, t, depth FROM consensus ORDER BY pos'),
      votes,
    );
    assert.deepEqual(
      await rows('SELECT pos, depth, next_depth FROM coverage ORDER BY pos'),
      changes,
    );
    assert.equal(meanDepth, votes.reduce((sum, { depth }) => sum + depth, 0) / reference.length);
  });
});
