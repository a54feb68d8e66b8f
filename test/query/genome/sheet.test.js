// Samples that run side by side, against the same samples in turn on one thread.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { buildIndex, query, sql } from '../../../dist/api.js';
import { genbank, orf, plant } from '../../support/annotation-files.js';
import { MAIN } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import {
  applyMutations,
  pairedFastq,
  plantMutations,
  randomBases,
  seededRandom,
  shotgunPairs,
} from '../../support/simulate.js';
import Sqlite from '../../support/sqlite.js';

/** Every row of every table, private ones too, so that a table that is not copied shows. */
function tablesOf(db) {
  const database = new Sqlite(db, { readonly: true });
  const names = database.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").pluck();
  const rowsOf = (name) => database.prepare(`SELECT * FROM ${name}`).raw().all();
  const tables = Object.fromEntries(names.all().map((name) => [name, rowsOf(name)]));
  database.close();
  return tables;
}

describe('the samples of a sheet', () => {
  const folder = useFolder();
  const random = seededRandom(17);
  const reference = plant(randomBases(random, 12_000), '+', orf(random, 600), '1001..2800');
  const rows = {};
  let index;

  const pairsOf = (genome, depth) => shotgunPairs(random, genome, { depth, errorRate: 0.002 });
  const isolate = () => applyMutations(reference, plantMutations(random, reference, 400));
  const sheetOf = (...names) =>
    folder.write(`sample,fastq_1,fastq_2\n${names.map((name) => rows[name]).join('')}`);
  function addLane(name, pairs) {
    const files = pairedFastq(pairs).map((text) => folder.write(text));
    rows[name] = `${rows[name] ?? ''}${name},${files.join()}\n`;
  }

  /** Runs a sheet into `place`, and returns all that it left there, and the stages that it ran. */
  async function runSheet(place, options) {
    mkdirSync(place, { recursive: true });
    const [db, stages] = [join(place, 'db'), new Set()];
    const onProgress = ({ stage }) => stages.add(stage);
    const summaries = await query({ index, db, bam: place, onProgress, ...options });
    const files = readdirSync(place).filter((name) => name !== 'db');
    const alignments = files.map((name) => [name, readFileSync(join(place, name))]);
    return { stages: [...stages], results: { summaries, alignments, tables: tablesOf(db) } };
  }

  before(async () => {
    const input = folder.write(genbank('chr', reference, 'CDS 1001..2800 /gene="abc"'));
    await buildIndex({ input, output: (index = folder.fresh('.index')) });
    addLane('plain', pairsOf(isolate(), 20));
    const deleted = reference.slice(0, 5000) + reference.slice(5600);
    addLane('lanes', pairsOf(deleted, 12));
    addLane('lanes', pairsOf(deleted, 12));
    addLane('mixed', [...pairsOf(isolate(), 22), ...pairsOf(isolate(), 18)]);
    addLane('partial', pairsOf(isolate().slice(0, 4000), 20));
    addLane('large', pairsOf(isolate(), 200));
    addLane('twin', pairsOf(isolate(), 200));
    rows.broken = `broken,${folder.write('@read\nACGT\n+\nIIII\n@cut\nAC')},\n`;
  });

  it('give the same rows, alignments and summaries side by side, and again when replaced', async () => {
    const [inTurn, together] = [folder.fresh(), folder.fresh()];
    const known = folder.write(
      `##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\nchr\t1\t.\t${reference[0]}\tN\n`,
    );
    const targets = folder.write('chr\t300\t11000\n');
    for (const options of [
      { sampleSheet: sheetOf('plain', 'lanes', 'mixed', 'partial'), targets },
      { sampleSheet: sheetOf('lanes', 'plain'), force: true, knownSites: [known], ploidy: 2 },
    ]) {
      const expected = await runSheet(inTurn, { ...options, threads: 1 });
      const { stages, results } = await runSheet(together, { ...options, threads: 2 });
      assert.deepEqual(stages, ['sample']);
      assert.deepEqual(results, expected.results);
      for (const table of ['variant', 'effect', 'feature', 'breakpoint', 'warning', 'uncovered'])
        assert.ok(results.tables[table].length > 0, table);
    }
  });

  it('keep their order around a large one, which has all the threads', async () => {
    const names = ['plain', 'lanes', 'large', 'partial'];
    const options = { sampleSheet: sheetOf(...names), threads: 2, bam: undefined };
    const { stages, results } = await runSheet(folder.fresh(), options);
    assert.deepEqual(stages, ['sample', 'map', 'call']);
    assert.deepEqual(
      results.tables.sample.map(([, name]) => name),
      names,
    );
  });

  it('run in turn with a work folder, or with too little memory', async () => {
    for (const options of [{ workDir: folder.fresh() }, { memory: 310e6 }]) {
      const sampleSheet = sheetOf('plain', 'lanes');
      const { stages } = await runSheet(folder.fresh(), { sampleSheet, threads: 2, ...options });
      assert.deepEqual(stages, ['map', 'call']);
    }
  });

  it('stay if a later one fails, and leave nothing of those after it', async () => {
    const place = folder.fresh();
    const sampleSheet = sheetOf('plain', 'broken', 'partial', 'lanes');
    await assert.rejects(runSheet(place, { sampleSheet, threads: 2 }), {
      code: 'BAD_INPUT',
      message: /ends in the middle of record 2/,
    });
    assert.deepEqual(readdirSync(place), ['db', 'plain.bam', 'plain.bam.bai']);
    const stored = await sql({ db: join(place, 'db'), query: 'SELECT sample FROM samples' });
    assert.deepEqual(stored, [{ sample: 'plain' }]);
  });

  it('leave no scratch files when the run is stopped', async () => {
    const place = folder.fresh();
    mkdirSync(place);
    const flags = ['--db', join(place, 'db'), '--bam', place, '--threads', '2'];
    const sheet = sheetOf('plain', 'large', 'twin', 'mixed');
    const child = spawn(process.execPath, [
      MAIN,
      'query',
      index,
      '--sample-sheet',
      sheet,
      ...flags,
    ]);
    const ended = once(child, 'exit');
    while (child.exitCode === null && !existsSync(join(place, 'plain.bam'))) await setTimeout(5);
    child.kill('SIGTERM');
    assert.deepEqual(await ended, [143, null]);
    assert.deepEqual(
      readdirSync(place).filter((name) => name.startsWith('.')),
      [],
    );
  });
});
