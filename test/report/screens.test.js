import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { count, enrich, exportResults, report } from '../../dist/api.js';
import { useFolder } from '../support/folder.js';
import { tsv } from '../support/screen-counts.js';
import { fastq, randomBases, seededRandom } from '../support/simulate.js';
import Database from '../support/sqlite.js';
import { contentsOf, panelsOf } from './fixtures.js';

describe('the report on screens', () => {
  const folder = useFolder();
  const random = seededRandom(49);
  const guides = Array.from({ length: 200 }, (_, i) => [
    `g${i}`,
    randomBases(random, 20),
    `gene${i >> 2}`,
  ]);
  const counts = {
    early: guides.map(() => 10 + Math.floor(30 * random())),
    late: guides.map((_, i) => (i % 100 < 49 ? 0 : Math.ceil(60 * random() ** 3))),
    alien: guides.map(() => 0),
  };
  const reportOn = async (db) =>
    contentsOf((await report({ db, output: folder.fresh('.html') })).output);
  let db, contents;
  const titled = (wanted) => panelsOf(contents).filter(({ title }) => title === wanted);

  before(async () => {
    db = folder.fresh('.sqlite');
    const readsOf = (own) => guides.flatMap(([, bases], i) => Array(own[i]).fill(bases));
    counts.alien[0] = 1;
    const samples = Object.entries(counts).map(([name, own]) => {
      const strangers = Array.from({ length: 20 }, () => randomBases(random, 20));
      return { name, reads: folder.write(fastq([...readsOf(own), ...strangers])) };
    });
    const library = folder.write(tsv([['sgRNA', 'sequence', 'gene'], ...guides]));
    await count({ library, samples, db, threads: 1 });
    for (const treatment of ['late', 'alien'])
      await enrich({ control: ['early'], treatment: [treatment], comparison: treatment, db });
    const design = folder.write(
      tsv([
        ['sample', 'baseline', 'time'],
        ['late', 1, 1],
        ['early', 1, 0],
      ]),
    );
    await enrich({ design, comparison: 'course', db });
    contents = await reportOn(db);
  });

  it('gives each bin of the histogram its true share, 49% at zero', () => {
    const { names, starts, shares } = titled('Reads for each guide')[0].figure;
    assert.equal(shares[names.indexOf('late')][0], 49);
    for (const [i, name] of names.entries()) {
      const within = (bin) => counts[name].filter((n) => n >= starts[bin] && n < starts[bin + 1]);
      assert.deepEqual(
        shares[i],
        shares[i].map((_, bin) => within(bin).length / 2),
      );
      assert.equal(
        shares[i].reduce((a, b) => a + b),
        100,
      );
    }
  });

  it('gives a gene its guides in every sample, comparison and design', () => {
    const tables = [...titled('Reads for each gene'), ...titled('Genes')];
    const all = tables.map(({ figure }) => figure.guides);
    assert.deepEqual(
      all.map(({ samples }) => samples.join()),
      ['alien,early,late', 'early,alien', 'early,late', 'late,early'],
    );
    for (const { samples, genes } of all)
      assert.deepEqual(
        new Map(genes).get('gene20').map((row) => row.slice(0, samples.length + 1)),
        [80, 81, 82, 83].map((i) => [`g${i}`, ...samples.map((name) => counts[name][i])]),
      );
  });

  it('doubts a comparison with a sample that failed', () => {
    const verdict = contents.verdicts.find(
      ({ name, chapter }) => name === 'alien' && chapter === 'Hits',
    );
    assert.ok(verdict.concerns.includes('Its sample alien failed.'));
  });

  it('exports the same zeros for MultiQC', async () => {
    const output = folder.fresh('.json');
    await exportResults({ db, kind: 'qc', sample: 'late', output });
    const { data } = JSON.parse(readFileSync(output, 'utf8'));
    assert.deepEqual([Object.keys(data), data.late.zero_guides_percent], [['late'], 49]);
  });

  it('takes format 1, and knows its controls by their name', async () => {
    const fixture = new URL('../fixtures/format-1/results.sqlite.gz', import.meta.url);
    const old = folder.write(gunzipSync(readFileSync(fixture)));
    const hitsOf = async () =>
      (await reportOn(old)).verdicts.find(({ chapter }) => chapter === 'Hits').found;
    const database = new Database(old);
    const rename = database.prepare(
      'UPDATE gene_test SET gene = ?, neg_fdr = 0, neg_p = 0 WHERE neg_rank = 1',
    );
    rename.run('TOP1');
    assert.match(await hitsOf(), /most depleted: TOP1/);
    rename.run('NonTargeting');
    assert.doesNotMatch(await hitsOf(), /NonTargeting/);
    database.close();
  });
});
