import assert from 'node:assert/strict';
import { cigarText } from '../../dist/seq/cigar.js';
import { ACCURATE_SCORES, NOISY_SCORES } from '../../dist/seq/long-scores.js';
import { assertSpells, scoreOfCigar } from '../support/long-mapper.js';
import { loadParts } from '../support/parts.js';
import { between, randomBases, scramble, seededRandom } from '../support/simulate.js';

/** Gotoh's recurrence within a band. Returns the last row's scores, by the reference's bases taken. */
function gotoh(read, reference, [low, high], { mismatch, gapOpen }) {
  const newRow = () => new Float64Array(read.length + high + 1).fill(-Infinity);
  let [above, insertedAbove] = [newRow(), newRow()];
  for (let row = 0; row <= read.length; row++) {
    const [best, inserted] = [newRow(), newRow()];
    let deleted = -Infinity;
    for (let column = Math.max(0, row + low); column <= row + high; column++) {
      inserted[column] = Math.max(insertedAbove[column], above[column] - gapOpen) - 2;
      const isSame = read[row - 1] === reference[column - 1] && read[row - 1] !== 'N';
      const matched = column > 0 ? above[column - 1] + (isSame ? 2 : -mismatch) : -Infinity;
      best[column] = row + column === 0 ? 0 : Math.max(matched, inserted[column], deleted);
      deleted = Math.max(deleted, best[column] - gapOpen) - 2;
    }
    [above, insertedAbove] = [best, inserted];
  }
  return above;
}

describe('global band', () => {
  let parts;

  before(() => {
    parts = loadParts();
    parts.allocateMatrix();
  });

  function fill(read, reference, [low, high], scores) {
    parts.useLongScores(scores.mismatch, scores.gapOpen);
    parts.fillBand(parts.bases(read), read.length, parts.bases(reference), low, high);
  }

  function trace(diagonal, most) {
    const count = parts.traceBand(diagonal, most);
    return cigarText(Array.from({ length: count }, (_, i) => parts.tracedOp(i)));
  }

  /** The kernel widens a band to whole vectors, so these are the bands that it takes as they are. */
  function randomBand(random) {
    const width = 16 * between(random, 1, 5);
    const low = -2 * between(random, 0, width / 2 - 1);
    return [low, low + width - 1];
  }

  it("has Gotoh's scores, and traces a path that earns them", () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 200; trial++) {
      const scores = trial % 2 ? NOISY_SCORES : ACCURATE_SCORES;
      const plain = randomBases(random, 300);
      const source = trial % 5 ? plain : plain.replaceAll('G', 'A').replaceAll('T', 'A');
      const start = source.slice(0, between(random, 1, 150));
      const read = scramble(random, start, between(random, 0, 25), between(random, 1, 12));
      const reference = scramble(random, source, 2) + plain;
      const band = randomBand(random);
      const expected = gotoh(read, reference, band, scores);
      fill(read, reference, band, scores);
      const low = Math.max(band[0], -read.length);
      for (let diagonal = low; diagonal <= band[1]; diagonal++)
        assert.equal(parts.lastScore(diagonal), expected[read.length + diagonal]);

      const diagonal = between(random, low, band[1]);
      const whole = trace(diagonal, read.length);
      assertSpells(whole, read, reference.slice(0, read.length + diagonal));
      assert.equal(scoreOfCigar(whole, scores), expected[read.length + diagonal]);

      const most = between(random, 0, read.length);
      const head = trace(diagonal, most);
      const [rows, columns] = [parts.tracedRows.value, parts.tracedColumns.value];
      assert.ok(rows <= most && whole.startsWith(head.replace(/\d+\D$/, '')));
      assertSpells(head, read.slice(0, rows), reference.slice(0, columns));
      assert.equal(scoreOfCigar(head, scores), parts.tracedScore.value);
    }
  });

  it('holds the best and the worst scores of its largest band', () => {
    const [rows, band] = [3400, [-512, 511]];
    fill('A'.repeat(rows), 'A'.repeat(rows + 512), band, ACCURATE_SCORES);
    assert.deepEqual([parts.lastScore(0), trace(0, rows)], [2 * rows, `${rows}=`]);
    const [read, reference] = ['A'.repeat(rows), 'C'.repeat(rows + 511)];
    fill(read, reference, band, ACCURATE_SCORES);
    const worst = trace(511, rows);
    assertSpells(worst, read, reference);
    assert.equal(scoreOfCigar(worst, ACCURATE_SCORES), parts.lastScore(511));
  });
});
