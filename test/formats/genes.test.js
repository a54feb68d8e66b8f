import assert from 'node:assert/strict';
import { controlNames } from '../../dist/formats/genes/control-names.js';
import { readCountTable } from '../../dist/formats/genes/count-table.js';
import { genesFromIds } from '../../dist/formats/genes/genes-from-ids.js';
import { useFolder } from '../support/folder.js';
import { seededRandom } from '../support/simulate.js';

const series = (length, name) => Array.from({ length }, (_, i) => name(i + 1));

describe('the names of controls', () => {
  const GENES = [
    ...['CTRL', 'Ctrl', 'NTC20', 'NT1', 'ntc', 'NT5E', 'KNTC1', 'LUC7L', 'GFPT1', 'NEGR1', 'EGF'],
    ...['SAFB', 'NONO', 'TP53_NonTargeting', 'EGFP;KRAS', 'positive_control', 'chr10Promiscuous'],
  ].flatMap((gene) => series(4, () => gene));

  it('are known in the spellings of published libraries, and genes are not taken for them', () => {
    const controls = [
      ...['control', 'Non-Targeting Control', 'NonTargetingControlGuideForMouse_0001', 'NO-TARGET'],
      ...['NO_SITE_12', 'ONE_SITE', 'ONE_NON-GENE_SITE_3', 'DOUBLE_GUIDE_INTERGENIC_SITE_1', 'NTC'],
      ...['negative_control', 'safe-harbour', 'AAVS1', 'LacZ', 'luciferase', 'EGFP', 'chr10Rand'],
      ...['CTRL0001', 'sgNT', 'neg_ctrl_2', 'NO_SITE_1;NO_SITE_2'],
    ];
    assert.deepEqual([...controlNames([...GENES, ...controls])], controls);
  });

  it("include a gene's name that is used for a pool or a series", () => {
    assert.deepEqual([...controlNames([...GENES, ...series(50, () => 'CTRL')])], ['CTRL']);
    assert.ok(controlNames([...GENES, ...series(9, (i) => `NT${i}`)]).has('NT1'));
  });
});

describe('genes in ids', () => {
  const genes = ['TP53', 'NKX2-1', 'C1orf43'].flatMap((gene) => series(10, () => gene));
  const STYLES = [
    (gene, i) => `${gene}_${i}`,
    (gene, i) => `${gene}-sg${i}`,
    (gene, i) => `${gene}_chr19:${i}00-${i}19+`,
    (gene, i) => `${gene}_-_5885${i}.23-P1P2`,
    (gene, i) => `${gene}_CCDS12976.1_ex3_19:${i}-50:-_5-1`,
    (gene, i) => `chr1:${i}66-${i}85_${gene}_+`,
  ];
  for (const style of STYLES)
    it(`are read from ${style('TP53', 1)}`, () =>
      assert.deepEqual(genesFromIds(genes.map(style)), genes));

  for (const stem of ['BRDN000', 's_', 'HGLibA_', 'sgRNA_', 'chr1:100-', 'chr2_'])
    it(`are not read from ${stem}1`, () =>
      assert.equal(genesFromIds(series(30, (i) => stem + i)), undefined));
});

describe('counts with three digits after a mark', () => {
  const folder = useFolder();
  const random = seededRandom(8);
  const counts = series(300, () => Math.round(Math.exp(4 + 5 * random())));
  async function read(cells) {
    const rows = cells.map((cell, i) => `g${i}\tG${i >> 2}\t${cell}\n`);
    const table = await readCountTable(folder.write(`sgRNA\tgene\tx\n${rows.join('')}`));
    return [...table.counts[0]];
  }

  it('are thousands among whole numbers', async () => {
    for (const locale of ['de', 'en'])
      for (const all of [counts, [...counts, 1_234_567]])
        assert.deepEqual(await read(all.map((count) => count.toLocaleString(locale))), all);
  });

  it('are fractions in a normalised table', async () => {
    for (const scale of [0.0013, 0.09, 1.37]) {
      const fixed = counts.map((count) => (count * scale).toFixed(3));
      for (const cells of [fixed, fixed.map(Number)])
        assert.deepEqual(await read(cells), fixed.map(Number));
    }
  });

  it('are refused once a spreadsheet has dropped their last zeros', () =>
    assert.rejects(
      read(counts.map((count) => Number(count.toLocaleString('de')))),
      /could be a fraction or have a thousands separator/,
    ));
});
