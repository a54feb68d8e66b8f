import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { brunello, SMALL_READS, wholeScreen } from '../../tools/bench/simulated-screen.ts';
import { succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { bandseqOnS3, s3Environment } from '../support/s3.js';
import { lambdaSample } from './lambda.js';
import { startMoto } from './moto.js';

describe('inputs on S3, served by moto', () => {
  const folder = useFolder();
  const outside = process.env;
  let moto, port, index;
  const put = (key, body) => moto.put(key, body);
  const rows = (db, query) => succeed(['sql', query, '--db', db], { maxBuffer: 1e8 }).stdout;
  async function onS3(...args) {
    const { status, stdout, stderr } = await bandseqOnS3(port, [...args, '--json']);
    assert.equal(status, 0, stderr);
    return JSON.parse(stdout);
  }

  before(async () => {
    moto = await startMoto();
    process.env = s3Environment((port = moto.port));
    const { genbank, reads } = lambdaSample();
    await put('lambda.gbk', readFileSync(genbank));
    await put('run 1/evolved.fastq.gz', readFileSync(reads[0]));
    succeed(['index', genbank, '-o', (index = folder.fresh())]);
  });
  after(() => {
    process.env = outside;
    moto?.stop();
  });

  it('builds the same index as from the file', async () => {
    const { id } = await onS3('index', 's3://runs/lambda.gbk', '-o', folder.fresh());
    assert.equal(id, JSON.parse(succeed(['info', index, '--json']).stdout).id);
  });

  it('finds the same variants through a URL, a sheet and a config file', async () => {
    const variants = (db) => rows(db, 'SELECT * FROM variants');
    const local = folder.fresh();
    succeed(['query', index, ...lambdaSample().reads, '--sample', 'evolved', '--db', local]);
    assert.ok(variants(local).split('\n').length > 20);
    await put('sheets/all.csv', 'sample,fastq_1\nevolved,../run 1/evolved.fastq.gz\n');
    const url = 's3://runs/run 1/evolved.fastq.gz';
    for (const input of [
      [url],
      ['--sample-sheet', folder.write(`sample,fastq_1\nevolved,${url}\n`)],
      ['--config', folder.write('sample-sheet: s3://runs/sheets/all.csv\n')],
    ]) {
      const db = folder.fresh();
      await onS3('query', index, ...input, '--db', db);
      assert.equal(variants(db), variants(local));
    }
  });

  it('lets threads read the samples of a sheet side by side', async () => {
    const reads = gunzipSync(readFileSync(lambdaSample().reads[0])).toString().split('\n', 8000);
    for (const name of ['a', 'b']) await put(`${name}.fq`, `${reads.join('\n')}\n`);
    const sheet = folder.write('a,s3://runs/a.fq\nb,s3://runs/b.fq\n');
    const onThreads = (threads) =>
      onS3('query', index, '--sample-sheet', sheet, '--db', folder.fresh(), '--threads', threads);
    assert.deepEqual(await onThreads('2'), await onThreads('1'));
  });

  it('counts as from the files, and notices a replaced object of the same size', async () => {
    const { library } = brunello();
    const { reads } = wholeScreen(SMALL_READS);
    await put('library.tsv', readFileSync(library));
    await put('reads.fastq.gz', readFileSync(reads));
    const [local, remote] = [folder.fresh(), folder.fresh()];
    succeed(['count', library, reads, '--db', local]);
    await onS3('count', 's3://runs/library.tsv', 's3://runs/reads.fastq.gz', '--db', remote);
    const counts = (db) => rows(db, 'SELECT * FROM guide_counts');
    assert.ok(counts(remote) === counts(local));

    const [guide] = /\b[ACGT]{20}\b/.exec(readFileSync(library, 'latin1'));
    const resumed = ['count', library, 's3://runs/one.txt', '--work-dir', folder.fresh()];
    for (const [read, matched] of [
      [guide, 1],
      ['N'.repeat(20), 0],
    ]) {
      await put('one.txt', `${read}\n`);
      const { samples } = await onS3(...resumed, '--db', folder.fresh());
      assert.equal(samples[0].matched, matched);
    }
  });

  it('refuses a missing key, a missing bucket and an empty object in one line', async () => {
    await put('empty.fq', Buffer.alloc(0));
    for (const [url, cause] of [
      ['s3://runs/absent.fq', 'no such object'],
      ['s3://absent/reads.fq', 'no such object'],
      ['s3://runs/empty.fq', 'is empty'],
    ]) {
      const run = await bandseqOnS3(port, ['query', index, url, '--db', folder.fresh()]);
      assert.match(run.stderr, new RegExp(`^bandseq: ${url}: ${cause}.*\n$`));
      assert.equal(run.status, 1);
    }
  });
});
