import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { buildIndex, count, merge, query, runTask, split } from '../../dist/api.js';
import { MAIN, refuse, succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { fasta } from '../support/simulate.js';
import { damage, genomeJob, LANES, screenJob, stored, workFiles } from '../support/staged-jobs.js';

const upTo = (tasks) => Array.from({ length: tasks }, (_, i) => i + 1);

const STAND_INS = `
bandseq() { "$NODE" "$MAIN" "$@"; }
sbatch() { for SLURM_ARRAY_TASK_ID in $(seq "\${2#--array=1-}"); do eval "$5"; done; }
`;

describe('a split job', () => {
  const folder = useFolder();
  let genome, contigs, screen;
  before(async () => {
    ({ options: genome, contigs } = await genomeJob(folder));
    screen = screenJob(folder);
  });

  const fresh = (options) => ({
    ...options,
    db: folder.fresh('.sqlite'),
    bam: options.bam && folder.fresh('.bam'),
    workDir: folder.fresh('.work'),
    partitions: LANES,
  });

  async function embedded(job, options) {
    const own = { ...fresh(options), workDir: undefined, threads: 1 };
    await job(own);
    return stored(own);
  }

  /** Runs the tasks that `choose` picks and merges, until stored. Returns the rounds. */
  async function drive(state, workDir, choose = upTo) {
    const rounds = [];
    for (; state.tasks > 0; state = await merge(workDir)) {
      assert.ok(rounds.push(`${state.stage} ${state.tasks}`) < 20, rounds.join());
      for (const task of choose(state.tasks)) await runTask({ workDir, task });
    }
    return rounds;
  }

  it('equals the embedded query, with tasks run backwards, twice, or left for later', async () => {
    const options = fresh({ ...genome, ploidy: 2, recalibrate: true, keepMatches: true, bam: 1 });
    const choose = (tasks) => (tasks > 1 ? [...upTo(tasks).slice(1).reverse(), tasks] : [1]);
    const rounds = await drive(await split({ command: 'query', options }), options.workDir, choose);
    assert.deepEqual(rounds, ['map 4', 'map 1', 'learn 2', 'learn 1', 'call 3', 'call 1']);
    assert.deepEqual(stored(options), await embedded(query, options));
    assert.deepEqual(workFiles(options.workDir, '.in'), []);
  });

  for (const search of ['exact', 'lsh']) {
    it(`equals the embedded count, searching by ${search}`, async () => {
      const options = { ...fresh({ ...screen, search }), partitions: 3 };
      const rounds = await drive(await split({ command: 'count', options }), options.workDir);
      assert.deepEqual(rounds, ['count 3']);
      assert.deepEqual(stored(options), await embedded(count, options));
    });
  }

  it('runs as commands that print the number of tasks, with twin tasks at once', async () => {
    const { db, workDir } = fresh({});
    const lanes = [genome.reads.join(), genome.mates.join()];
    const flags = [
      '--sample',
      's',
      '--db',
      db,
      '--work-dir',
      workDir,
      '--partitions',
      2,
      '--ploidy',
      2,
    ];
    const task = (number) => promisify(execFile)(process.execPath, [MAIN, 'task', workDir, number]);
    assert.equal(succeed(['query', genome.index, ...lanes, ...flags, '--split']).stdout, '2\n');
    for (const next of ['2\n', '0\n']) {
      await Promise.all([1, 2, 1].map(task));
      assert.equal(succeed(['merge', workDir]).stdout, next);
    }
    assert.deepEqual(stored({ db }), await embedded(query, { ...genome, ploidy: 2 }));
    assert.equal((await runTask({ workDir, task: 2 })).chunks, 0, 'a task that starts late');
    await assert.rejects(merge(workDir), {
      code: 'EXISTS',
      commandLineMessage: /--force .* has --split/,
    });
  });

  it("runs the manual's Slurm loop, and goes on after a failed task", async function () {
    if (process.platform === 'win32') this.skip();
    const manual = readFileSync(new URL('../../docs/scaling.md', import.meta.url), 'utf8');
    const [, loop] = /```sh\n(set -e\n[^`]+)```/.exec(manual);
    const cwd = folder.fresh();
    mkdirSync(cwd);
    const links = { 'a_1.fq.gz': genome.reads[0], 'a_2.fq.gz': genome.mates[0] };
    for (const [name, target] of Object.entries({ ...links, 'ref.index': genome.index }))
      symlinkSync(target, join(cwd, name));
    const run = (standIns) =>
      spawnSync('sh', ['-c', standIns + loop], {
        cwd,
        encoding: 'utf8',
        env: { ...process.env, NODE: process.execPath, MAIN },
      });
    assert.equal(run(`${STAND_INS}sbatch() { return 9; }\n`).status, 9);
    const { status, stderr } = run(STAND_INS);
    assert.equal(status, 0, stderr);
    const [reads, mates] = Object.values(links);
    const expected = await embedded(query, { index: genome.index, reads, mates });
    // Only the sample's name and paths differ.
    const { sample } = expected;
    assert.deepEqual({ ...stored({ db: join(cwd, 'bandseq.sqlite') }), sample }, expected);
  });

  it('lists damaged inputs and outputs as tasks again', async () => {
    const diploid = { ...genome, ploidy: 2 };
    const options = fresh(diploid);
    const { workDir } = options;
    const runAll = async ({ tasks }) => {
      for (const task of upTo(tasks)) await runTask({ workDir, task });
    };
    const first = await split({ command: 'query', options });
    workFiles(workDir, '.in').slice(1).forEach(damage);
    await runAll(first);
    await runAll(await merge(workDir));
    workFiles(workDir, '.out').slice(2).forEach(damage);
    assert.deepEqual(await merge(workDir), { stage: 'map', tasks: 2 });
    await runAll({ tasks: 2 });
    await runAll(await merge(workDir));
    damage(workFiles(workDir, '.out')[1], 0);
    assert.deepEqual(await drive(await merge(workDir), workDir), ['call 1']);
    assert.deepEqual(stored(options), await embedded(query, diploid));
  });

  it('notices reads and an index that change under it', async () => {
    const [index, reads] = [folder.fresh(), folder.write(readFileSync(genome.reads[0]))];
    const build = (left) =>
      buildIndex({ input: folder.write(fasta({ left })), output: index, force: true });
    const options = fresh({ index, reads });
    const { workDir } = options;
    await build(contigs.left);
    await split({ command: 'query', options });
    await build(contigs.right);
    await assert.rejects(runTask({ workDir, task: 1 }), { code: 'BAD_INDEX' });
    await merge(workDir);
    await runTask({ workDir, task: 1 });
    writeFileSync(reads, readFileSync(genome.reads[1]));
    assert.deepEqual(await drive(await merge(workDir), workDir), ['map 1', 'call 1']);
    assert.deepEqual(stored(options), await embedded(query, options));
  });

  it('outlives a mistyped second start in its folder', async () => {
    const options = fresh(screen);
    const state = await split({ command: 'count', options });
    for (const wrong of [{ library: folder.fresh() }, { partitions: 0 }])
      await assert.rejects(split({ command: 'count', options: { ...options, ...wrong } }));
    assert.deepEqual(await merge(options.workDir), state);
    await assert.rejects(runTask({ workDir: options.workDir, task: 0 }), { code: 'BAD_USAGE' });
  });

  it("leaves a user's files alone when given the wrong folder", async () => {
    const paths = ['job', 'tasks'].map((name) => folder.write('#!/bin/sh\n', name));
    await assert.rejects(merge(folder.path()), /holds no split job/);
    await assert.rejects(runTask({ workDir: folder.path(), task: 1 }), /holds no split job/);
    assert.ok(paths.every(existsSync));
  });

  it('needs a work folder, and reads that it can find again', () => {
    const args = ['query', genome.index, '--split', '--sample', 's', '--db', folder.fresh()];
    refuse([...args, genome.reads[0]], 2, /--split needs --work-dir/);
    refuse([...args, '-', '--work-dir', folder.fresh()], 1, /is a pipe/, { input: '' });
  });
});
