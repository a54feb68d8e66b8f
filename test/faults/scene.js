// A copy of the fixtures to run commands in, and what they may leave there.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { info, verify } from '../../dist/api.js';
import { unpack } from '../fixtures/snapshot.js';
import { MAIN } from '../support/cli.js';
import { stored } from '../support/staged-jobs.js';

const DB = '--db results.sqlite';
export const COMMANDS = {
  index: 'index reference.fa -o new.index',
  query: `query genome.index diploid.fq.gz --sample haploid --force --bam new.bam --threads 1 ${DB}`,
  count: `count guides.index after.fq.gz before.fq.gz --samples a,b --threads 1 ${DB}`,
  enrich: `enrich --control after --treatment before ${DB}`,
  breakpoints: `breakpoints molecules.tsv --sample new --depth-cutoff 5 ${DB}`,
  network: `network expression.tsv --sample net --genes-in columns --trees 5 --threads 1 ${DB}`,
  export: `export fasta --sample haploid -o new.fa ${DB}`,
};

const INJECT = new URL('inject.js', import.meta.url).href;

export class Scene {
  constructor(folder) {
    this.folder = folder;
    this.db = unpack(folder);
    mkdirSync(this.path('tmp'));
  }

  path(name) {
    return join(this.folder, name);
  }

  /** `blocks` limits the size of files, in 512 bytes. `closed` names pipes that nobody reads. */
  async run(line, { fault, blocks, closed = [], env } = {}) {
    const node = [process.execPath, ...(fault ? ['--import', INJECT] : []), MAIN];
    const limit = blocks ? ['sh', '-c', `ulimit -f ${blocks}; exec "$@"`, 'sh'] : [];
    const [program, ...args] = [...limit, ...node, ...line.split(' ')];
    const child = spawn(program, args, {
      cwd: this.folder,
      env: { ...process.env, TMPDIR: this.path('tmp'), FAULT: fault, ...env },
    });
    const text = { stdout: '', stderr: '' };
    for (const pipe of ['stdout', 'stderr']) child[pipe].on('data', (more) => (text[pipe] += more));
    for (const pipe of closed) child[pipe].destroy();
    const [status, signal] = await once(child, 'close');
    return { status, signal, ...text };
  }

  litter() {
    return readdirSync(this.folder, { recursive: true }).filter((name) =>
      /\.bandseq-|-journal$/.test(name),
    );
  }

  /** The content of each thing that a command writes, which must be sound if it is there. */
  async state() {
    const index = this.path('new.index');
    for (const path of [this.db, index].filter(existsSync))
      assert.deepEqual((await verify(path)).problems, []);
    const bytes = (name) => existsSync(this.path(name)) && readFileSync(this.path(name), 'base64');
    return {
      database: JSON.stringify(stored({ db: this.db })),
      index: existsSync(index) && (await info(index)).id,
      ...Object.fromEntries(
        ['new.bam', 'new.bam.bai', 'new.fa'].map((name) => [name, bytes(name)]),
      ),
    };
  }
}

export function assertFailed(run, cause) {
  assert.match(run.stderr, /^bandseq: [^\n]+\n$/);
  assert.match(run.stderr, cause);
  assert.equal(run.status, 1);
}
