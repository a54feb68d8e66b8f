import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { enrich, sql } from '../../dist/api.js';
import { readRows } from '../../tools/bench/count-table.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scoreGenes } from '../../tools/bench/score-genes.ts';
import { useFolder } from '../support/folder.js';
import { tsv } from '../support/screen-counts.js';
import { seededRandom } from '../support/simulate.js';
import { assertUniform, assertUniformTests } from '../support/uniform.js';
import { atLeast, atMost } from './targets.js';

const PLASMID = 'Brunello_plasmid';
const REPLICATES = [1, 2, 3].map((n) => `Brunello_HT29-rep${n}`);
const ht29 = () => dataFile('screen/brunello/ht29-counts.tsv.gz');
const selumetinib = () => dataFile('screen/selumetinib/counts.tsv.gz');

/** How many of the authors' resistance genes are `enriched`, and of their sensitising genes `depleted`. */
function countDrugGenes(enriched, depleted) {
  const list = readFileSync(dataFile('screen/selumetinib/high-confidence-genes.csv'), 'utf8');
  const rows = list
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return [enriched, depleted].flatMap((hits, i) => rows.filter((row) => hits.includes(row[1 + i])))
    .length;
}

describe('pairs, designs, controls and small genes on real screens', () => {
  const folder = useFolder();

  async function compare(options) {
    const db = folder.fresh('.sqlite');
    const summary = await enrich({ db, ...options });
    const select = (query) => sql({ db, query });
    const genes = await select('SELECT *, neg_rank AS rank, neg_fdr AS fdr FROM gene_tests');
    return { ...summary, genes, guides: () => select('SELECT neg_p, pos_p FROM guide_tests') };
  }

  /** The genes in the last condition of a design, whose rows are samples and their values. */
  async function fitDesign(counts, rows, options) {
    const db = folder.fresh('.sqlite');
    const names = rows[0].slice(1).map((_, k) => `c${k}`);
    await enrich({
      db,
      counts,
      design: folder.write(tsv([['Samples', ...names], ...rows])),
      ...options,
    });
    const query = 'SELECT *, effect AS rank FROM gene_effects WHERE condition = ?';
    return sql({ db, query, parameters: [names.at(-1)] });
  }

  it('rank the genes of HT-29 by a design nearly as mageck2 mle does', async () => {
    const genes = await fitDesign(ht29(), [[PLASMID, 0], ...REPLICATES.map((name) => [name, 1])]);
    const found = scoreGenes(genes.map((gene) => (gene.z < 0 ? gene : { ...gene, fdr: 1 })));
    atLeast('AUROC, where mle has 0.9922', found.auroc, 0.9915);
    atLeast('essential genes', found.essential, 550);
    atMost('nonessential genes', found.nonessential, 8);
  });

  function cutHt29(keep) {
    const [headings, ...rows] = readRows(ht29());
    return folder.write(tsv([headings, ...rows.filter(([, gene]) => keep(gene))]));
  }

  // The last column is what `mageck2 test` calls on the same table.
  for (const [places, replicates, mageck] of [
    [[0, 1], 3, 12],
    [[2, 3], 3, 16],
    [[2, 3], 1, 8],
  ]) {
    it(`call essential genes by guides ${places} of each, with ${replicates} of the replicates`, async () => {
      const seen = new Map();
      const counts = cutHt29((gene) =>
        places.includes(seen.set(gene, (seen.get(gene) ?? -1) + 1).get(gene)),
      );
      const treatment = REPLICATES.slice(0, replicates);
      const found = scoreGenes((await compare({ counts, control: PLASMID, treatment })).genes);
      atLeast(`essential genes, of which MAGeCK calls ${mageck}`, found.essential, 200);
      atMost('nonessential genes', found.nonessential, 5);
    });
  }

  for (const seed of [1, 2, 3]) {
    it(`call the essential half of a focused library against controls, draw ${seed}`, async () => {
      const random = seededRandom(seed);
      const screened = new Set(readRows(ht29()).map(([, gene]) => gene));
      const [essential, nonessential] = ['essential', 'nonessential'].map((list) =>
        readRows(dataFile(`screen/brunello/${list}-genes.txt`))
          .filter(([gene]) => screened.has(gene))
          .map(([gene]) => [random(), gene])
          .sort(([a], [b]) => a - b)
          .slice(0, 300)
          .map(([, gene]) => gene),
      );
      const kept = new Set([...essential, ...nonessential]);
      const { genes } = await compare({
        counts: cutHt29((gene) => kept.has(gene)),
        control: PLASMID,
        treatment: REPLICATES,
        null: 'controls',
        controlGuides: folder.write(nonessential.slice(200).join('\n')),
      });
      const found = scoreGenes(genes);
      atLeast('essential genes of 300', found.essential, 270);
      atMost('nonessential genes of 200', found.nonessential, 15);
    });
  }

  for (const against of ['library', 'controls']) {
    it(`find the selumetinib genes in pairs against the ${against}, and no control`, async () => {
      const samples = { control: ['V_uA', 'V_uB'], treatment: ['V_sA', 'V_sB'] };
      const { genes } = await compare({
        counts: selumetinib(),
        ...samples,
        paired: true,
        null: against,
      });
      const hits = (side) =>
        genes.filter((gene) => gene[`${side}_fdr`] < 0.05).map(({ gene }) => gene);
      atLeast("the authors' genes", countDrugGenes(hits('pos'), hits('neg')), 11);
      assert.doesNotMatch([hits('neg'), hits('pos')].join(), /INTERGENIC/);
    });

    it(`find the selumetinib genes by a design against the ${against}, and none between replicates`, async () => {
      const samples = ['V_uA', 'V_uB', 'V_sA', 'V_sB'];
      const design = [['pV', 0, 0], ...samples.map((name) => [name, 1, +name.includes('s')])];
      const genes = await fitDesign(selumetinib(), design, { null: against });
      const hits = (sign) =>
        genes.filter(({ effect, fdr }) => sign * effect > 0 && fdr < 0.05).map(({ gene }) => gene);
      atLeast("the authors' genes", countDrugGenes(hits(1), hits(-1)), 11);
      assert.doesNotMatch([hits(1), hits(-1)].join(), /INTERGENIC/);
      const same = await fitDesign(
        selumetinib(),
        [
          ['V_uA', 0],
          ['V_uB', 1],
        ],
        { null: against },
      );
      assertUniform(
        'replicates',
        same.map(({ p }) => p),
      );
    });

    for (const [name, counts, samples] of [
      ['HT-29', ht29, { control: REPLICATES[0], treatment: REPLICATES.slice(1) }],
      ['selumetinib', selumetinib, { control: 'V_uA', treatment: 'V_uB' }],
      [
        'selumetinib, paired',
        selumetinib,
        { control: ['V_uA', 'P_uA'], treatment: ['V_uB', 'P_uB'], paired: true },
      ],
    ]) {
      it(`give uniform p-values between replicates of ${name}, against the ${against}`, async () => {
        const found = await compare({ counts: counts(), ...samples, null: against });
        assertUniformTests('genes', found.genes, { over: 1.3 });
        // Real counts have more outliers than a negative binomial.
        assertUniformTests('guides', await found.guides(), { over: 1.6 });
        atMost('genes at FDR 0.05', found.depleted + found.enriched, 2);
      });
    }
  }
});
