// Jobs on a standalone Spark master with two workers, against the same jobs on threads.
import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { count, query } from '../../dist/api.js';
import { withRunner } from '../../dist/runtime/start-runner.js';
import { DATABASE, scratchIndex, select } from '../../tools/bench/bandseq.ts';
import { SPARK_ENVIRONMENT, SPARK_OPTIONS, startCluster } from '../../tools/bench/cluster.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { diploidSlice } from '../../tools/bench/simulated-reads.ts';
import { SMALL_READS, wholeScreen } from '../../tools/bench/simulated-screen.ts';
import { stage } from '../runtime/scripted-stage.js';
import { MAIN } from '../support/cli.js';
import { s3Environment } from '../support/s3.js';
import { lambdaSample } from './lambda.js';
import { startMoto } from './moto.js';

/** Enough for several tasks in every stage. */
const PAIRS = 40_000;
// A failed job leaves its log in TMPDIR.
const ENVIRONMENT = { ...SPARK_ENVIRONMENT, TMPDIR: scratchFolder() };

function childrenOf(pid) {
  const { stdout } = spawnSync('pgrep', ['-P', pid], { encoding: 'utf8' });
  return stdout.split('\n').filter(Boolean);
}

/** Runs a command in a new folder, and returns that. */
async function bandseq(...words) {
  const cwd = scratchFolder();
  const flags = ['--db', DATABASE, '--quiet'];
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [MAIN, ...words, ...flags],
    { cwd },
  );
  assert.equal(stdout, '');
  assert.doesNotMatch(stderr, /spark/i);
  return cwd;
}

/** Digests of every table's rows but the samples' provenance, which has the time of the run. */
function tablesOf(cwd) {
  const sqlite = (text) => run(sh`sqlite3 -readonly ${DATABASE} ${text}`, { cwd }).stdout.trim();
  const tables = sqlite(
    "SELECT name FROM sqlite_master WHERE type = 'table' AND sql NOT LIKE '%inputs%'",
  );
  const [samples, ...digests] = [
    'SELECT sample, reads, matched FROM samples',
    ...tables.split('\n').map((table) => `SELECT hex(sha3_query('SELECT * FROM ${table}'))`),
  ].map(sqlite);
  assert.match(samples, /\|[1-9]\d+\|[1-9]\d+/);
  return {
    samples,
    ...Object.fromEntries(tables.split('\n').map((name, i) => [name, digests[i]])),
  };
}

