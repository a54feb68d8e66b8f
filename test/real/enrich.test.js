import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fisherExact } from '../../dist/analysis/enrichment/fisher.js';
import { count, enrich, exportResults, sql } from '../../dist/api.js';
import { readRows } from '../../tools/bench/count-table.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scoreGenes } from '../../tools/bench/score-genes.ts';
import { MAGECK_GENES, mageckTest } from '../../tools/bench/screen-peers.ts';
import { run } from '../../tools/bench/shell.ts';
import { useFolder } from '../support/folder.js';
import { seededRandom } from '../support/simulate.js';
import { atLeast, atMost } from './targets.js';

const SCIPY = `
import json, sys
from scipy.stats import fisher_exact
print(json.dumps([fisher_exact([t[:2], t[2:]]).pvalue for t in json.load(sys.stdin)]))`;

describe('gene tests on real screens', () => {
  const folder = useFolder();
  const replicate = (n) => `Brunello_HT29-rep${n}`;

  async function ht29(control, treatment) {
    const db = folder.fresh('.sqlite');
    const counts = dataFile('screen/brunello/ht29-counts.tsv.gz');
    const summary = await enrich({ counts, control, treatment, db });
    const query = 'SELECT gene, neg_rank AS rank, neg_fdr AS fdr FROM gene_tests';
    return { ...summary, ...scoreGenes(await sql({ db, query })) };
  }

  it('tell essential genes from nonessential ones in HT-29', async () => {
    const found = await ht29('Brunello_plasmid', [1, 2, 3].map(replicate));
    atLeast('AUROC', found.auroc, 0.988);
    atLeast('essential genes at FDR 0.05', found.essential, 434);
    atMost('nonessential genes at FDR 0.05', found.nonessential, 5);
    assert.deepEqual(found.warnings, []);
  });

  it('find next to nothing between two replicates', async () => {
    const { depleted, enriched } = await ht29(replicate(1), replicate(2));
    atMost('genes at FDR 0.05', depleted + enriched, 2);
  });

  it("agree with SciPy on Fisher's test at totals of 10^8", () => {
    const random = seededRandom(1);
    const tables = Array.from({ length: 300 }, (_, i) => {
      const [before, after] = [1e8, i % 2 ? 1e8 : Math.round(1e8 * (0.3 + 2 * random()))];
      const x = Math.round(10 ** (6 * random()));
      const shift = 50 * (random() - 0.5) * Math.sqrt(x);
      const y = Math.max(0, Math.round((x * after) / before + shift));
      return [x, before - x, y, after - y];
    });
    const input = JSON.stringify(tables);
    const expected = JSON.parse(execFileSync('python3', ['-c', SCIPY], { input }));
    const errors = tables.map((table, i) => Math.abs(fisherExact(...table) / expected[i] - 1));
    atMost('greatest difference in parts per million', 1e6 * Math.max(...errors), 1);
  });

  it('export counts that MAGeCK tests, and genes and guides in its columns', async () => {
    const demo = (name) => dataFile(`screen/mageck-demo/${name}`);
    const library = folder.write(readFileSync(demo('library.txt'), 'utf8').replaceAll('_', ' '));
    const db = folder.fresh('.sqlite');
    const samples = ['test1', 'test2'].map((name) => ({ name, reads: demo(`${name}.fastq`) }));
    await count({ library, samples, db });
    await enrich({ control: 'test2', treatment: 'test1', db });
    const [counts, genes] = ['counts.txt', 'genes.txt'].map(folder.path);
    await exportResults({ db, kind: 'counts', output: counts });
    await exportResults({ db, kind: 'genes', mageck: true, output: genes });
    run(mageckTest(counts, 'test2', 'test1'), { cwd: folder.path() });
    const [ours, theirs] = [genes, folder.path(MAGECK_GENES)].map((path) => readRows(path));
    assert.deepEqual(ours[0], theirs[0]);
    const names = (rows) => rows.map(([gene]) => gene.replaceAll(' ', '_')).sort();
    assert.deepEqual(names(ours), names(theirs));
    const guides = folder.path('guides.txt');
    await exportResults({ db, kind: 'guides', mageck: true, output: guides });
    const summaries = [guides, folder.path('mageck.sgrna_summary.txt')].map((path) =>
      readRows(path),
    );
    assert.deepEqual(summaries[0][0], summaries[1][0]);
    assert.deepEqual(names(summaries[0]), names(summaries[1]));
  });
});
