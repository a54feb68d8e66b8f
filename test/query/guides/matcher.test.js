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
import { prefixDistance, verdict } from './brute-force.js';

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
