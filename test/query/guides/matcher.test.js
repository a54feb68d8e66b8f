import assert from 'node:assert/strict';
import { buildIndex } from '../../../dist/api.js';
import { loadLibrary } from '../../../dist/query/guides/library.js';
import { Matcher } from '../../../dist/query/guides/matcher.js';
import { AMBIGUOUS, UNMATCHED } from '../../../dist/query/guides/outcome.js';
import { encodeBases } from '../../../dist/seq/bases.js';
import { useFolder } from '../../support/folder.js';
import {
  between,
  randomBases,
  reverseComplement,
  scramble,
  seededRandom,
} from '../../support/simulate.js';
import { flankedVerdicts, prefixDistance, verdict } from './brute-force.js';

function makeGuides(random, shortest, longest) {
  const guides = new Set();
  while (guides.size < 30) {
    const plain = randomBases(random, between(random, shortest, longest));
    const guide = random() < 0.3 ? plain.replaceAll(/[CG]/g, 'A') : plain;
    const twin = scramble(random, guide, between(random, 1, 3)).replaceAll('N', 'C');
    for (const each of [guide, twin])
      if (each.length >= shortest && each.length <= longest) guides.add(each);
  }
  return [...guides];
}

function makeRead(random, guides, { forward, reverse }) {
  const pick = (list) => list[between(random, 0, list.length - 1)];
  const flipped = reverse.length > 0 && (forward.length === 0 || random() < 0.5);
  const guide = scramble(random, pick(guides), between(random, 0, 4));
  const offset = Math.max(0, pick(flipped ? reverse : forward) + pick([0, 0, 0, 0, -1, 1, 2]));
  const read =
    randomBases(random, offset) +
    (flipped ? reverseComplement(guide) : guide) +
    randomBases(random, 6);
  const cut = random() < 0.2 ? read.slice(0, between(random, offset + 10, read.length)) : read;
  return cut.replace(/./g, (base) => (random() < 0.01 ? 'N' : base));
}

function match(matcher, reads) {
  const offsets = [0];
  for (const { length } of reads) offsets.push(offsets.at(-1) + length);
  const bases = encodeBases(reads.join('') + 'T'.repeat(16));
  const file = { count: reads.length, bases, offsets: Int32Array.from(offsets) };
  return Array.from(matcher.match({ file, first: 0, step: 1, count: reads.length }), (outcome) => {
    if (outcome === UNMATCHED) return 'unmatched';
    return outcome === AMBIGUOUS ? 'ambiguous' : { guide: outcome >> 2, distance: outcome & 3 };
  });
}

describe('the guide matcher', () => {
  const folder = useFolder();
  const cases = [
    [20, 20, { forward: [0], reverse: [] }],
    [20, 20, { forward: [22, 23, 25, 30], reverse: [] }],
    [17, 32, { forward: [1, 2, 40], reverse: [] }],
    [17, 21, { forward: [], reverse: [0, 5] }],
    [18, 24, { forward: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 300], reverse: [2, 900] }],
    [30, 32, { forward: [3], reverse: [31, 32] }],
  ];
  for (const [seed, [shortest, longest, layout]] of cases.entries()) {
    it(`equals brute force, read for read: ${shortest} to ${longest} bases at ${JSON.stringify(layout)}`, async () => {
      const random = seededRandom(seed);
      const guides = makeGuides(random, shortest, longest);
      let library = folder.write(
        guides.map((guide, i) => `g${i},${guide},gene${i >> 1}\n`).join(''),
      );
      if (seed % 2 === 0) await buildIndex({ input: library, output: (library = folder.fresh()) });
      const { tables } = await loadLibrary({ library });
      const matchers = [0, 1, 2, 3].map((maxDistance) => new Matcher(tables, maxDistance));
      for (const matcher of matchers) matcher.use(layout);
      const seen = new Set();
      const reads = Array.from({ length: 600 }, () => makeRead(random, guides, layout));
      const outcomes = matchers.map((matcher) => match(matcher, reads));
      for (const [i, read] of reads.entries()) {
        const distances = guides.map((guide) =>
          Math.min(
            ...layout.forward.map((offset) => prefixDistance(guide, read, offset)),
            ...layout.reverse.map((offset) =>
              prefixDistance(reverseComplement(guide), read, offset),
            ),
          ),
        );
        for (const [most, found] of outcomes.entries())
          assert.deepEqual(found[i], verdict(distances, most), read);
        seen.add(verdict(distances, 3).distance ?? verdict(distances, 3));
      }
      assert.deepEqual([...seen].sort(), [0, 1, 2, 3, 'ambiguous', 'unmatched']);
    });
  }
});

