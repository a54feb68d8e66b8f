import assert from 'node:assert/strict';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryPairs, queryReads } from '../../support/samples.js';
import {
  between,
  matesOf,
  randomBases,
  reverseComplement,
  seededRandom,
  shotgunPairs,
  substitute,
} from '../../support/simulate.js';

const keepMatches = true;

/** Every place where the read lies with fewest mismatches, found by trying them all. */
function bestPlaces(contigs, read) {
  let [places, least] = [[], 5];
  for (const [contig, text] of Object.entries(contigs)) {
    for (const [strand, bases] of Object.entries({ '+': read, '-': reverseComplement(read) })) {
      for (let start = 0; start + bases.length <= text.length; start++) {
        let wrong = 0;
        for (let i = 0; i < bases.length && wrong <= least; i++)
          if (bases[i] !== text[start + i]) wrong++;
        if (wrong < least) [places, least] = [[], wrong];
        if (wrong === least) places.push(`${contig} ${start + 1} ${strand} ${wrong}`);
      }
    }
  }
  return places.sort();
}

const placeOf = ({ contig, pos, strand, distance }) => `${contig} ${pos} ${strand} ${distance}`;

describe('mapping', () => {
  const folder = useFolder();
  const random = seededRandom(1);
  const spacer = () => randomBases(random, 1000);
  const [repeat, family, unit] = [200, 150, 37].map((length) => randomBases(random, length));
  const unique = randomBases(random, 6000);
  const contigs = {
    unique,
    // The repeat starts at 1001 and 2201; its copy in `other` is reversed, and starts at 1001.
    twice: spacer() + repeat + spacer() + repeat + spacer(),
    other: spacer() + reverseComplement(repeat) + spacer() + unit.repeat(8) + spacer(),
    family: Array.from({ length: 24 }, (_, i) =>
      substitute(randomBases(random, 50) + family, i % 3 ? -1 : 60 + 5 * i),
    ).join(''),
    near: substitute(unique.slice(5500, 5800), 150),
  };
  let index;
  before(async () => (index = await indexOf(folder, contigs)));

  async function matchesOf(reads, options) {
    const { rows } = await queryReads(folder, index, reads, { keepMatches, ...options });
    return rows('SELECT * FROM matches ORDER BY read_index, contig, pos');
  }

  it('places reads of every length from 30 to 300, on both strands', async () => {
    const expected = [];
    const reads = Array.from({ length: 542 }, (_, i) => {
      const [length, start] = [30 + (i >> 1), between(random, 0, 5000)];
      const wrong = length < 60 ? [] : [between(random, 10, length - 10)];
      const bases = substitute(unique.slice(start, start + length), ...wrong);
      expected.push(`${i} unique ${start + 1} ${'+-'[i % 2]} ${wrong.length} ${length}M`);
      return i % 2 ? reverseComplement(bases) : bases;
    });
    const found = (await matchesOf(reads)).map((m) => `${m.read_index} ${placeOf(m)} ${m.cigar}`);
    assert.deepEqual(found, expected);
  });

  it('leaves out foreign, unknown, tiny and empty reads, but counts them', async () => {
    const foreign = Array.from({ length: 200 }, () => randomBases(random, 100));
    const reads = [...foreign, 'N'.repeat(100), 'ACGT', '', unique.slice(0, 100)];
    const found = await matchesOf(reads);
    assert.deepEqual(
      found.map((match) => match.read_index),
      [203],
    );
  });

  it('places nearly all pairs that differ at one base in ten, among foreign ones', async () => {
    const own = seededRandom(2);
    const strain = substitute(unique, ...[...unique].flatMap((_, i) => (own() < 0.1 ? i : [])));
    const starts = Array.from({ length: 300 }, () => between(own, 0, 5000));
    const fragments = starts.flatMap((at) => [strain.slice(at, at + 400), randomBases(own, 400)]);
    const pairs = fragments.map((bases) => [
      bases.slice(0, 150),
      reverseComplement(bases.slice(250)),
    ]);
    const { rows } = await queryPairs(folder, index, pairs, { keepMatches });
    const found = await rows('SELECT * FROM matches');
    for (const { read_index: pair, contig, pos } of found)
      assert.ok(contig === 'unique' && Math.abs(pos - starts[pair / 2] - 200) < 210);
    assert.ok(found.length >= 0.98 * 2 * starts.length, `${found.length} reads`);
  });

  it("clips what hangs over a contig's ends", async () => {
    const overhang = randomBases(random, 30);
    const found = await matchesOf([overhang + unique.slice(0, 70), unique.slice(-70) + overhang]);
    assert.deepEqual(
      found.map(({ pos, cigar }) => `${pos} ${cigar}`),
      ['1 30S70M', '5931 70M30S'],
    );
  });

  it('knows every place tied at the best distance, as brute force does', async () => {
    const sources = [repeat, family, unit.repeat(4)];
    const reads = Array.from({ length: 45 }, (_, i) => {
      const start = between(random, 0, 40);
      const bases = substitute(sources[i % 3].slice(start, start + 100), i % 2 ? 47 : -1);
      return i % 5 ? bases : reverseComplement(bases);
    });
    const matches = await matchesOf(reads);
    for (const [i, read] of reads.entries()) {
      const own = matches.filter((match) => match.read_index === i);
      assert.deepEqual(own.map(placeOf).sort(), bestPlaces(contigs, read));
      assert.equal(own.filter(({ chosen }) => chosen).length, 1);
    }
  });

  it('gives a mapping quality that falls as a rival comes nearer', async () => {
    const reads = [unique.slice(100, 200), unique.slice(5600, 5700), repeat.slice(0, 100)];
    const [alone, rivalled, tied] = (await matchesOf(reads)).filter(({ chosen }) => chosen);
    assert.deepEqual([alone.mapq, rivalled.contig, tied.mapq], [60, 'unique', 0]);
    assert.ok(rivalled.mapq >= 10 && rivalled.mapq <= 30, `quality ${rivalled.mapq}`);
  });

  it('spreads tied reads over their places, or with ties "all" votes at each', async () => {
    const depths = async (ties) => {
      const reads = new Array(90).fill(repeat.slice(50, 150));
      const { rows, matched } = await queryReads(folder, index, reads, { ties });
      assert.equal(matched, 90);
      const found = await rows('SELECT depth FROM consensus WHERE pos IN (1100, 2300) AND depth');
      return found.map(({ depth }) => depth);
    };
    const [a, b, c] = await depths('one');
    assert.ok(a + b + c === 90 && Math.min(a, b, c) >= 15, `depths ${[a, b, c]}`);
    assert.deepEqual(await depths('all'), [90, 90, 90]);
  });

  describe('of pairs', () => {
    /** The matches of these pairs' second mates, among enough others to learn insert sizes. */
    async function secondMates(pairs) {
      const others = shotgunPairs(random, unique, { depth: 10 });
      const { rows } = await queryPairs(folder, index, [...pairs, ...others], { keepMatches });
      const query = 'SELECT * FROM matches WHERE mate = 2 AND read_index < ? ORDER BY read_index';
      return rows(query, pairs.length);
    }

    it('lets a mate break a tie', async () => {
      const ends = [1150, 2350, 1180, 2380];
      const found = await secondMates(
        ends.map((end) => matesOf(contigs.twice, end - 350, end, 100)),
      );
      assert.deepEqual(
        found.map(placeOf),
        ends.map((end) => `twice ${end - 99} - 0`),
      );
      assert.ok(found.every(({ mapq }) => mapq >= 20));
    });

    it('rescues a mate that has no intact shingle', async () => {
      const [first, second] = matesOf(unique, 2000, 2350, 100);
      const worn = substitute(second, ...Array.from({ length: 10 }, (_, i) => 9 + 9 * i));
      assert.deepEqual(await matchesOf([worn]), []);
      assert.deepEqual((await secondMates([[first, worn]])).map(placeOf), ['unique 2251 - 10']);
    });

    it('keeps mates that lie on different contigs', async () => {
      const pair = [unique.slice(300, 400), contigs.twice.slice(300, 400)];
      assert.deepEqual((await secondMates([pair])).map(placeOf), ['twice 301 + 0']);
    });
  });
});
