import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { bandseq, refuse, succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { indexOf, queryReads } from '../support/samples.js';
import { fastq, randomBases, seededRandom, substitute, tile } from '../support/simulate.js';

describe('bandseq query', () => {
  const folder = useFolder();
  const random = seededRandom(6);
  const reference = randomBases(random, 2000);
  const reads = tile(substitute(reference, 999), 100, 4);
  let index, file;
  before(async () => {
    index = await indexOf(folder, { c: reference });
    file = folder.write(gzipSync(fastq(reads)), 'clone 7.fq.gz');
  });

  it("stores under the file's stem in bandseq.sqlite, and sums up on standard error", () => {
    const here = { cwd: folder.path() };
    const { stdout, stderr } = succeed(['query', index, file], here);
    assert.equal(stdout, '');
    assert.equal(
      stderr.replace(/\s+/g, ' '),
      'Stored sample clone 7 read type short reads 476 mapped 476 (100.0%) duplicate rate 0.0% mean depth 23.8 covered 99.6% variants 1 breakpoints 0 ',
    );
    assert.ok(existsSync(folder.path('bandseq.sqlite')));
    const table = succeed(['sql', 'SELECT sample, pos FROM variants', '--format', 'csv'], here);
    assert.equal(table.stdout, 'sample,pos\nclone 7,1000\n');
    assert.match(succeed(['export', 'vcf'], here).stdout, /^c\t1000\t/m);
    refuse(['query', index, file], 1, /already has a sample "clone 7".*--force/, here);
    assert.equal(succeed(['query', index, file, '--force', '--quiet'], here).stderr, '');
  });

  it('reads gzip from standard input as one of several lanes, and prints JSON', () => {
    const args = ['query', index, `${file},-`, '--db', folder.fresh(), '--json'];
    const summary = JSON.parse(succeed(args, { input: gzipSync(reads.join('\n')) }).stdout);
    assert.deepEqual([summary.reads, summary.matched, summary.variants], [952, 952, 1]);
  });

  it('names likely causes when hardly any read maps, even if quiet', async () => {
    const input = fastq(tile(randomBases(random, 2000), 100, 50));
    const { stderr } = succeed(['query', index, '-', '--db', folder.fresh(), '--quiet'], { input });
    assert.match(stderr, /^bandseq: warning: hardly any read mapped \(0 of 39\).*another organism/);
    const { warnings } = await queryReads(folder, index, tile(reference, 10, 50));
    assert.match(warnings[0], /only 10 bases long/);
  });

  describe('on bad input, gives one line and exit 1, and leaves the database as it was', () => {
    let db, stored;
    before(async () => {
      ({ db } = await queryReads(folder, index, reads, { sample: 'old' }));
      stored = readFileSync(db);
      mkdirSync(folder.path('photos'));
    });
    const cut = () => {
      const whole = gzipSync(fastq(reads).repeat(100));
      return folder.write(whole.subarray(0, -200), 'cut.gz');
    };
    const shifted = () => folder.write(fastq(reads, (i) => `read${i < 50 ? i : i + 1}:x`));
    const CASES = {
      'truncated gzip': [() => [index, cut()], /cut\.gz: .*truncated/],
      'mates out of step': [() => [index, file, shifted()], /record 51 .*out of step/],
      'an empty second lane': [() => [index, `${file},${folder.write('', 'e')}`], /e: is empty/],
      'empty standard input': [() => [index, '-'], /standard input: is empty/],
      'a missing file': [() => [index, folder.path('lost.fq')], /lost\.fq: no such file/],
      'a folder that is no index': [() => [folder.path('photos'), file], /photos: .*index/],
    };
    for (const [fault, [inputs, cause]] of Object.entries(CASES)) {
      it(fault, () => {
        refuse(['query', ...inputs(), '--db', db, '--sample', 'old', '--force'], 1, cause);
        assert.ok(stored.equals(readFileSync(db)));
        assert.equal(existsSync(`${db}-journal`), false);
      });
    }
  });

  it('has no index to query after duplicate contig names', () => {
    const output = folder.fresh();
    const input = folder.write(`>c\n${reference}\n>c\n${reference}\n`);
    refuse(['index', input, '-o', output], 1, /line 3: duplicate contig name "c"/);
    assert.equal(existsSync(output), false);
  });

  it('exits with 2 on bad usage', () => {
    const db = folder.fresh();
    for (const [flags, cause] of [
      [['--treads', '2'], /unknown option/],
      [['--threads', 'many'], /must be a number/],
      [['--threads', '0'], /--threads must be from 1/],
      [['--ties', 'some'], /--ties must be one of one, all/],
      [['--min-fraction', '5'], /--min-fraction must be from 0 to 1/],
      [['--sample', ''], /cannot name a sample/],
    ]) {
      const { status, stderr } = bandseq(['query', index, file, '--db', db, ...flags]);
      assert.match(stderr, cause);
      assert.equal(status, 2);
    }
    assert.equal(existsSync(db), false);
  });
});
