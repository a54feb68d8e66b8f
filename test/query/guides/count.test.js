import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { buildIndex, count, info, sql } from '../../../dist/api.js';
import { gini } from '../../../dist/query/guides/tally.js';
import { refuse, succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import {
  fastq,
  interleavedFastq,
  pairedFastq,
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
} from '../../support/simulate.js';

describe('count', () => {
  const folder = useFolder();
  const random = seededRandom(3);
  const guides = Array.from({ length: 40 }, () => randomBases(random, 20));
  const SCAFFOLD = 'GTTTTAGAGCTAGAAATAGC';
  const stagger = (i) => 'TTGTGGAAAGGACGAAACACCG'.slice(0, [10, 11, 14][i % 3]);
  /** Guide `g` has `g` exact reads. */
  const inserts = guides.flatMap((guide, g) => new Array(g).fill(guide));
  const reads = inserts.map((guide, i) => stagger(i) + guide + SCAFFOLD);
  const truth = guides.map((_, g) => g);
  let library;
  before(
    () =>
      (library = folder.write(
        guides.map((guide, g) => `g${g}\t${guide}\tgene${g >> 2}\n`).join(''),
      )),
  );

  async function run(sample, options = {}) {
    const db = folder.fresh('.sqlite');
    const summary = await count({
      library,
      samples: [{ name: 's', ...sample }],
      db,
      threads: 1,
      ...options,
    });
    const rows = (query) => sql({ db, query });
    const counts = (await rows('SELECT count FROM guide_counts')).map((row) => row.count);
    const [{ mate, forward, reverse }] = summary.samples[0].layouts;
    return {
      ...summary.samples[0],
      warnings: summary.warnings,
      rows,
      counts,
      layout: [mate, forward, reverse],
    };
  }
  const runReads = (list, options) => run({ reads: folder.write(fastq(list)) }, options);

  it('counts SAM that holds both pairs and single reads', async () => {
    const record = (i, flag, bases) => `r${i}\t${flag}\t*\t0\t0\t*\t*\t0\t0\t${bases}\t*\n`;
    const records = reads.map((read, i) =>
      i % 4
        ? record(i, 77, SCAFFOLD + SCAFFOLD) + record(i, 141, read)
        : record(i, 16, reverseComplement(read)),
    );
    assert.deepEqual((await run({ reads: folder.write(records.join('')) })).counts, truth);
  });

  it('finds staggered offsets, and stores counts by guide and gene', async () => {
    const { counts, layout, rows, zeroGuides, warnings } = await runReads(reads);
    assert.deepEqual(
      [counts, layout, zeroGuides, warnings],
      [truth, [undefined, [10, 11, 14], []], 1, []],
    );
    assert.deepEqual(await rows("SELECT count, guides FROM gene_counts WHERE gene = 'gene1'"), [
      { count: 22, guides: 4 },
    ]);
  });

  it('finds reversed guides, and guides in both directions', async () => {
    assert.deepEqual((await runReads(reads.map(reverseComplement))).layout, [undefined, [], [20]]);
    const mixed = await runReads(reads.map((read, i) => (i % 2 ? read : reverseComplement(read))));
    assert.deepEqual([mixed.counts, mixed.layout], [truth, [undefined, [10, 11, 14], [20]]]);
  });

  it('finds the mate that holds the guide, and counts a pair once', async () => {
    const pairs = reads.map((read) => [randomBases(random, 40), read]);
    const [first, second] = pairedFastq(pairs).map((text) => folder.write(text));
    for (const sample of [
      { reads: first, mates: second },
      { reads: folder.write(interleavedFastq(pairs)) },
    ]) {
      const { counts, layout } = await run(sample);
      assert.deepEqual([counts, layout], [truth, [2, [10, 11, 14], []]]);
    }
  });

  it('finds the offset when a failed cycle leaves no guide exact', async () => {
    const { counts, layout, warnings } = await runReads(
      inserts.map((guide) => `ACN${guide.slice(1)}${SCAFFOLD}`),
    );
    assert.deepEqual([counts, layout], [truth, [undefined, [2], []]]);
    assert.match(warnings[0], /mostly inexact, such as g39 \(0 of 39 exact\)/);
  });

  it('sorts reads by distance, and lists the commonest unmatched', async () => {
    const junk = 'C'.repeat(25);
    const list = [
      guides[0],
      substitute(guides[0], 3),
      substitute(guides[1], 3, 15),
      substitute(guides[1], 1, 8, 15),
      junk,
      junk,
      'ACGT',
      '',
    ];
    const { rows } = await runReads(list, { offsets: [0] });
    const [qc] = await rows(
      'SELECT reads, exact, one_edit, two_edits, three_edits, ambiguous, unmatched FROM screen_qc',
    );
    assert.deepEqual(Object.values(qc), [8, 1, 1, 1, 1, 0, 4]);
    assert.deepEqual(
      (await rows('SELECT count, exact, fuzzy FROM guide_counts LIMIT 2')).map(Object.values),
      [
        [2, 1, 1],
        [2, 0, 2],
      ],
    );
    assert.deepEqual((await rows('SELECT sequence, count FROM unmatched')).map(Object.values), [
      ['C'.repeat(20), 2],
      ['ACGT', 1],
    ]);
  });

  it('says why nothing may match', async () => {
    const { matched, warnings } = await runReads(reads, { offsets: [30] });
    assert.equal(matched, 0);
    assert.match(warnings[0], /no read matches a guide.*--offset is wrong/);
  });

  it('gives the same counts from an index, on more threads, and by MinHash for exact reads', async () => {
    const output = folder.fresh();
    await buildIndex({ input: library, output });
    const { kind, guides: indexed, genes, embedding } = await info(output);
    assert.deepEqual([kind, indexed, genes, embedding], ['guides', 40, 10, 'absolute']);
    const many = Array.from({ length: 25 }, () => reads).flat();
    for (const options of [
      { library: output, threads: 3 },
      { library: output, search: 'lsh' },
      { search: 'lsh' },
    ]) {
      assert.deepEqual(
        (await runReads(many, options)).counts,
        truth.map((each) => 25 * each),
      );
    }
  });

  it('finds most reads with one substitution by MinHash', async () => {
    const { matched } = await runReads(
      inserts.map((guide, i) => substitute(guide, i % 20)),
      { search: 'lsh', offsets: [0] },
    );
    assert.ok(matched > 0.85 * inserts.length, `${matched} of ${inserts.length}`);
  });

  it('takes samples and lanes from the command line, and stores all or none', () => {
    const [a, b] = [reads, inserts].map((list) => folder.write(fastq(list)));
    const db = folder.fresh('.sqlite');
    refuse(['count', library, a, folder.write('@r\nACGT\n'), '--db', db], 1, /truncated/);
    refuse(['count', library, a, b, '--samples', 'x', '--db', db], 2, /--mates/);
    refuse(['count', library, a, '--max-distance', '4', '--db', db], 2, /from 0 to 3/);
    assert.equal(existsSync(db), false);
    const { stderr } = succeed(['count', library, a, `${a},${b}`, '--samples', 'x,y', '--db', db]);
    assert.match(stderr, /forward at offset 10,11,14 in .*\n.*forward at offset 0 in /);
    const table = succeed([
      'sql',
      'SELECT sample, matched FROM samples',
      '--db',
      db,
      '--format',
      'csv',
    ]).stdout;
    assert.equal(table, 'sample,matched\nx,780\ny,1560\n');
  });

  it('has a Gini index of 0 for even counts and 1 for a single guide', () => {
    assert.ok(Math.abs(gini(Float64Array.of(5, 5, 5, 5))) < 1e-12);
    assert.equal(gini(Float64Array.of(0, 0, 0, 9)), 1);
  });
});
