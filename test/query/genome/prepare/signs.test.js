import assert from 'node:assert/strict';
import { gatherSigns, spellRead } from '../../../support/region.js';
import { between, randomBases, seededRandom } from '../../../support/simulate.js';

/** The items with each key, in the order in which the keys first appear. */
function groupsOf(items, keyOf) {
  const keys = [...new Set(items.map(keyOf))];
  return keys.map((key) => items.filter((item) => keyOf(item) === key));
}

function majorityOf(spellings) {
  return Array.from(spellings[0], (_, i) => {
    const votes = [...'ACGT'].map((base) => spellings.filter((each) => each[i] === base).length);
    return Math.max(...votes) === 0 ? 'N' : 'ACGT'[votes.indexOf(Math.max(...votes))];
  }).join('');
}

function slowIndels(gaps) {
  return groupsOf(gaps, ({ anchor, length }) => `${anchor} ${length}`)
    .filter((alike) => alike.length >= 2)
    .sort(([a], [b]) => a.anchor - b.anchor || a.length - b.length)
    .flatMap((alike) => {
      const common = groupsOf(alike, ({ inserted }) => inserted)
        .filter((same) => !same[0].inserted.includes('N'))
        .filter((same) => same.length >= Math.max(2, 0.1 * alike.length))
        .sort((a, b) => b.length - a.length);
      return (common.length >= 2 ? common : [alike]).map((copies) => ({
        ...copies[0],
        inserted: majorityOf(copies.map(({ inserted }) => inserted)),
        reads: copies.length,
      }));
    });
}

/** For reads so few that three clips within ten bases are always a pile. */
function slowPiles(clips, side) {
  const piles = [];
  for (let left = clips.toSorted((a, b) => a.pos - b.pos); left.length > 0;) {
    const near = left.filter(({ pos }) => pos <= left[0].pos + 10);
    const longestClip = Math.max(...near.map(({ length }) => length));
    if (near.length >= 3)
      piles.push({ from: near[0].pos, to: near.at(-1).pos, side, reads: near.length, longestClip });
    left = left.slice(near.length >= 3 ? near.length : 1);
  }
  return piles;
}

describe("a region's reads", () => {
  const random = seededRandom(71);
  const reference = randomBases(random, 500);

  it('give the indels that grouping their gaps by hand does', () => {
    let split = 0;
    for (const count of [0, 10, 40, 100, 400]) {
      const gaps = Array.from({ length: count }, () => {
        const length = [-2, -1, 1, 2, 3][between(random, 0, 4)];
        const letter = () => 'AACCGTN'[between(random, 0, 6)];
        const inserted = Array.from({ length: Math.max(0, length) }, letter).join('');
        return { anchor: between(random, 100, 102), length, inserted };
      });
      const reads = gaps.map(({ anchor, length, inserted }) => {
        const cigar = `${anchor - 69}M${Math.abs(length)}${length > 0 ? 'I' : 'D'}30M`;
        return spellRead(reference, 70, cigar, { extra: inserted });
      });
      const expected = slowIndels(gaps);
      assert.deepEqual(gatherSigns(reference, reads).indels, expected);
      split +=
        expected.length - groupsOf(expected, (each) => `${each.anchor} ${each.length}`).length;
    }
    assert.ok(split > 0, 'some insertions have had two spellings');
  });

  it('give the piles that grouping their clips by hand does', () => {
    for (const count of [20, 50, 90]) {
      const spans = Array.from({ length: count }, () => ({
        start: between(random, 20, 300),
        span: between(random, 30, 60),
        left: between(random, 1, 20),
        right: between(random, 1, 20),
        mapq: random() < 0.2 ? 0 : 60,
      }));
      const reads = spans.map(({ start, span, left, right, mapq }) =>
        spellRead(reference, start, `${left}S${span}M${right}S`, {
          extra: randomBases(random, 40),
          mapq,
        }),
      );
      const confident = spans.filter(({ mapq }) => mapq > 0);
      const rights = confident.map((each) => ({ pos: each.start + each.span, length: each.right }));
      const lefts = confident.map((each) => ({ pos: each.start, length: each.left }));
      const expected = [...slowPiles(rights, 1), ...slowPiles(lefts, -1)];
      assert.deepEqual(gatherSigns(reference, reads).piles, expected);
      assert.ok(count < 50 || expected.length > 0);
    }
  });
});
