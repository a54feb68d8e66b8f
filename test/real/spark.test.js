// Jobs on a standalone Spark master with two workers, against the same jobs on threads.
import assert from 'node:assert/strict';
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { withRunner } from '../../dist/runtime/start-runner.js';
import { DATABASE, scratchIndex, select } from '../../tools/bench/bandseq.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { diploidSlice } from '../../tools/bench/simulated-reads.ts';
import { SMALL_READS, wholeScreen } from '../../tools/bench/simulated-screen.ts';
import { stage } from '../runtime/scripted-stage.js';
import { MAIN } from '../support/cli.js';

const CLUSTER = fileURLToPath(new URL('../../.ci/spark-cluster', import.meta.url));
/** Enough for several tasks in every stage. */
const PAIRS = 40_000;
const OPTIONS = [
  'executor-memory=600m',
  'spark.driver.host=127.0.0.1',
  'spark.driver.bindAddress=127.0.0.1',
  'spark.ui.enabled=false',
];
const ENVIRONMENT = {
  SPARK_LOCAL_IP: '127.0.0.1',
  // A failed job leaves its log here.
  TMPDIR: scratchFolder(),
  // These JVMs live too withTemporaryMemory for the optimizing compiler to pay.
  JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC',
};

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
  const outside = { ...process.env };
  let cluster, folder, master, workers;

  const onSpark = () => ['--spark', master, ...OPTIONS.flatMap((text) => ['--spark-option', text])];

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

  before(async () => {
    Object.assign(process.env, ENVIRONMENT);
    folder = scratchFolder();
    cluster = spawn(CLUSTER, [folder], { stdio: ['pipe', 'pipe', 'inherit'] });
    for await (const line of createInterface({ input: cluster.stdout })) {
      [master, ...workers] = line.split(' ');
      break;
    }
    assert.ok(master, 'the cluster did not start');
  });

  after(async () => {
    cluster.stdin.end();
    if (cluster.exitCode === null) await once(cluster, 'exit');
    for (const name of Object.keys(ENVIRONMENT)) {
      if (name in outside) process.env[name] = outside[name];
      else delete process.env[name];
    }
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
    const query = ['query', scratchIndex(reference), ...reads, ...flags];
    const embedded = await bandseq(...query);
    const spark = await withKill(bandseq(...query, ...onSpark()), holdsRuns);
    assert.deepEqual(tablesOf(spark), tablesOf(embedded));
    const alignments = (cwd) => run('samtools view out.bam | sha256sum', { cwd }).stdout;
    assert.equal(alignments(spark), alignments(embedded));
  });

  it('gives the rows of an embedded count, though an executor is killed', async () => {
    const { library, reads } = wholeScreen(SMALL_READS);
    const count = ['count', library, reads, reads, '--samples', 'a,b'];
    const embedded = await bandseq(...count);
    const spark = await withKill(bandseq(...count, ...onSpark(), '--partitions', '5'), runsNode);
    assert.deepEqual(tablesOf(spark), tablesOf(embedded));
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
      { spark: master, sparkOption: [...OPTIONS, 'spark.task.maxFailures=2'] },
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
