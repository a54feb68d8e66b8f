import assert from 'node:assert/strict';
import {
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { buildIndex, count, query } from '../../dist/api.js';
import { bandseq, succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { fasta, substitute } from '../support/simulate.js';
import { damage, genomeJob, LANES, screenJob, stored, workFiles } from '../support/staged-jobs.js';

const KILL = new URL('../support/kill.js', import.meta.url).href;

function killAt(moment, args) {
  const env = { ...process.env, KILL_AT: moment, NODE_OPTIONS: `--import ${KILL}` };
  const run = bandseq(args, { env });
  assert.equal(run.signal, 'SIGKILL', `${moment}: ${run.stderr}`);
}

/** An output that is written again is a new file. */
const outputs = (workDir) =>
  workFiles(workDir, '.out').map(
    (path) => `${path} ${statSync(path).ino} ${statSync(path).mtimeMs}`,
  );

/** Kills a command at each moment in turn. Each run must keep what the last left, and add to it. */
function killThroughout(moments, args, workDir) {
  let before = [];
  for (const moment of moments) {
    killAt(moment, [...args, '--work-dir', workDir]);
    const after = outputs(workDir);
    assert.ok(after.length > before.length, moment);
    assert.deepEqual(
      after.filter((output) => before.includes(output)),
      before,
      moment,
    );
    before = after;
  }
  return before;
}

describe('a work folder', () => {
  const folder = useFolder();
  let genome, contigs, screen;
  before(async () => {
    ({ options: genome, contigs } = await genomeJob(folder));
    screen = screenJob(folder);
  });

  async function run(job, options) {
    const all = { threads: 1, db: folder.fresh('.sqlite'), ...options };
    const { reusedChunks } = await job(all);
    return { reusedChunks, stored: stored(all) };
  }

  /** Requires the results of a run without the folder, and returns the chunks reused. */
  async function rerun(job, options, workDir) {
    const resumed = await run(job, { ...options, workDir });
    assert.deepEqual(resumed.stored, (await run(job, options)).stored);
    return resumed.reusedChunks;
  }

  for (const threads of [1, 2]) {
    it(`carries a query through a kill in each stage, with threads: ${threads}`, async () => {
      const options = { ...genome, ploidy: 2, recalibrate: true };
      const expected = await run(query, { ...options, bam: folder.fresh('.bam') });
      const [db, bam, workDir] = ['.sqlite', '.bam', '.work'].map(folder.fresh);
      const args = [
        ...['query', genome.index, genome.reads.join(), genome.mates.join(), '--sample', 's'],
        ...['--ploidy', 2, '--recalibrate', '--bam', bam, '--db', db, '--threads', threads],
      ];
      const kept = killThroughout(['map 2', 'learn 1', 'call 1', 'commit'], args, workDir);
      assert.ok(!existsSync(bam));
      const last = await run(query, { ...options, db, bam, workDir, threads: 3 - threads });
      assert.deepEqual(last, { reusedChunks: kept.length, stored: expected.stored });
      assert.deepEqual(outputs(workDir), kept);
      assert.deepEqual(readdirSync(workDir).sort(), ['call', 'learn', 'map']);
    });

    it(`carries a count through kills, with threads: ${threads}`, async () => {
      const [db, workDir] = ['.sqlite', '.work'].map(folder.fresh);
      const lanes = screen.samples.map(({ reads }) => reads.join());
      const args = ['count', screen.library, ...lanes, '--samples', 'a,b', '--db', db];
      const kept = killThroughout(['count 2', 'commit'], [...args, '--threads', threads], workDir);
      const last = await run(count, { ...screen, db, workDir });
      assert.deepEqual(last.stored, (await run(count, screen)).stored);
      assert.deepEqual([kept.length, outputs(workDir)], [LANES, kept]);
    });
  }

  it('notices changed reads of the same size and date, and keeps the other chunks', async () => {
    const [workDir, path] = [folder.fresh(), folder.write(readFileSync(genome.reads[2]))];
    const options = { ...genome, reads: genome.reads.with(2, path) };
    utimesSync(path, 1e9, 1e9);
    await run(query, { ...options, workDir });
    const lines = readFileSync(path, 'utf8').split('\n');
    writeFileSync(path, lines.with(1, substitute(lines[1], 50)).join('\n'));
    utimesSync(path, 1e9, 1e9);
    assert.equal(await rerun(query, options, workDir), LANES - 1);
  });

  it('notices changed options and targets, and maps again only if they bear on that', async () => {
    const [workDir, targets] = [folder.fresh(), folder.write('left\t0\t2000\n', 'targets.bed')];
    await run(query, { ...genome, targets, workDir });
    writeFileSync(targets, 'left\t0\t1000\n');
    assert.equal(await rerun(query, { ...genome, targets }, workDir), LANES);
    assert.equal(await rerun(query, { ...genome, targets, minDepth: 30 }, workDir), LANES);
    assert.equal(await rerun(query, { ...genome, targets, keepMatches: true }, workDir), 0);
  });

  it('notices an index rebuilt in the same place', async () => {
    const [workDir, index] = [folder.fresh(), folder.fresh()];
    for (const left of [contigs.left, substitute(contigs.left, 1500)]) {
      await buildIndex({ input: folder.write(fasta({ left })), output: index, force: true });
      assert.equal(await rerun(query, { ...genome, index }, workDir), 0);
    }
  });

  it("notices a count's changed library, options and samples", async () => {
    const [workDir, text] = [folder.fresh(), readFileSync(screen.library, 'utf8')];
    const options = { ...screen, library: folder.write(text) };
    await run(count, { ...options, workDir });
    for (const change of [{ maxDistance: 1 }, { samples: screen.samples.toReversed() }])
      await rerun(count, { ...options, ...change }, workDir);
    writeFileSync(options.library, text.slice(text.indexOf('g10')));
    await rerun(count, options, workDir);
  });

  it('redoes damaged files, and only those, in one run', async () => {
    const workDir = folder.fresh();
    const expected = await run(query, { ...genome, workDir });
    const all = workFiles(workDir, '.out');
    for (const paths of [all.slice(1, -1), all.slice(-1), workFiles(workDir, '.keys')]) {
      paths.forEach(damage);
      assert.deepEqual(await run(query, { ...genome, workDir }), {
        reusedChunks: all.filter((path) => !paths.includes(path)).length,
        stored: expected.stored,
      });
    }
  });

  it('knows chunks from standard input by their content', () => {
    const workDir = folder.fresh();
    const [first, again, other] = [0, 0, 1].map((lane) => {
      const db = folder.fresh('.sqlite');
      const args = ['query', genome.index, '-', '--sample', 's', '--threads', 1, '--json'];
      const input = readFileSync(genome.reads[lane]);
      const { stdout } = succeed([...args, '--db', db, '--work-dir', workDir], { input });
      const chunks = workFiles(workDir, '.out').length;
      return { reused: JSON.parse(stdout).reusedChunks, chunks, stored: stored({ db }) };
    });
    assert.deepEqual(again, { ...first, reused: first.chunks });
    assert.equal(other.reused, 0);
  });

  it('is refused, with the cause, if it is a file', () =>
    assert.rejects(run(query, { ...genome, workDir: genome.reads[0] }), {
      name: 'BandseqError',
      message: /is a file, not a folder/,
    }));
});
