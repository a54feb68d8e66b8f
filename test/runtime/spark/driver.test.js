// How a run ends when Spark fails, with a script in the place of spark-submit.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MAIN, refuse } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';

const GUIDE = 'ACGTTGCAAGCTTAGGCATC';
const WAITS = `trap 'touch "$SPARK_HOME/stopped"; exit' TERM; touch "$SPARK_HOME/ready"; sleep 60 & wait`;

describe('a job on Spark', () => {
  const folder = useFolder();

  function job(script, ...flags) {
    const home = folder.fresh();
    mkdirSync(join(home, 'bin'), { recursive: true });
    if (script)
      writeFileSync(join(home, 'bin/spark-submit'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const library = folder.write(`id,sequence,gene\ng1,${GUIDE},A\n`);
    const args = ['count', library, folder.write(`${GUIDE}\n`), '--db', folder.fresh(), ...flags];
    const options = { env: { ...process.env, SPARK_HOME: home, TMPDIR: home } };
    return { home, args, options };
  }

  function fails(script, flags, status, cause) {
    const { home, args, options } = job(script, ...flags);
    refuse(args, status, cause, options);
    return home;
  }

  const SPARK = ['--spark', 'local'];

  it('says what to install', () => {
    fails(undefined, SPARK, 1, /pip install pyspark/);
    fails('echo "JAVA_HOME is not set" >&2; exit 1', SPARK, 1, /needs Java 17/);
  });

  it('refuses flags that do not go together', () => {
    fails(undefined, [...SPARK, '--work-dir', folder.fresh()], 2, /cannot go with --work-dir/);
    fails(undefined, [...SPARK, '--work-dir', folder.fresh(), '--split'], 2, /cannot go with/);
    fails(undefined, [...SPARK, '--partitions', '0'], 2, /--partitions must be at least 1/);
    fails(undefined, ['--spark-option', 'executor-cores=2'], 2, /need --spark/);
  });

  it('gives the cause of a failed start, and keeps only the log', () => {
    const script = 'echo noise; echo "Error: no such queue"; exit 1';
    const home = fails(script, SPARK, 1, /could not start: no such queue \(Spark's log: /);
    const kept = readdirSync(home).filter((name) => name !== 'bin');
    const texts = kept.map((name) => readFileSync(join(home, name), 'utf8'));
    assert.deepEqual(texts, ['noise\nError: no such queue\n']);
  });

  it('stops a Spark that never runs a task', () => {
    const home = fails(WAITS, [...SPARK, '--spark-wait', '1'], 1, /did not start in 1 seconds/);
    assert.ok(existsSync(join(home, 'stopped')));
  });

  it('stops Spark on Ctrl-C', async () => {
    const { home, args, options } = job(WAITS, ...SPARK);
    const child = spawn(process.execPath, [MAIN, ...args], options);
    async function appears(name) {
      for (let tries = 0; tries < 1000 && !existsSync(join(home, name)); tries++)
        await setTimeout(30);
      assert.ok(existsSync(join(home, name)), name);
    }
    await appears('ready');
    child.kill('SIGINT');
    assert.deepEqual(await once(child, 'exit'), [130, null]);
    await appears('stopped');
  });
});
