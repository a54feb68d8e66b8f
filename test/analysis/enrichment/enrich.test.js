import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { enrich, sql } from '../../../dist/api.js';
import { refuse, succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { simulateCounts, tsv } from '../../support/screen-counts.js';

const DESIGNS = {
  replicates: { c1: 300, c2: 150, t1: 600, t2: 300, t3: 200 },
  'no replicates': { c: 300, t: 700 },
};
const number = ({ gene }) => Number(gene.slice(1));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

describe('enrich', () => {
  const folder = useFolder();

  async function compare(rows, options = {}) {
    const [control, treatment] = ['c', 't'].map((side) =>
      rows[0].filter((name) => name[0] === side),
    );
    const { db = folder.fresh('.sqlite') } = options;
    const counts = folder.write(tsv(rows));
    const summary = await enrich({ counts, control, treatment, db, ...options });
    return { ...summary, db, tests: await sql({ db, query: 'SELECT * FROM gene_tests' }) };
  }

  for (const [design, depths] of Object.entries(DESIGNS)) {
    it(`is calibrated when no gene has an effect, with ${design}`, async () => {
      const rows = simulateCounts({ seed: 3, genes: 4000, depths, guides: (i) => 2 + (i % 7) });
      const { tests, depleted, enriched } = await compare(rows);
      for (const column of ['neg_p', 'pos_p']) {
        for (const level of [0.01, 0.05, 0.2]) {
          const called = tests.filter((test) => test[column] <= level).length;
          assert.ok(Math.abs(called - 4000 * level) < 3 * Math.sqrt(4000 * level), `${called}`);
        }
      }
      assert.ok(depleted + enriched <= 2);
    });

    it(`finds planted genes of which one guide fails, with ${design}`, async () => {
      const fold = (i, j) => (j === 0 || i >= 100 ? 1 : i < 50 ? 1 / 4 : 4);
      const { tests } = await compare(simulateCounts({ seed: 4, genes: 2000, depths, fold }));
      for (const [side, group, lfc] of [
        ['neg', 0, -2],
        ['pos', 1, 2],
      ]) {
        const called = tests.filter((test) => test[`${side}_fdr`] <= 0.05);
        const right = called.filter((test) => Math.floor(number(test) / 50) === group);
        assert.ok(
          right.length >= 48 && called.length - right.length <= 6,
          `${right.length} of ${called.length}`,
        );
        assert.ok(Math.abs(mean(right.map((test) => test.lfc)) - lfc) < 0.3);
      }
    });
  }

  it('scales by totals, with a warning, when few guides survive', async () => {
    const fold = (i) => (i < 10 ? 50 : 0.001);
    const rows = simulateCounts({ seed: 5, genes: 500, depths: { c: 100, t: 100 }, fold });
    const { tests, normalisation, warnings } = await compare(rows);
    assert.deepEqual([normalisation, warnings.length], ['total', 1]);
    const called = tests.filter((test) => test.pos_fdr <= 0.05).map(number);
    assert.deepEqual(called.sort(), [...Array(10).keys()]);
  });

  it('warns by name of a hit with far more guides than other genes', async () => {
    const guides = (i) => (i === 0 ? 400 : 4);
    const run = (fold) =>
      compare(simulateCounts({ seed: 7, genes: 1000, depths: DESIGNS.replicates, fold, guides }));
    const { tests, warnings } = await run((i) => [1.3, 8][i] ?? 1);
    assert.ok(tests.filter((test) => number(test) < 2).every((test) => test.pos_fdr <= 0.05));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /"g0" is a hit with 400 guides/);
    assert.deepEqual((await run(() => 1)).warnings, []);
  });

  it('scales by control guides when most genes drop out', async () => {
    const fold = (i) => (i === 0 ? 1 : 1 / 4);
    const guides = (i) => (i === 0 ? 100 : 4);
    const rows = simulateCounts({ seed: 6, genes: 200, depths: DESIGNS.replicates, fold, guides });
    const shift = async (table, options) =>
      Math.round(mean((await compare(table, options)).tests.map(({ lfc }) => lfc))) + 0;
    const ids = rows.slice(1, 101).map(([id]) => `${id}\r\n`);
    const named = rows.map((row) => row.with(1, row[1] === 'g0' ? 'control' : row[1]));
    assert.equal(await shift(rows), 0);
    assert.equal(await shift(named, { normalise: 'control' }), -2);
    assert.equal(await shift(rows, { controlGuides: folder.write(ids.join('')) }), -2);
    assert.equal(await shift(rows, { controlGuides: folder.write('g0') }), -2);
    await assert.rejects(shift(rows, { normalise: 'control' }), /`controlGuides`/);
    await assert.rejects(shift(rows, { controlGuides: folder.write('x') }), /no line names/);
  });

  const SMALL = [
    ['sgRNA', 'gene', 'c', 't', 'empty'],
    ['a1', 'A', 1, 5, 0],
    ['a2', 'A', 0, 6, 0],
    ['b1', 'B', 9, 3, 0],
    ['z1', 'Z', 0, 0, 0],
  ];

  it("tests a gene's reads against the others, and keeps a gene with none", async () => {
    const [a, , z] = (await compare(SMALL)).tests;
    assert.deepEqual([a.control_reads, a.treatment_reads, a.pos_rank], [1, 11, 1]);
    assert.deepEqual(
      [a.fisher_p.toFixed(8), a.fisher_fdr.toFixed(8)],
      ['0.00275946', '0.00413918'],
    );
    assert.deepEqual([z.guides, z.lfc, z.fisher_p, z.neg_p, z.pos_p], [0, 0, 1, 1, 1]);
  });

  it('records its inputs, and replaces a comparison only by force', async () => {
    const { db, tests } = await compare(SMALL);
    const [stored] = await sql({ db, query: 'SELECT * FROM comparisons' });
    assert.deepEqual([stored.comparison, stored.control], ['t_vs_c', '["c"]']);
    assert.equal(JSON.parse(stored.parameters).sizeFactors.length, 2);
    await assert.rejects(compare(SMALL, { db }), { code: 'EXISTS' });
    const failing = { db, force: true, comparison: 't_vs_c', treatment: 'empty' };
    await assert.rejects(compare(SMALL, failing), /"empty" has no reads/);
    assert.deepEqual(await sql({ db, query: 'SELECT * FROM gene_tests' }), tests);
    assert.equal((await compare(SMALL.slice(0, 4), { db, force: true })).tests.length, 2);
  });

  it('words mistakes on the command line, and stores nothing', () => {
    const db = folder.fresh();
    const start = ['enrich', '--counts', folder.write(tsv(SMALL)), '--db', db, '--control', 'c'];
    refuse([...start, '--treatment', 'x'], 1, /no sample "x"; it has "c", "t", "empty"/);
    refuse([...start, '--treatment', 't,c'], 2, /"c" is named twice/);
    refuse([...start, '--treatment', 't', '--normalise', 'mean'], 2, /--normalise must be/);
    assert.ok(!existsSync(db));
    assert.equal(JSON.parse(succeed([...start, '--treatment', 't', '--json']).stdout).genes, 3);
  });
});