describe('a standalone Spark cluster', () => {
  const outside = process.env;
  let cluster, folder, master, workers, moto;

  const onSpark = () => cluster.flags;

  /** Kills the executor of the first worker to be `ready`, which must come before the job's end. */
  async function withKill(job, ready) {
    let ended = false;
    job.catch(() => undefined).then(() => (ended = true));
    let worker;
    while (!ended && (worker = workers.findIndex(ready)) < 0) await setTimeout(100);
    if (ended) assert.fail(`the job in ${await job} ended before the kill`);
    process.kill(Number(childrenOf(workers[worker])[0]), 'SIGKILL');
    return job;
  }

  /** Below a worker come an executor, Python's daemon, a Python worker, and Node. */
  const runsNode = (worker) =>
    childrenOf(worker).flatMap(childrenOf).flatMap(childrenOf).flatMap(childrenOf).length > 0;

  /** With two persisted tasks, the first has been reported as done, and its loss must be made good. */
  function holdsRuns(_, n) {
    try {
      const files = readdirSync(join(folder, `local${n}`), { recursive: true });
      return files.filter((file) => /rdd_\d+_0$/.test(file)).length >= 2;
    } catch (error) {
      if (error.code === 'ENOENT') return false;
      throw error;
    }
  }

  /** Runs a sheet on one thread and on Spark. `stages` has the progress of the stage that is watched. */
  async function onBoth(job, watched) {
    async function runSheet(options) {
      const [bam, stages, notices] = [scratchFolder(), [], []];
      const summaries = await query({
        ...{ ...job, bam, db: join(bam, DATABASE), ...options },
        onProgress: ({ stage, done }) => stage === watched && stages.push(done),
        onNotice: (notice) => notices.push(notice),
      });
      const alignments = run('sha256sum *.bam *.bai; ls -A', { cwd: bam }).stdout;
      return { stages, notices, results: { summaries, alignments, tables: tablesOf(bam) } };
    }
    return [
      await runSheet({ threads: 1 }),
      await runSheet({ spark: master, sparkOption: SPARK_OPTIONS }),
    ];
  }

  before(async () => {
    moto = await startMoto();
    // The workers inherit this, so they too know of no S3 but the mock.
    process.env = { ...s3Environment(moto.port), ...ENVIRONMENT };
    folder = scratchFolder();
    cluster = await startCluster(folder);
    ({ master, workers } = cluster);
  });

  after(async () => {
    process.env = outside;
    moto?.stop();
    await cluster?.stop();
  });

  it('gives the rows and the BAM of an embedded query, though an executor is killed', async () => {
    const { reference, reads: whole } = diploidSlice('ecoli-1mb');
    const reads = whole.map((file, mate) => {
      const part = join(folder, `reads_${mate + 1}.fq`);
      run(sh`head -n ${4 * PAIRS} <(gzip -dc ${file}) > ${part}`);
      return part;
    });
    // Recalibration makes two stages read the one shuffle.
    const flags = ['--ploidy', '2', '--recalibrate', '--keep-matches', '--bam', 'out.bam'];
    const words = ['query', scratchIndex(reference), ...reads, ...flags];
    const embedded = await bandseq(...words);
    const spark = await withKill(bandseq(...words, ...onSpark()), holdsRuns);
    assert.deepEqual(tablesOf(spark), tablesOf(embedded));
    const alignments = (cwd) => run('samtools view out.bam | sha256sum', { cwd }).stdout;
    assert.equal(alignments(spark), alignments(embedded));
  });

  it('has workers read the samples of a sheet from disk or S3, until one cannot', async () => {
    const { genbank, reads } = lambdaSample();
    const lines = gunzipSync(readFileSync(reads[0])).toString().split('\n');
    const data = scratchFolder();
    const files = [0, 1, 2, 3].map((n) => join(data, `${n}.fq`));
    for (const [n, file] of files.entries())
      writeFileSync(file, `${lines.slice(16_000 * n, 16_000 * (n + 1)).join('\n')}\n`);
    await moto.put('1.fq', readFileSync(files[1]));
    files[1] = 's3://runs/1.fq';
    // A descriptor of this process, so that a worker finds something else under the name, or nothing.
    const descriptor = openSync(files[3]);
    files[3] = `/dev/fd/${descriptor}`;
    const sampleSheet = join(data, 'sheet.csv');
    writeFileSync(sampleSheet, files.map((file, n) => `s${n},${file}\n`).join(''));
    const [embedded, spark] = await onBoth({ index: scratchIndex(genbank), sampleSheet }, 'sample');
    closeSync(descriptor);
    assert.deepEqual(spark.results, embedded.results);
    assert.deepEqual(spark.stages, [0, 1, 2, 3]);
    assert.match(
      spark.notices.join(),
      /^a Spark worker does not see \/dev\/fd\/\d+ as this machine/,
    );
  });

  it('has workers read the lanes of a sample, or ships them all if one cannot', async () => {
    const { genbank, reads } = lambdaSample();
    const lines = gunzipSync(readFileSync(reads[0])).toString().split('\n');
    const data = scratchFolder();
    function lane(n, count) {
      const file = join(data, `${count}-${n}.fq`);
      writeFileSync(file, `${lines.slice(4 * count * n, 4 * count * (n + 1)).join('\n')}\n`);
      return file;
    }
    // Each lane of the first sample is two batches.
    const [files, hidden] = [9000, 500].map((count) => [0, 1, 2, 3].map((n) => lane(n, count)));
    const descriptor = openSync(hidden[1]);
    hidden[1] = `/dev/fd/${descriptor}`;
    const sampleSheet = join(data, 'sheet.csv');
    const rows = (name, lanes) => lanes.map((file) => `${name},${file}\n`).join('');
    writeFileSync(sampleSheet, rows('seen', files) + rows('hidden', hidden));
    const [embedded, spark] = await onBoth({ index: scratchIndex(genbank), sampleSheet }, 'lane');
    closeSync(descriptor);
    assert.deepEqual(spark.results, embedded.results);
    assert.deepEqual(spark.stages, [0, 1, 2, 3, 4, 0, 1]);
    assert.match(spark.notices.join(), /^a Spark worker does not see \/dev\/fd\/\d+ as this/);
  });

  it('gives the rows of an embedded count, though an executor is killed', async () => {
    const { library, reads } = wholeScreen(SMALL_READS);
    const words = ['count', library, reads, reads, '--samples', 'a,b'];
    const embedded = await bandseq(...words);
    const spark = await withKill(bandseq(...words, ...onSpark(), '--partitions', '5'), runsNode);
    assert.deepEqual(tablesOf(spark), tablesOf(embedded));
  });

  it('has workers read the samples of a screen, named by relative paths', async () => {
    const { library, reads } = wholeScreen(SMALL_READS);
    const data = scratchFolder();
    const files = [1, 2, 3, 4].map((n) => {
      run(sh`head -n ${40_000 * n} <(gzip -dcf ${reads}) > ${join(data, `${n}.fq`)}`);
      return `s${n},${n}.fq\n`;
    });
    writeFileSync(join(data, 'sheet.csv'), files.join(''));
    async function countSheet(options) {
      const [cwd, stages] = [scratchFolder(), new Set()];
      const sampleSheet = relative('.', join(data, 'sheet.csv'));
      const onProgress = ({ stage }) => stages.add(stage);
      const db = join(cwd, DATABASE);
      const summary = await count({ library, sampleSheet, db, onProgress, ...options });
      return { stages: [...stages], results: { summary, tables: tablesOf(cwd) } };
    }
    const spark = await countSheet({ spark: master, sparkOption: SPARK_OPTIONS });
    assert.deepEqual(spark.stages, ['sample']);
    assert.deepEqual(spark.results, (await countSheet({ threads: 1 })).results);
  });

  it('gives the edges of an embedded network', async () => {
    const network = ['network', dataFile('dream4/net1.tsv'), '--trees', '20'];
    const edgesIn = (cwd) => select(cwd, 'SELECT * FROM edges');
    const embedded = edgesIn(await bandseq(...network));
    assert.equal(embedded.length, 9900);
    assert.deepEqual(edgesIn(await bandseq(...network, ...onSpark())), embedded);
  });

  it('keeps order, passes on a refusal, and gives up on a task that always dies', () =>
    withRunner(
      { spark: master, sparkOption: [...SPARK_OPTIONS, 'spark.task.maxFailures=2'] },
      async (runner) => {
        const outputs = [];
        async function triple(...inputs) {
          for await (const output of runner.run(stage, { setup: 3, inputs })) outputs.push(output);
        }
        await assert.rejects(
          triple({ value: 1, delay: 500 }, { value: 2 }, { value: 3, fate: 'refuse' }),
          {
            code: 'BAD_INPUT',
            message: 'refused 3',
          },
        );
        await assert.rejects(triple({ value: 4, fate: 'exit' }), {
          code: 'FAILED',
          message: /^a Spark task failed: Node on \S+ gave exit code 3 \(Spark's log: \S+\)$/,
        });
        await triple();
        await triple({ value: 5 });
        assert.deepEqual(outputs, [3, 6, 15]);
      },
    ));
});