describe('the guide matcher, between flanks', () => {
  const folder = useFolder();
  const U6 = { before: 'ACGAAACACC', after: 'GTTTTAGAGC', optionalG: true };
  const cases = [
    [20, 20, [12, 13, 15, 20], [], { before: 'CGAAACACCG', after: 'GTTTTAGAGC' }],
    [17, 22, [10, 11], [], U6],
    [18, 21, [0, 1, 4], [3, 14], U6],
    [17, 32, [], [11, 12, 30], U6],
    [19, 20, [0], [], { before: '', after: 'GTTTTAGAGC' }],
    [20, 23, [5, 6, 7], [6], { before: 'CCG', after: 'GT' }],
    [20, 20, [9, 11], [], { before: 'TTGTAGAT', after: '' }],
  ];

  /** Guides tiled along a few short targets, so that many are shifts of others or lie inside them. */
  function tiledGuides(random, shortest, longest) {
    const guides = [0, 1, 2].flatMap((target) => {
      const plain = randomBases(random, longest + 5);
      const bases = target === 0 ? plain.replaceAll(/[AC]/g, 'G') : plain;
      return Array.from({ length: 8 }, () => {
        const from = between(random, 0, 5);
        return bases.slice(from, from + between(random, shortest, longest));
      });
    });
    return [...new Set(guides)];
  }

  function flankedRead(random, guides, { forward, reverse, flanks }) {
    const pick = (list) => list[between(random, 0, list.length - 1)];
    const damage = (bases) =>
      bases.length > 6
        ? scramble(random, bases, pick([0, 0, 0, 1, 1, 2, 5]))
        : random() < 0.2
          ? randomBases(random, bases.length)
          : bases;
    const flipped = reverse.length > 0 && (forward.length === 0 || random() < 0.5);
    const optional = flanks.optionalG && random() < 0.5 ? 'G' : '';
    const parts = [flanks.before + optional, pick(guides), flanks.after].map(damage);
    const [left, guide, right] = flipped ? parts.map(reverseComplement).reverse() : parts;
    const offset = Math.max(0, pick(flipped ? reverse : forward) + pick([0, 0, 0, 0, 0, -1, 1, 2]));
    const lead = randomBases(random, offset) + left;
    const tail = (right + randomBases(random, 20)).slice(0, pick([0, 1, 3, 6, 12, 30]));
    const read = lead.slice(lead.length - offset) + guide + tail;
    return read.replace(/./g, (base) => (random() < 0.005 ? 'N' : base));
  }

  for (const [seed, [shortest, longest, forward, reverse, flanks]] of cases.entries()) {
    const layout = { forward, reverse, flanks };
    it(`equals brute force, read for read: ${shortest} to ${longest} bases at ${JSON.stringify(layout)}`, async () => {
      const random = seededRandom(seed);
      const guides = tiledGuides(random, shortest, longest);
      const library = folder.write(
        guides.map((guide, i) => `g${i},${guide},gene${i >> 1}\n`).join(''),
      );
      const { tables } = await loadLibrary({ library });
      const reads = Array.from({ length: 300 }, () => flankedRead(random, guides, layout));
      const outcomes = [0, 1, 2, 3].map((maxDistance) => {
        const matcher = new Matcher(tables, maxDistance);
        matcher.use(layout);
        return match(matcher, reads);
      });
      const seen = new Set();
      for (const [i, read] of reads.entries()) {
        const expected = flankedVerdicts(guides, read, layout);
        assert.deepEqual(
          outcomes.map((found) => found[i]),
          expected,
          read,
        );
        seen.add(expected[3].distance ?? expected[3]);
      }
      assert.deepEqual([...seen].sort(), [0, 1, 2, 3, 'ambiguous', 'unmatched']);
    });
  }
});
