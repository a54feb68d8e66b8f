import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { breakpoints, network, report, sql } from '../../dist/api.js';
import { refuse } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { tsv } from '../support/screen-counts.js';
import { contentsOf, MARKUP, MOLECULES, panelsOf, storeEveryKind } from './fixtures.js';

describe('report', () => {
  const folder = useFolder();
  let db, counts, output, contents;
  const titled = (wanted, all = contents) => panelsOf(all).filter(({ title }) => title === wanted);
  const reportOn = async (db) =>
    contentsOf((await report({ db, output: folder.fresh('.html') })).output);

  before(async () => {
    ({ db, counts } = await storeEveryKind(folder));
    ({ output } = await report({ db, output: folder.fresh('.html') }));
    contents = contentsOf(output);
  });

  it('puts the failed sample first, and says what the others found', () => {
    const [first, ...others] = contents.verdicts;
    assert.deepEqual([first.name, first.status], [`alien${MARKUP}`, 'failed']);
    assert.deepEqual(new Set(others.map(({ status }) => status)), new Set(['good']));
    const found = others.map((verdict) => verdict.found).join('\n');
    for (const finding of [
      /^12 passing variants/m,
      /depleted: gene0</,
      /2 breakpoints/,
      /are hub</,
    ])
      assert.match(found, finding);
  });

  it('keeps names out of the markup, and carries the licences', () => {
    const html = readFileSync(output, 'utf8');
    assert.ok(!html.includes('<img') && !html.includes('<!--'));
    assert.equal(html.match(/<\/script/gi).length, 2);
    assert.match(html, /@observablehq\/plot\nCopyright/);
  });

  it('shows SQL that runs, and gives the rows shown', async () => {
    const statements = [...contents.sql, ...panelsOf(contents).flatMap((panel) => panel.sql)];
    for (const query of new Set(statements)) await sql({ db, query });
    const [{ figure, sql: shown }] = titled('Variants');
    assert.equal(figure.rows.length, 12);
    assert.deepEqual((await sql({ db, query: shown[0] })).map(Object.values), figure.rows);
  });

  it('counts the planted SNPs between samples', async () => {
    const [{ figure }] = titled('Distances between samples');
    assert.deepEqual(figure.values[0], [0, 0, 12]);
    const [query] = titled('Distances between samples')[0].sql;
    assert.deepEqual(await sql({ db, query: query.replaceAll("'alien<", "'b<") }), [
      { distance: 12 },
    ]);
  });

  it('draws the depth of evenly tiled reads', () => {
    const [{ bins, variants }] = titled('Depth along each contig')[0].figure.tracks;
    assert.equal(
      variants.reduce((a, b) => a + b),
      12,
    );
    for (const [from, to, depth] of bins) if (from >= 100 && to <= 2900) assert.equal(depth, 20);
  });

  it('bins the molecules as a count for each base does', () => {
    const { panels } = contents.chapters.find(({ title }) => title === 'Assemblies').pages[0];
    const tracks = panels.flatMap(({ figure }) => figure.tracks ?? []);
    assert.equal(tracks.length, 3);
    for (const [from, to, depth] of tracks.flatMap(({ bins }) => bins)) {
      let bases = 0;
      for (let at = from; at < to; at++)
        bases += MOLECULES.filter(([start, end]) => start <= at && at < end).length;
      assert.ok(Math.abs(depth - bases / (to - from)) < 0.001, `${from} to ${to}`);
    }
  });

  it('correlates the log counts', () => {
    const [x, y] = counts.map((sample) => sample.map((count) => Math.log(count + 1)));
    const spread = (a, b) =>
      a.flatMap((_, i) => a.map((_, j) => (a[i] - a[j]) * (b[i] - b[j]))).reduce((s, t) => s + t);
    const r = spread(x, y) / Math.sqrt(spread(x, x) * spread(y, y));
    assert.ok(Math.abs(titled('Replicate correlation')[0].figure.values[0][1] - r) < 0.001);
  });

  it('caps samples, contigs and edges, and says so', async () => {
    const db = folder.fresh('.sqlite');
    const extents = folder.write(tsv(Array.from({ length: 2000 }, (_, i) => [`c${i}`, 0, 50])));
    await breakpoints({ extents, depthCutoff: 1, db });
    const edges = folder.write(tsv(Array.from({ length: 100 }, (_, i) => ['hub', `g${i}`, i + 1])));
    for (let i = 0; i < 26; i++) await network({ import: [edges], sample: `net${i}`, db });
    const many = await reportOn(db);
    assert.equal(many.verdicts.length, 27);
    assert.match(many.chapters[1].note, /Showing 24 of 26/);
    assert.match(titled('Depth along each contig', many)[0].note, /Showing 24 of 2,000/);
    const [{ note, figure }] = titled('Edges', many);
    assert.match(note, /Showing \d+ of 100/);
    assert.deepEqual(figure.rows[0], ['hub', 'g99', 100]);
  });

  it('takes an empty database', async () => {
    const { verdicts, chapters } = await reportOn(folder.write(''));
    assert.deepEqual([verdicts, chapters], [[], []]);
  });

  it('refuses a missing database, and to write over its own', () => {
    refuse(['report', '--db', folder.fresh(), '-o', folder.fresh()], 1, /file\d+/);
    refuse(['report', '--db', db, '-o', db], 2, /is the database itself/);
  });
});
