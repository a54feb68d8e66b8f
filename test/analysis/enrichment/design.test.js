import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { GuideRegression } from '../../../dist/analysis/enrichment/design/regression.js';
import { enrich, exportResults, report, sql, verify } from '../../../dist/api.js';
import { succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { simulateCounts, tsv } from '../../support/screen-counts.js';
import { seededRandom } from '../../support/simulate.js';
import { assertUniform } from '../../support/uniform.js';

const table = (text) => text.replaceAll(' ', '\t').replaceAll(';', '\n');
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const numberOf = ({ gene }) => Number(gene.slice(1));

const ALONE = 'Samples baseline drug;c1 1 0;t1 1 1';
const REPLICATED = `${ALONE};c2 1 0;t2 1 1`;
const DEPTHS = { c1: 300, c2: 500, t1: 200, t2: 400 };

/** A fold change that depletes this share of the guides, whatever their gene. */
function offTargets(share) {
  const random = seededRandom(7);
  const folds = Array.from({ length: 8000 }, () => (random() < share ? 0.05 : 1));
  return (i, j) => folds[4 * i + j];
}

describe('enrich with a design', () => {
  const folder = useFolder();
  const countsOf = (screen) =>
    folder.write(tsv(simulateCounts({ seed: 1, depths: DEPTHS, ...screen })));

  async function fit(counts, design, options) {
    const db = folder.fresh('.sqlite');
    const summary = await enrich({ db, counts, design: folder.write(table(design)), ...options });
    const rows = await sql({ db, query: 'SELECT * FROM gene_effects' });
    return { db, summary, rows: rows.sort((a, b) => numberOf(a) - numberOf(b)) };
  }

  const firstGenes = (count) =>
    folder.write(Array.from({ length: count }, (_, i) => `g${i}\n`).join(''));

  it('finds the coefficients that make the counts most likely, zeros included', () => {
    const random = seededRandom(1);
    const rows = [0, 0.5, 1, 0.5, 1].map((time, s) => [1, time, s < 3 ? 0 : time]);
    const sizes = [1, 0.2, 3, 1, 2];
    for (let trial = 0; trial < 300; trial++) {
      const counts = sizes.map(() => Float64Array.of(Math.floor(10 ** (6 * random() - 1))));
      const dispersion = 10 ** (-4 * random());
      const logLikelihood = (coefficients) =>
        rows.reduce((sum, row, s) => {
          const mu = sizes[s] * Math.exp(row.reduce((eta, x, j) => eta + x * coefficients[j], 0));
          const count = counts[s][0] + sizes[s] / 2;
          return (
            sum + count * Math.log(mu) - (count + 1 / dispersion) * Math.log1p(dispersion * mu)
          );
        }, 0);
      const regression = new GuideRegression(rows, counts, sizes);
      regression.fit(0, dispersion);
      const best = [...regression.coefficients];
      for (const j of best.keys())
        for (const step of [-0.002, 0.002])
          assert.ok(logLikelihood(best) > logLikelihood(best.with(j, best[j] + step)), `${counts}`);
    }
  });

  for (const [what, design, screen] of [
    ['replicates', REPLICATED, {}],
    ['no replicates', ALONE, {}],
    ['few reads', REPLICATED, { depths: { c1: 8, c2: 20, t1: 5, t2: 12 } }],
    ['1 to 12 guides a gene', REPLICATED, { guides: (i) => 1 + (i % 12) }],
    ['off-target guides', REPLICATED, { fold: offTargets(0.04) }],
    ['a column for the pair', 'Samples B drug;c1 0 0;t1 0 1;c2 1 0;t2 1 1', { pairNoise: 0.6 }],
  ]) {
    it(`gives uniform p-values with no effect and ${what}`, async () => {
      const { rows } = await fit(countsOf({ genes: 2000, ...screen }), design);
      const genes = rows.filter(({ condition }) => condition === 'drug');
      assertUniform(
        what,
        genes.map(({ p }) => p),
      );
      assert.ok(genes.filter(({ fdr }) => fdr < 0.05).length <= 1);
    });
  }

  for (const design of [REPLICATED, ALONE]) {
    it(`measures planted effects within their errors, from ${design.split(';').length - 1} samples`, async () => {
      const truth = (i) => (i < 100 ? -2 : i < 200 ? 1.5 : 0);
      const { rows } = await fit(countsOf({ genes: 2000, fold: (i) => 2 ** truth(i) }), design);
      const [planted, others] = [rows.slice(0, 200), rows.slice(200)];
      assert.ok(Math.abs(mean(planted.map(({ effect }, i) => effect / truth(i))) - 1) < 0.04);
      const covered = mean(
        rows.map(({ effect, se }, i) => +(Math.abs(effect - truth(i)) < 1.96 * se)),
      );
      assert.ok(covered > 0.93 && covered < 0.99, `${covered} of intervals hold the truth`);
      assert.ok(planted.filter(({ fdr }) => fdr < 0.05).length >= 195);
      assert.ok(others.filter(({ fdr }) => fdr < 0.05).length <= 20);
      assertUniform(
        'other genes',
        others.map(({ p }) => p),
      );
    });
  }

  it('tells a drug from growth in a time course, in the units of the design', async () => {
    const hours = { day0: 0, v1: 100, v2: 200, d1: 100, d2: 200 };
    const depths = Object.fromEntries(Object.keys(hours).map((sample) => [sample, 4000]));
    const [headings, ...guides] = simulateCounts({ seed: 2, genes: 500, depths, noise: 0.1 });
    const slopes = { g0: [-0.01, 0], g1: [0, 0.01], g2: [-0.01, 0.01] };
    const columns = Object.entries(hours).map(([sample, time]) => [
      time,
      sample[0] === 'd' ? time : 0,
    ]);
    const rows = guides.map(([guide, gene, ...counts]) => {
      const [growth, drug] = slopes[gene] ?? [0, 0];
      const folds = columns.map(([time, treated]) => 2 ** (growth * time + drug * treated));
      return [guide, gene, ...counts.map((count, s) => Math.round(count * folds[s]))];
    });
    const design = [
      ['Samples', 'growth', 'drug'],
      ...Object.keys(hours).map((sample, s) => [sample, ...columns[s]]),
    ];
    const found = await fit(folder.write(tsv([headings, ...rows])), tsv(design));
    for (const { gene, condition, effect, fdr } of found.rows.filter(({ gene }) => slopes[gene])) {
      const truth = slopes[gene][condition === 'growth' ? 0 : 1];
      assert.ok(Math.abs(effect - truth) < 0.0015, `${gene} ${condition}: ${effect}`);
      assert.equal(fdr < 0.05, truth !== 0);
    }
  });

  it('makes no hit of one runaway guide, and widens the error where guides disagree', async () => {
    const folds = [
      [200, 1, 1, 1],
      [0, 0, 0, 0],
      [1 / 30, 1 / 8, 1 / 2, 1],
      [1 / 4, 1 / 4, 1 / 4, 1 / 4],
    ];
    const counts = countsOf({ genes: 1000, fold: (i, j) => folds[i]?.[j] ?? 1 });
    const [runaway, lost, mixed, even] = (await fit(counts, REPLICATED)).rows;
    assert.ok(runaway.fdr > 0.2 && Math.abs(runaway.effect) < 0.5);
    assert.ok(lost.fdr < 1e-4 && lost.effect < -7);
    assert.ok(mixed.se > 3 * even.se);
  });

  it('judges a focused library against its controls, which are never hits', async () => {
    const counts = countsOf({ genes: 400, fold: (i) => (i >= 200 || i === 0 ? 0.4 : 1) });
    const { rows } = await fit(counts, REPLICATED, {
      null: 'controls',
      controlGuides: firstGenes(100),
    });
    assert.ok(rows.slice(0, 100).every((row) => row.is_control === 1 && row.fdr === 1));
    assertUniform(
      'other genes',
      rows.slice(100, 200).map(({ p }) => p),
    );
    assert.ok(rows.slice(200).filter(({ fdr, z }) => fdr < 0.05 && z < 0).length >= 195);
  });

  it('is printed, exported, reported and verified, and leaves a gene without reads unknown', async () => {
    const rows = simulateCounts({
      seed: 3,
      genes: 200,
      depths: DEPTHS,
      fold: (i) => (i ? 1 : 0.1),
    });
    const counts = folder.write(tsv([...rows, ['silent_1', 'silent', 0, 0, 0, 0]]));
    const [db, output] = [folder.fresh('.sqlite'), folder.fresh('.tsv')];
    const design = folder.write(
      table('Samples baseline drug B;c1 1 0 0;t1 1 1 0;c2 1 0 1;t2 1 1 1'),
    );
    const { stdout, stderr } = succeed([
      'enrich',
      '--counts',
      counts,
      '--design',
      design,
      '--db',
      db,
    ]);
    assert.match(stdout + stderr, /drug +1 depleted and 0 enriched/);
    const exported = async (options) => {
      await exportResults({ db, kind: 'genes', output, ...options });
      return readFileSync(output, 'utf8')
        .trim()
        .split('\n')
        .map((line) => line.split('\t'));
    };
    const [ours, theirs] = [await exported(), await exported({ mageck: true })];
    assert.deepEqual([ours.length, ours[1].slice(0, 3)], [403, ['drug', 'g0', '4']]);
    assert.deepEqual(ours.find((row) => row[1] === 'silent').slice(2), [
      '0',
      '',
      '',
      '0',
      '1',
      '1',
    ]);
    assert.deepEqual([theirs.length, theirs[0][2], theirs[0][8]], [202, 'drug|beta', 'B|beta']);
    assert.ok(Math.abs(theirs[1][2] - Math.log(0.1)) < 0.3);
    await assert.rejects(exported({ kind: 'guides' }), /is of a design/);
    assert.deepEqual((await verify(db)).problems, []);
    const { verdicts } = await report({ db, output: folder.fresh('.html') });
    assert.deepEqual(
      verdicts.map(({ status }) => status),
      ['good'],
    );
  });

  it("reads a design as R writes it, and one that lacks the baseline's column", async () => {
    const counts = countsOf({ genes: 30 });
    const effects = async (design) => (await fit(counts, design)).rows.map(({ effect }) => effect);
    for (const design of ['"(Intercept)" "drug";"c1" 1 0;"t1" 1 1', 'sample,drug;c1,0;t1,1'])
      assert.deepEqual(await effects(design), await effects(ALONE));
  });

  for (const [design, message, options] of [
    [`${ALONE};t9 1 1`, /has no sample "t9"; it has "c1"/],
    [`${ALONE};t1 1 1`, /line 4, column 1: sample "t1" is also on line 3/],
    [`${ALONE};t2 1`, /line 4, column 3: is empty/],
    [`${ALONE};t2 1 1 1`, /line 4: has 4 cells/],
    ['c1 1 0;t1 1 1', /names no conditions/],
    ['Samples baseline;c1 1;t1 1', /no condition besides/],
    ['Samples baseline drug;c1 1 0', /fewer than two samples/],
    ['Samples group;c1 dmso;t1 drug', /"dmso" is not a number; .*give each condition/],
    ['Samples a a;c1 0 0;t1 1 0;t2 0 1', /a second column is named "a"/],
    ['Samples baseline drug;c1 1 0;t1 0 1', /must be 1 for every sample, but is not for "t1"/],
    ['Samples a b;c1 0 0;t1 1 0', /"b" is the same in every sample/],
    ['Samples dmso drug;c1 1 0;t1 0 1', /"drug" follows from the baseline and "dmso"/],
    ['Samples a b c;c1 0 0 0;c2 1 0 0;t1 0 1 2;t2 1 1 2', /"c" follows from "b", so/],
    [ALONE, /takes no `control`/, { control: 'c1' }],
  ]) {
    it(`refuses with ${message}`, () =>
      assert.rejects(fit(countsOf({ genes: 5 }), design, options), message));
  }
});
