import assert from 'node:assert/strict';
import { enrich, sql } from '../../../dist/api.js';
import { refuse, succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { normal, simulateCounts, tsv } from '../../support/screen-counts.js';
import { seededRandom } from '../../support/simulate.js';
import { assertUniformTests } from '../../support/uniform.js';

const SINGLE = { c1: 300, t1: 500 };
const TWO_PAIRS = { c1: 300, c2: 150, t1: 600, t2: 300 };
const THREE_PAIRS = { c1: 300, c2: 150, c3: 80, t1: 600, t2: 300, t3: 200 };
const number = ({ gene }) => Number(gene.slice(1));

describe('enrich', () => {
  const folder = useFolder();

  /** With `controls`, that many of the first genes are listed as controls. */
  async function compare(simulation, { controls, ...options } = {}) {
    const rows = simulateCounts(simulation);
    const [control, treatment] = ['c', 't'].map((side) =>
      rows[0].filter((name) => name[0] === side),
    );
    const listed = Array.from({ length: controls ?? 0 }, (_, i) => `g${i}\n`).join('');
    const controlGuides = controls && folder.write(listed);
    const db = folder.fresh('.sqlite');
    const counts = folder.write(tsv(rows));
    const summary = await enrich({ counts, control, treatment, controlGuides, db, ...options });
    const select = (query) => sql({ db, query });
    const genes = await select('SELECT * FROM gene_tests WHERE NOT is_control');
    return {
      ...summary,
      genes,
      guides: await select('SELECT * FROM guide_tests'),
      hits: genes.filter((gene) => gene.neg_fdr < 0.05).map(number),
      codes: (await select('SELECT code FROM warnings')).map(({ code }) => code),
    };
  }

  function assertFinds({ hits }, isPlanted, least) {
    const right = hits.filter(isPlanted).length;
    assert.ok(right >= least && right >= 0.9 * hits.length, `${right} of ${hits.length}`);
  }

  describe('of guides', () => {
    for (const depths of [SINGLE, THREE_PAIRS]) {
      it(`is calibrated with ${Object.keys(depths)}`, async () => {
        const { guides } = await compare({ seed: 1, genes: 2000, depths });
        assertUniformTests('guides', guides, { over: 1.15 });
        assert.ok(guides.filter(({ fdr }) => fdr < 0.05).length <= 2);
      });
    }
  });

  describe('with two guides a gene', () => {
    const twoGuides = { seed: 2, genes: 5000, depths: TWO_PAIRS, guides: () => 2 };

    it('finds hits that crowd the top ranks', async () => {
      const found = await compare({ ...twoGuides, fold: (i) => (i < 300 ? 1 / 5 : 1) });
      assertFinds(found, (i) => i < 300, 270);
    });

    it('stays calibrated when single guides are toxic', async () => {
      const random = seededRandom(3);
      const found = await compare({ ...twoGuides, fold: () => (random() < 0.05 ? 1 / 5 : 1) });
      assertUniformTests('genes', found.genes);
      assert.ok(found.depleted <= 2);
    });
  });

  describe('with paired replicates', () => {
    for (const depths of [TWO_PAIRS, THREE_PAIRS]) {
      it(`is calibrated with ${Object.keys(depths)}`, async () => {
        const found = await compare(
          { seed: 4, genes: 2000, depths, pairNoise: 0.7 },
          { paired: true },
        );
        assertUniformTests('guides', found.guides, { over: 1.2 });
        assertUniformTests('genes', found.genes);
      });
    }

    it('finds guides that the differences between pairs hide', async () => {
      const fold = (i) => (i < 50 ? 1 / 3 : 1);
      const screen = { seed: 5, genes: 1000, depths: THREE_PAIRS, pairNoise: 1, fold };
      const [paired, unpaired] = [await compare(screen, { paired: true }), await compare(screen)];
      const called = ({ guides }) =>
        guides.filter((guide) => number(guide) < 50 && guide.fdr < 0.05).length;
      assertFinds(paired, (i) => i < 50, 48);
      assert.ok(
        called(paired) >= 180 && called(unpaired) < 50,
        `${[paired, unpaired].map(called)}`,
      );
    });
  });

  describe('against controls', () => {
    for (const depths of [SINGLE, TWO_PAIRS]) {
      it(`finds most of a library that falls twofold, with ${Object.keys(depths)}`, async () => {
        const fold = (i) => (i >= 50 ? 1 / 2 : 1);
        const screen = { seed: 6, genes: 225, depths, fold };
        const found = await compare(screen, { controls: 25, null: 'controls' });
        assertFinds(found, (i) => i >= 50, 165);
        assert.deepEqual([found.normalisation, found.codes], ['control', []]);
        assert.deepEqual((await compare(screen, { controls: 25 })).codes, ['library_moved']);
        assert.deepEqual((await compare({ ...screen, fold: () => 1 }, { controls: 25 })).codes, []);
      });
    }

    // The genes of one screen share its controls, so only many screens together are uniform.
    for (const [what, controls, controlSize, locusNoise, slack] of [
      ['one pool of 200 guides', 1, 200, 0, { over: 1.1, under: 1.5 }],
      ['10 guides', 10, 1, 0, { over: 1.1, under: Infinity }],
      ['50 genes whose guides agree', 50, 4, 0.3, { over: 1.2, under: 2 }],
      ['5 genes whose guides agree', 5, 4, 0.3, { over: 1.2, under: Infinity }],
    ]) {
      it(`is calibrated with ${what}`, async () => {
        const genes = [];
        const random = seededRandom(100);
        for (let seed = 1; seed <= 80; seed++) {
          const loci = Array.from({ length: controls + 40 }, () =>
            Math.exp(locusNoise * normal(random)),
          );
          const guides = (i) => (i < controls ? controlSize : 4);
          const screen = {
            seed,
            genes: loci.length,
            depths: TWO_PAIRS,
            guides,
            fold: (i) => loci[i],
          };
          const found = await compare(screen, { controls, null: 'controls' });
          assert.equal(found.codes.includes('few_controls'), controls * controlSize <= 20);
          genes.push(...found.genes);
        }
        assertUniformTests(what, genes, slack);
      });
    }

    it('gives uniform p-values to guides, and takes any normalisation', async () => {
      const options = { controls: 500, null: 'controls', normalise: 'total', paired: true };
      const found = await compare({ seed: 7, genes: 1000, depths: TWO_PAIRS }, options);
      assert.equal(found.normalisation, 'total');
      assertUniformTests('guides', found.guides, { over: 1.2 });
    });
  });

  it('words mistakes in --paired and --null', () => {
    const counts = folder.write(tsv(simulateCounts({ seed: 8, genes: 20, depths: TWO_PAIRS })));
    const start = [
      'enrich',
      '--counts',
      counts,
      '--db',
      folder.fresh(),
      '--control',
      'c1,c2',
      '--treatment',
    ];
    const controls = (ids) => [
      't1,t2',
      '--null',
      'controls',
      '--control-guides',
      folder.write(ids),
    ];
    refuse([...start, 't1', '--paired'], 2, /--paired needs as many samples.*not 2 and 1/);
    refuse([...start, 't1', '--null', 'none'], 2, /--null must be/);
    refuse([...start, 't1', '--null', 'controls'], 1, /--control-guides/);
    refuse([...start, ...controls('g0_0\n')], 1, /at least 3 control guides with reads, not 1/);
    succeed([...start, ...controls('g0\ng1\ng2\n'), '--paired']);
  });
});
