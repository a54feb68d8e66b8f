import assert from 'node:assert/strict';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryFiles, queryPairs, queryReads } from '../../support/samples.js';
import {
  matesOf,
  pairedFastq,
  randomBases,
  seededRandom,
  substitute,
  tile,
} from '../../support/simulate.js';

describe('duplicates', () => {
  const folder = useFolder();
  const genome = randomBases(seededRandom(41), 6000);
  const distinct = Array.from({ length: 500 }, (_, i) =>
    matesOf(genome, 10 * i, 10 * i + 300 + (i % 50), 100),
  );
  let index;
  before(async () => (index = await indexOf(folder, { genome })));

  it('are found by both unclipped ends, whichever mate is first, and do not vote', async () => {
    const mutant = substitute(genome, 2050);
    const copy = matesOf(mutant, 2000, 2300, 100);
    const clipped = [substitute(copy[0], 0, 1, 2, 3), copy[1].slice(0, 90)];
    const copies = [...new Array(20).fill(copy), copy.toReversed(), clipped];
    const kept = await queryPairs(folder, index, [...distinct, ...copies]);
    const marked = await queryPairs(
      folder,
      index,
      [...distinct, ...copies, matesOf(genome, 2000, 2301, 100)],
      { duplicates: 'auto' },
    );
    const rowsOf = async ({ rows }) => (await rows('SELECT * FROM variants')).length;
    assert.deepEqual(
      [kept.duplicates, await rowsOf(kept), marked.duplicates, await rowsOf(marked)],
      [0, 1, 2 * copies.length, 0],
    );
  });

  it('are found across lanes, but not across libraries', async () => {
    const [reads, mates] = pairedFastq(distinct).map((text) => [
      folder.write(text),
      folder.write(text),
    ]);
    const run = async (readGroups) =>
      (await queryFiles(folder, { index, reads, mates, duplicates: 'mark', readGroups }))
        .duplicates;
    assert.deepEqual([await run(), await run(['ID:a,LB:x', 'ID:b,LB:y'])], [1000, 0]);
  });

  it('are left alone in amplicons and deep single reads', async () => {
    const amplicons = [0, 1000, 2000].flatMap((start) =>
      new Array(30).fill(matesOf(genome, start, start + 250, 100)),
    );
    const deep = [0, 1, 2].flatMap(() => tile(genome, 100, 1));
    for (const result of [
      await queryPairs(folder, index, amplicons, { ploidy: 2 }),
      await queryReads(folder, index, deep, { ploidy: 2 }),
    ]) {
      assert.equal(result.duplicates, 0);
      assert.match(result.warnings.join(), /duplicates were not marked/);
    }
    assert.equal(
      (await queryReads(folder, index, deep, { duplicates: 'mark' })).duplicates,
      (2 * deep.length) / 3,
    );
  });
});
