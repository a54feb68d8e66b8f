import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  bandseq,
  countCommand,
  DATABASE,
  select,
  storedCounts,
} from '../../tools/bench/bandseq.ts';
import { readRows } from '../../tools/bench/count-table.ts';
import { measure } from '../../tools/bench/measure.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { misassigned, recovered } from '../../tools/bench/score-counts.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { MAGECK_GENES, mageckTest } from '../../tools/bench/screen-peers.ts';
import { run } from '../../tools/bench/shell.ts';
import {
  halfScreen,
  SMALL_READS,
  STAGGERED_OFFSETS,
  wholeScreen,
} from '../../tools/bench/simulated-screen.ts';
import { atLeast, under } from './targets.js';

/** Returns the folder that holds the database. */
const count = (...words) => measure(countCommand(...words)).folder;

const allCounts = (folder) => select(folder, 'SELECT * FROM guide_counts ORDER BY sample, guide');

function exportCounts(folder) {
  run(bandseq('export', 'counts', '--db', DATABASE, '-o', 'counts.tsv'), { cwd: folder });
  return join(folder, 'counts.tsv');
}

describe('the MAGeCK demo', () => {
  const file = (name) => dataFile(`screen/mageck-demo/${name}`);
  const countDemo = (...flags) =>
    count(
      file('library.txt'),
      [file('test1.fastq'), file('test2.fastq')],
      ...['--samples', 'L1,CTRL', ...flags],
    );
  let exact;

  before(() => {
    exact = countDemo('--max-distance', 0, '--offset', 0);
  });

  it('gives the table of MAGeCK, with no edits at offset 0', () => {
    const [header, ...rows] = readRows(exportCounts(exact));
    const [expectedHeader, ...expected] = readRows(file('expected.count.txt'));
    assert.deepEqual(header, expectedHeader);
    assert.deepEqual(rows.sort(), expected.sort());
  });

  it('keeps every exact read, and gains others, when left to find the offsets', () => {
    const [found, given] = [countDemo(), exact].map(allCounts);
    assert.equal(found.length, given.length);
    assert.deepEqual(
      found.filter((row, i) => row.exact < given[i].count),
      [],
    );
    const total = (rows) => rows.reduce((sum, row) => sum + row.count, 0);
    atLeast('reads counted over exact reads', total(found) / total(given), 1.02);
  });

  it('exports a table that mageck2 test takes', () => {
    const { folder } = measure(mageckTest(exportCounts(exact), 'CTRL', 'L1'));
    const genes = (rows) => [...new Set(rows)].sort();
    const seen = readRows(file('expected.count.txt')).filter(([, , a, b]) => +a + +b > 0);
    const ranked = readRows(join(folder, MAGECK_GENES)).slice(1);
    assert.deepEqual(genes(ranked.map(([gene]) => gene)), genes(seen.map(([, gene]) => gene)));
  });
});

