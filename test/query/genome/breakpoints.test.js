import assert from 'node:assert/strict';
import { succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryFiles, queryPairs, queryReads } from '../../support/samples.js';
import {
  fastq,
  randomBases,
  reverseComplement,
  seededRandom,
  shotgunPairs,
  tile,
} from '../../support/simulate.js';

describe('breakpoints from a query', () => {
  const folder = useFolder();
  const random = seededRandom(21);
  const REPEAT = randomBases(random, 900);
  /** Bases that keep a break at each multiple of 1000 from sliding. */
  const block = (_, i) =>
    (i % 2 ? 'G' : 'A').repeat(2) + randomBases(random, 996) + (i % 2 ? 'C' : 'A').repeat(2);
  const blocks = Array.from({ length: 20 }, block);
  const one = blocks.join('');
  const two =
    randomBases(random, 1500) +
    REPEAT +
    randomBases(random, 1500) +
    REPEAT +
    randomBases(random, 1500);
  let index;
  before(async () => (index = await indexOf(folder, { one, two })));

  async function run(first, second = two, depth = 30) {
    const pairs = [first, second].flatMap((contig) =>
      shotgunPairs(random, contig, { depth, errorRate: 0.003 }),
    );
    const result = await queryPairs(folder, index, pairs);
    const rows = await result.rows('SELECT * FROM breakpoints ORDER BY contig, pos');
    return {
      ...result,
      found: rows,
      brief: rows.map(({ contig, pos, kind }) => [contig, pos, kind]),
    };
  }
  const rounded = (brief) =>
    brief.map(([contig, pos, kind]) => [contig, 20 * Math.round(pos / 20), kind]);

  it('finds none in an unchanged genome with repeats, deep or shallow', async () => {
    for (const depth of [30, 2]) assert.deepEqual((await run(one, two, depth)).brief, []);
  });

  it('resolves a deletion to the base, in the view, the VCF and the consensus', async () => {
    const mutant = one.slice(0, 5000) + one.slice(8000);
    const { found, brief, db, rows } = await run(mutant);
    assert.deepEqual(brief, [
      ['one', 5000, 'deletion'],
      ['one', 8000, 'deletion'],
    ]);
    assert.ok(found[0].split_reads > 10 && found[0].pairs > 10 && found[0].depth > 10);
    assert.deepEqual([found[0].mate_pos, found[0].next_depth], [8000, 0]);
    assert.match(
      succeed(['export', 'vcf', '--db', db]).stdout,
      /\none\t5000\t\.\tA?C?\t<DEL>\t\d+\tPASS\tSVTYPE=DEL;END=8000;SVLEN=-3000;/,
    );
    assert.deepEqual(
      await rows(
        "SELECT min(pos) AS first, max(pos) AS last, count(*) AS n FROM consensus WHERE base = '-'",
      ),
      [{ first: 5001, last: 8000, n: 3000 }],
    );
    assert.ok(
      succeed(['export', 'fasta', '--db', db])
        .stdout.replaceAll('\n', '')
        .includes(mutant.slice(4000, 6000)),
    );
  });

  it('keeps the bases that stand in a deletion’s place', async () => {
    const mutant = `${one.slice(0, 5000)}TCTCTGT${one.slice(8000)}`;
    const { db } = await run(mutant);
    assert.ok(
      succeed(['export', 'fasta', '--db', db])
        .stdout.replaceAll('\n', '')
        .includes(mutant.slice(4000, 6000)),
    );
  });

  it('finds a deletion from short single reads', async () => {
    const { rows } = await queryReads(folder, index, [
      ...tile(one.slice(0, 5000) + one.slice(8000), 36, 1),
      ...tile(two, 36, 1),
    ]);
    assert.deepEqual((await rows('SELECT pos, kind FROM breakpoints')).map(Object.values), [
      [5000, 'deletion'],
      [8000, 'deletion'],
    ]);
  });

  it('names inversions, insertions and duplications', async () => {
    const parts = [
      one.slice(0, 2000),
      reverseComplement(one.slice(2000, 4000)),
      one.slice(4000, 7000),
      randomBases(random, 600),
    ];
    const { brief } = await run(
      [...parts, one.slice(7000, 10_000), REPEAT, one.slice(9995, 16_000), one.slice(14_000)].join(
        '',
      ),
    );
    const expected = [
      [2000, 'inversion'],
      [4000, 'inversion'],
      [7000, 'insertion'],
      [10_000, 'insertion'],
      [14_000, 'duplication'],
      [16_000, 'duplication'],
    ];
    assert.deepEqual(
      rounded(brief),
      expected.map((row) => ['one', ...row]),
    );
  });

  it('names a translocation', async () => {
    const { brief } = await run(
      one.slice(0, 6000) + two.slice(3000),
      two.slice(0, 3000) + one.slice(6000),
    );
    assert.deepEqual(
      [...new Set(rounded(brief).map(String))],
      ['one,6000,translocation', 'two,3000,translocation'],
    );
  });

  it('does not call a deletion that only half the reads have, nor missing reads alone', async () => {
    const half = await run(one.slice(0, 5000) + one.slice(8000), one);
    assert.deepEqual(half.brief, [
      ['one', 5000, 'junction'],
      ['one', 8000, 'junction'],
      ['two', 0, 'missing_coverage'],
      ['two', two.length, 'missing_coverage'],
    ]);
    const { rows } = await queryReads(
      folder,
      index,
      [one.slice(0, 5000), one.slice(8000), two].flatMap((part) => tile(part, 100, 4)),
    );
    assert.deepEqual((await rows('SELECT pos, kind FROM breakpoints')).map(Object.values), [
      [5000, 'missing_coverage'],
      [8000, 'missing_coverage'],
    ]);
    assert.deepEqual(await rows('SELECT * FROM variants'), []);
  });

  it('stores coverage equal to a count at each base, and barcodes', async () => {
    const extents = Array.from({ length: 3000 }, () =>
      Math.floor(random() * (one.length - 99)),
    ).map((start) => [start, start + 60 + (start % 41)]);
    const text = fastq(
      extents.map((extent) => one.slice(...extent)),
      (i) => `read${i}:x BX:Z:AC${i % 7}-1`,
    );
    const { rows } = await queryFiles(folder, { index, reads: folder.write(text) });
    const depths = new Array(one.length + 2).fill(0);
    for (const [start, end] of extents) for (let pos = start + 1; pos <= end; pos++) depths[pos]++;
    const expected = depths.flatMap((depth, pos) =>
      pos <= one.length && depth !== depths[pos + 1] ? [[pos, depth, depths[pos + 1]]] : [],
    );
    assert.deepEqual(
      (await rows('SELECT pos, depth, next_depth FROM coverage ORDER BY pos')).map(Object.values),
      expected,
    );
    const stored = (await rows('SELECT pos, end_pos, barcode FROM barcoded_reads')).map((row) =>
      String(Object.values(row)),
    );
    assert.deepEqual(
      stored.sort(),
      extents.map(([start, end], i) => `${start + 1},${end},AC${i % 7}-1`).sort(),
    );
  });
});
