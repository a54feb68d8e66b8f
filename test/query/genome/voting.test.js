import assert from 'node:assert/strict';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryPairs, queryReads } from '../../support/samples.js';
import {
  matesOf,
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
  tile,
} from '../../support/simulate.js';

const ADAPTER = 'AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC';

describe('voting', () => {
  const folder = useFolder();
  const random = seededRandom(2);
  const flank = () => randomBases(random, 499);
  // Position 500 is an A, the G at 1000 comes before a repeat, and 1508 is unknown.
  const reference = `${flank()}A${flank()}GCACACACT${flank()}N${flank()}`;
  let index;
  before(async () => (index = await indexOf(folder, { c: reference })));

  /** Reads with `base` at position 500, from different starts and on both strands. */
  function votes(count, base, quality = 'I') {
    return Array.from({ length: count }, (_, i) => {
      const bases = reference.slice(430 + (i % 40), 499) + base + reference.slice(500, 560);
      const qualities = 'I'.repeat(bases.length - 61) + quality + 'I'.repeat(60);
      return i % 2
        ? { bases: reverseComplement(bases), qualities: [...qualities].reverse().join('') }
        : { bases, qualities };
    });
  }

  async function vote(reads, options, pos = 500) {
    const { rows } = await queryReads(folder, index, reads, options);
    const [site] = await rows('SELECT * FROM consensus WHERE pos = ?', pos);
    const variants = await rows('SELECT * FROM variants ORDER BY pos');
    const calls = variants.map(({ pos, ref, alt, filter }) => `${pos} ${ref}>${alt} ${filter}`);
    return { site, variants, calls, rows };
  }

  it('gives a position its majority base, votes, depth and fraction', async () => {
    const { site, variants, calls } = await vote([...votes(17, 'G'), ...votes(3, 'A')]);
    const { ref, base, depth, fraction, a, c, g, t, del } = site;
    assert.deepEqual([ref, base, site.votes, depth, fraction], ['A', 'G', 17, 20, 0.85]);
    assert.deepEqual([a, c, g, t, del], [3, 0, 17, 0, 0]);
    assert.deepEqual(calls, ['500 A>G PASS']);
    assert.deepEqual([variants[0].depth, variants[0].fraction], [20, 0.85]);
  });

  it('counts poor bases for less, and the worst not at all', async () => {
    const leader = async (reads) => (await vote(reads, { minAgreement: 0 })).site.base;
    assert.equal(await leader([...votes(6, 'G', ')'), ...votes(4, 'T')]), 'T');
    assert.equal(await leader([...votes(6, 'G'), ...votes(4, 'T', ')')]), 'G');
    const { site } = await vote([...votes(9, 'G', '#'), ...votes(9, 'N'), ...votes(3, 'A')]);
    assert.deepEqual([site.base, site.depth], ['A', 3]);
  });

  it('says N, not the reference, where evidence is missing, thin or tied', async () => {
    const { rows, site } = await vote(votes(1, 'A'));
    assert.deepEqual([site.base, site.depth], ['N', 1]);
    assert.deepEqual(await rows('SELECT base, count(*) AS n FROM consensus GROUP BY base'), [
      { base: 'N', n: reference.length },
    ]);
    assert.equal((await vote(votes(1, 'A'), { minDepth: 1 })).site.base, 'A');
    assert.equal((await vote([...votes(4, 'A'), ...votes(4, 'C')])).site.base, 'N');
  });

  it('filters a variant with too few votes or too little weight', async () => {
    const thin = await vote(votes(3, 'G'), { minDepth: 5 });
    assert.deepEqual([thin.site.base, thin.calls], ['N', ['500 A>G LowDepth']]);
    const weak = await vote(votes(2, 'G', ')'));
    assert.deepEqual([weak.site.base, weak.calls], ['N', ['500 A>G LowQual']]);
  });

  it('reports a minor allele only from minFraction up', async () => {
    const reads = [...votes(90, 'A'), ...votes(10, 'C')];
    assert.deepEqual((await vote(reads)).calls, []);
    assert.deepEqual((await vote(reads, { minFraction: 0.11 })).calls, []);
    const { site, calls, variants } = await vote(reads, { minFraction: 0.1 });
    assert.deepEqual([site.base, calls, variants[0].fraction], ['A', ['500 A>C PASS'], 0.1]);
  });

  it('reports a minor allele whose share is exactly minFraction', async () => {
    const { calls } = await vote([...votes(93, 'A'), ...votes(7, 'C')], { minFraction: 0.07 });
    assert.deepEqual(calls, ['500 A>C PASS']);
  });

  it('flags a minor allele seen on one strand', async () => {
    const forward = votes(30, 'C').filter((_, i) => i % 2 === 0);
    const { calls } = await vote([...votes(100, 'A'), ...forward], { minFraction: 0.05 });
    assert.deepEqual(calls, ['500 A>C StrandBias']);
  });

  it('lets deletions and insertions vote, at the left end of a repeat', async () => {
    const withUnits = (units) =>
      tile(
        `${reference.slice(800, 1000)}${'CA'.repeat(units)}${reference.slice(1006, 1200)}`,
        100,
        5,
      );
    const deleted = await vote(withUnits(2), {}, 1001);
    assert.deepEqual([deleted.calls, deleted.site.base], [['1000 GCA>G PASS'], '-']);
    assert.equal(deleted.site.votes, deleted.site.del);
    const inserted = await vote(withUnits(5), {}, 1000);
    assert.deepEqual([inserted.calls, inserted.site.insertion], [['1000 G>GCACA PASS'], 'CACA']);
    const mixed = [...withUnits(2), ...withUnits(3), ...withUnits(3), ...withUnits(3)];
    assert.deepEqual((await vote(mixed)).calls, ['1000 GCA>G Mixed']);
    assert.deepEqual((await vote(mixed, { minFraction: 0.1 })).calls, ['1000 GCA>G PASS']);
  });

  it('tells apart two insertions of one length', async () => {
    const inserting = (bases) =>
      tile(reference.slice(800, 1000) + bases + reference.slice(1000, 1200), 100, 5);
    const reads = [...inserting('TTT'), ...inserting('TTT'), ...inserting('AAT')];
    const { calls } = await vote(reads, { minFraction: 0.1 });
    assert.deepEqual(calls.sort(), ['1000 G>GAAT PASS', '1000 G>GTTT PASS']);
  });

  it('calls a base where the reference has N', async () => {
    const { site } = await vote(tile(reference.replace('N', 'T'), 100, 10), {}, 1508);
    assert.deepEqual([site.ref, site.base, site.depth], ['N', 'T', 10]);
  });

  it('calls indels too long for any one read to afford, and makes no breakpoint of them', async () => {
    // The G at 1000 differs from the last base of each, so that is their leftmost place.
    const copied = 41 + reference.slice(1040).search(/[^G]/);
    const after = (length) => reference.slice(1000, 1000 + length);
    for (const [ref, alt] of [
      ['G', `G${randomBases(seededRandom(5), 39)}T`],
      ['G', `G${after(copied)}`],
      [`G${after(copied)}`, 'G'],
    ]) {
      const sample = reference.slice(0, 999) + alt + reference.slice(999 + ref.length, 1500);
      const { calls, rows } = await vote(tile(sample, 90, 2));
      assert.deepEqual(calls, [`1000 ${ref}>${alt} PASS`]);
      assert.deepEqual(await rows('SELECT kind FROM breakpoints'), []);
    }
  });

  it('fills a short run of N base for base, with no gaps', async () => {
    const sample = reference.slice(0, 600);
    const masked = await indexOf(folder, {
      c: sample.slice(0, 300) + 'N'.repeat(10) + sample.slice(310),
    });
    const { rows } = await queryReads(folder, masked, tile(sample, 150, 5));
    assert.deepEqual(
      await rows('SELECT pos, ref, alt FROM variants ORDER BY pos'),
      [...sample.slice(300, 310)].map((alt, i) => ({ pos: 301 + i, ref: 'N', alt })),
    );
  });

  it('keeps adapters and bad tails from voting', async () => {
    const insert = reference.slice(200, 270);
    const wrong = [...reference.slice(270, 300)].map((base) => substitute(base, 0)).join('');
    const tail = {
      bases: insert + reference.slice(270, 300),
      qualities: 'I'.repeat(70).padEnd(100, '#'),
    };
    for (const read of [
      insert + ADAPTER,
      reverseComplement(insert) + ADAPTER,
      insert + wrong,
      tail,
    ]) {
      const { calls, rows } = await vote(new Array(10).fill(read));
      const [{ first, last }] = await rows(
        'SELECT min(pos) AS first, max(pos) AS last FROM consensus WHERE depth > 0',
      );
      assert.deepEqual(calls, []);
      // An adapter's first bases may match by chance.
      assert.ok(Math.abs(first - 201) <= 2 && Math.abs(last - 270) <= 2, `${first} to ${last}`);
    }
  });

  it('counts overlapping mates once, also when they read into the adapter', async () => {
    for (const size of [200, 150, 101, 100, 70]) {
      const pair = matesOf(reference, 200, 200 + size, Math.min(size, 100)).map((bases) =>
        (bases + ADAPTER).slice(0, 100),
      );
      const pairs = Array.from({ length: 6 }, (_, i) => (i % 2 ? pair : pair.toReversed()));
      const { rows } = await queryPairs(folder, index, pairs);
      const query = 'SELECT DISTINCT depth FROM consensus WHERE pos BETWEEN 201 AND ?';
      assert.deepEqual(await rows(query, 200 + size), [{ depth: 6 }], `fragments of ${size}`);
    }
  });

  it('hears the good mate where the overlapping one is poor', async () => {
    const [first, second] = matesOf(substitute(reference, 499), 430, 570, 100);
    const poor = (bases) => ({ bases, qualities: '#'.repeat(100) });
    const pairs = [
      [poor(first), second],
      [first, poor(second)],
    ];
    const { rows } = await queryPairs(folder, index, [...pairs, ...pairs]);
    assert.deepEqual(await rows('SELECT base, depth FROM consensus WHERE pos = 500'), [
      { base: 'T', depth: 4 },
    ]);
  });
});