describe('a simulated Brunello screen with 8 staggers', () => {
  const countScreen = ({ library, reads }, ...flags) => count(library, [reads], ...flags);
  let screen, folder;

  before(() => {
    screen = wholeScreen(SMALL_READS);
    folder = countScreen(screen, '--threads', 2);
  });

  it('has its staggers found', () => {
    const [{ layouts }] = select(folder, 'SELECT layouts FROM screen_qc');
    const [{ forward, reverse }] = JSON.parse(layouts);
    assert.deepEqual({ forward, reverse }, { forward: STAGGERED_OFFSETS, reverse: [] });
  });

  it('has nearly every read recovered', () => {
    atLeast('share recovered', recovered(screen, storedCounts(folder)), 0.995);
  });

  it('has few reads misassigned', () => {
    const half = halfScreen(SMALL_READS);
    under('% misassigned', 100 * misassigned(half, storedCounts(countScreen(half))), 0.2);
  });

  it('has its false share estimated, when half the library is missing', () => {
    const [, ...rows] = readRows(screen.library);
    const own = rows.filter(([, sequence]) => createHash('md5').update(sequence).digest()[0] & 1);
    const [library, reads] = ['half.tsv', 'reads.txt'].map((name) => join(scratchFolder(), name));
    writeFileSync(library, own.map((row) => `${row.join('\t')}\n`).join(''));
    writeFileSync(reads, rows.map(([, guide]) => `GACGAAACACCG${guide}GTTTTAGAGCTA\n`).join(''));

    const half = count(library, [reads]);
    const [{ counted }] = select(half, 'SELECT sum(count) AS counted FROM guide_counts');
    const [{ false_match: estimate }] = select(half, 'SELECT false_match FROM screen_qc');
    const truth = 1 - own.length / counted;
    under('% counted falsely', 100 * truth, 3);
    under('error of the estimate, as a share of it', Math.abs(estimate / truth - 1), 0.35);
    assert.deepEqual(select(half, "SELECT code FROM warnings WHERE code GLOB 'f*' ORDER BY code"), [
      { code: 'false_matches' },
      { code: 'few_counted' },
    ]);
  });

  it('has each read accounted for once', () => {
    const [qc] = select(folder, 'SELECT * FROM screen_qc');
    const matched = qc.exact + qc.one_edit + qc.two_edits + qc.three_edits;
    assert.deepEqual([qc.reads, matched + qc.ambiguous + qc.unmatched], [SMALL_READS, SMALL_READS]);
    assert.deepEqual(select(folder, 'SELECT sum(count) AS matched FROM guide_counts'), [
      { matched },
    ]);
  });

  it('gives the same counts on one thread as on two', () => {
    assert.deepEqual(allCounts(countScreen(screen, '--threads', 1)), allCounts(folder));
  });
});

describe('Dolcetto, in which many guides are shifts of others', () => {
  it('has one exact read for every guide', () => {
    const [library, reads] = ['library.txt.gz', 'one-read-a-guide.fq.gz'].map((name) =>
      dataFile(`screen/dolcetto/${name}`),
    );
    assert.deepEqual(
      select(
        count(library, [reads]),
        'SELECT count, exact, count(*) AS guides FROM guide_counts GROUP BY 1, 2',
      ),
      [{ count: 1, exact: 1, guides: 57050 }],
    );
  });
});

describe('real PACS reads, one a line', () => {
  const FILES = ['control', 'experimental'].flatMap((kind) =>
    [100, 1000].map((size) => `${kind}_file_${size}_seqs`),
  );

  it('are all read, and counted for a library made from them', () => {
    const paths = FILES.map((name) => dataFile(`screen/pacs/${name}.txt`));
    const samples = paths.map((path) => readFileSync(path, 'utf8').trim().split(/\s+/));
    const guides = new Set(
      samples.flat().flatMap((read) => read.match(/^[ACGT]{20}(?=GTTTTAGAGC)/) ?? []),
    );
    const library = join(scratchFolder(), 'library.csv');
    writeFileSync(library, [...guides].map((guide, i) => `g${i},${guide},G${i}\n`).join(''));

    const folder = count(library, paths, '--samples', FILES.join(), '--offset', 0);
    for (const [i, reads] of samples.entries()) {
      const [qc] = select(folder, `SELECT * FROM screen_qc WHERE sample = '${FILES[i]}'`);
      const exact = reads.filter((read) => guides.has(read.slice(0, 20))).length;
      assert.deepEqual([qc.reads, qc.exact], [reads.length, exact], FILES[i]);
    }
  });

  it('go to their own guides, though the library also has shifts of those', () => {
    const path = dataFile('screen/pacs/control_file_1000_seqs.txt');
    const reads = readFileSync(path, 'utf8').trim().split(/\s+/);
    const inserts = reads.flatMap((read) => read.match(/^[ACGT]{20}(?=GTTTTAGAGC)/) ?? []);
    const guides = [...new Set(inserts)];
    const rows = guides.map(
      (guide, i) =>
        `g${i},${guide},real\ns${i},${guide.slice(1)}G,shifted\nt${i},${guide.slice(2)}GT,shifted\n`,
    );
    const library = join(scratchFolder(), 'library.csv');
    writeFileSync(library, rows.join(''));

    const [real, shifted] = select(
      count(library, [path]),
      'SELECT sum(exact) AS exact, sum(count) AS count FROM guide_counts GROUP BY gene ORDER BY gene',
    );
    atLeast('exact reads over those with an exact flank', real.exact / inserts.length, 1);
    under('% counted for a shift', (100 * shifted.count) / real.count, 1);
  });
});
