import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { enrich, sql } from '../../dist/api.js';
import { refuse, succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { fastq, randomBases, seededRandom, substitute } from '../support/simulate.js';

const cells = (text, separator) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(separator));

describe('a screen from reads to tables', () => {
  const folder = useFolder();
  const random = seededRandom(8);
  const guides = [
    ['first', 'Quiet'],
    ['a 1', '=Up'],
    ['a_1', '=Up'],
    ['b', 'Goes down'],
  ].map(([id, gene]) => [id, randomBases(random, 20), gene]);
  let args, db;

  /** Each guide's reads, a third of them with an error, and two reads of no guide. */
  function readsOf(counts) {
    const reads = counts.flatMap((count, guide) =>
      Array.from({ length: count }, (_, i) =>
        i % 3 === 2 ? substitute(guides[guide][1], 9) : guides[guide][1],
      ),
    );
    reads.push(randomBases(random, 20), randomBases(random, 20));
    return folder.write(fastq(reads.map((read) => `${read}GTTTTAGAGC`)));
  }

  const run = (...words) => succeed([...words, '--db', db]).stdout;

  before(() => {
    const library = folder.write(['id,sequence,gene', ...guides].join('\n'), 'library.csv');
    const lanes = [readsOf([0, 5, 2, 1]), readsOf([0, 0, 4, 2])].join(',');
    args = ['screen', '-u', readsOf([0, 1, 0, 9]), '-s', lanes, '-g', library, '--threads', '1'];
    succeed([...args, '-o', folder.path('run')]);
    db = folder.path('run.sqlite');
  });

  it('writes the six columns, sorted by p-value, with no unmatched read in them', () => {
    const text = readFileSync(folder.path('run_gene_enrichment_calculation.csv'), 'utf8');
    const [header, ...rows] = cells(text, ',');
    assert.equal(
      header.join(),
      'Gene Name,p-value,Reads in Unsorted Population,Total Reads in Unsorted Population,Reads in Sorted Population,Total Reads in Sorted Population',
    );
    assert.deepEqual(
      rows.map((row) => row.with(1, Number(row[1]).toFixed(8)).join()),
      [
        "'=Up,0.00275946,1,10,11,14",
        'Goes down,0.00275946,9,10,3,14',
        'Quiet,1.00000000,0,10,0,14',
      ],
    );
  });

  it('checks its output before it counts, and repeats only by force', () => {
    const spare = folder.fresh();
    refuse([...args, '-o', folder.path('no/run'), '--db', spare], 1, /no such file or folder/);
    refuse([...args, '-o', `${folder.path()}/`], 2, /-o needs/);
    assert.ok(!existsSync(spare));
    refuse([...args, '-o', folder.path('run')], 1, /already has a comparison "run".*--force/);
    succeed([...args, '-o', folder.path('run'), '--force']);
  });

  it('exports counts with distinct names that hold no spaces', () => {
    assert.deepEqual(cells(run('export', 'counts'), '\t'), [
      ['sgRNA', 'Gene', 'run_control', 'run_experiment'],
      ['first', 'Quiet', '0', '0'],
      ['a_1_2', '=Up', '1', '5'],
      ['a_1', '=Up', '0', '6'],
      ['b', 'Goes_down', '9', '3'],
    ]);
    assert.match(run('export', 'counts', '--sample', 'run_experiment,run_control'), /\t3\t9\n$/);
    refuse(['export', 'counts', '--sample', 'x', '--db', db], 1, /no screen sample "x"/);
  });

  it("exports genes as TSV, CSV or in MAGeCK's columns", async () => {
    const stored = await sql({ db, query: 'SELECT * FROM gene_tests ORDER BY neg_rank' });
    const [header, ...rows] = cells(run('export', 'genes'), '\t');
    assert.deepEqual(
      rows,
      stored.map((test) => header.map((column) => String(test[column]))),
    );
    run('export', 'genes', '--mageck', '-o', folder.path('genes.csv'));
    const [headings, first] = cells(readFileSync(folder.path('genes.csv'), 'utf8'), ',');
    assert.match(headings.join(), /^id,num,neg\|score,neg\|p-value,neg\|fdr,neg\|rank,.*pos\|lfc$/);
    assert.deepEqual([first.length, first[0], first[5], first[11]], [14, 'Goes down', '1', '3']);
  });

  it('asks which comparison to export when there are several', async () => {
    await enrich({ db, control: 'run_experiment', treatment: 'run_control', comparison: 'back' });
    refuse(['export', 'genes', '--db', db], 2, /"run", "back".*--comparison/);
    refuse(['export', 'genes', '--db', db, '--comparison', 'x'], 1, /no comparison "x"/);
    refuse(['export', 'genes', '--db', db, '--sample', 'back'], 2, /takes no --sample/);
    assert.match(run('export', 'genes', '--comparison', 'back'), /^gene\t.*\n=Up\t/);
  });
});
