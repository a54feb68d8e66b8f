import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { buildIndex, FuzzyIndex, info, query } from '../../dist/api.js';
import { seededRandom } from '../../dist/seq/random.js';
import { openLevel } from '../../dist/storage/level/level-folder.js';
import {
  randomDna,
  refuses,
  runProgram,
  setWritable,
  snapshot,
  startProgram,
  temporaryPaths,
} from '../index/fixtures.js';
import { MAIN } from '../support/cli.js';

const TRY_TO_WRITE = `await bandseq.FuzzyIndex.open(args[0]).then(() => console.log('opened'), (error) => console.log(error.message));`;

describe('a stored FuzzyIndex', () => {
  const path = temporaryPaths();
  const random = seededRandom(1);
  const entries = Array.from({ length: 1500 }, (_, i) => [`é🧬\0${i}`, randomDna(random, 60)]);

  async function fill(options) {
    const index = await FuzzyIndex.open(path('index'), options);
    // Not awaited: close must wait for it.
    void index.insertMany(entries);
    await index.close();
  }

  it('keeps its entries and options from one opening to the next', async () => {
    await fill({ k: 12, threshold: 0.7, shards: 3 });
    const second = await FuzzyIndex.open(path('index'), { k: 12 });
    for (let i = 0; i < 250; i++) await second.insert(`${i}`, 'ACGT');
    await second.close();
    await refuses(
      FuzzyIndex.open(path('index'), { k: 9 }),
      'BAD_USAGE',
      /created with k 12, not 9/,
    );
    await refuses(
      FuzzyIndex.open(path('index'), { embedding: 'absolute', readOnly: true }),
      'BAD_USAGE',
      /embedding relative/,
    );
    const third = await FuzzyIndex.open(path('index'));
    assert.deepEqual([third.size, third.parameters.threshold], [1750, 0.7]);
    for (const [id, sequence] of entries)
      assert.deepEqual(await third.queryJaccard(sequence), [{ id, similarity: 1 }]);
    await third.close();
  });

  it('has one writer, in this process or another', async () => {
    const writer = await FuzzyIndex.open(path('index'));
    await refuses(FuzzyIndex.open(`${path('index')}/.`), 'FAILED', /already open for writing/);
    assert.match(await runProgram(TRY_TO_WRITE, path('index')), /already open for writing/);
    await writer.close();
    assert.equal(await runProgram(TRY_TO_WRITE, path('index')), 'opened');
  });

  it('serves many readers from a read-only folder, and is left untouched', async () => {
    await refuses(FuzzyIndex.open(path('index'), { readOnly: true }), 'BAD_INDEX', /no such file/);
    assert.ok(!existsSync(path('index')));
    await fill();
    setWritable(path('index'), false);
    const before = snapshot(path('index'));
    for (const reader of await Promise.all(
      [1, 2, 3].map(() => FuzzyIndex.open(path('index'), { readOnly: true })),
    )) {
      assert.equal(reader.size, entries.length);
      await refuses(reader.insert('a', 'ACGT'), 'BAD_USAGE', /read-only/);
      await reader.close();
    }
    assert.deepEqual(snapshot(path('index')), before);
  });

  it('shows every finished insert beside a busy writer, and after that is killed', async () => {
    const sequenceOf = (i) =>
      i
        .toString(4)
        .replace(/./g, (digit) => 'ACGT'[digit])
        .padEnd(2000, 'N');
    const source = `
      const index = await bandseq.FuzzyIndex.open(args[0]);
      for (;;) {
        const ids = Array.from({ length: 100 }, (_, i) => index.size + i);
        await index.insertMany(ids.map((i) => [String(i), (${sequenceOf})(i)]));
        console.log(index.size);
      }`;
    const check = async (least, readOnly) => {
      const index = await FuzzyIndex.open(path('index'), { readOnly });
      assert.ok(index.size >= least);
      for (let i = 0; i < index.size; i++) assert.equal(await index.get(`${i}`), sequenceOf(i));
      await index.close();
    };
    // Enough for LevelDB to be moving its logs to tables.
    for (const goal of [500, 5000]) {
      const writer = startProgram(source, path('index'));
      const exit = once(writer, 'close');
      let finished = 0;
      const lines = createInterface(writer.stdout).on('line', (line) => (finished = Number(line)));
      try {
        while (finished < goal) await once(lines, 'line');
        await check(finished, true);
      } finally {
        writer.kill('SIGKILL');
      }
      assert.equal((await exit)[1], 'SIGKILL');
      await check(finished, false);
      assert.ok((await info(path('index'))).sequences >= finished);
    }
  });

  for (const [what, harm, pattern] of [
    ['a missing page', (store) => store.del('entries/00000001'), /is missing/],
    [
      'a changed page',
      async (store) =>
        store.put('entries/00000001', (await store.get('entries/00000001')).fill(65, 900, 910)),
      /fails its checksum/,
    ],
  ]) {
    it(`notices ${what}`, async () => {
      await fill();
      const store = await openLevel(path('index/shard-001'), false);
      await harm(store);
      await store.close();
      for (const readOnly of [false, true])
        await refuses(FuzzyIndex.open(path('index'), { readOnly }), 'BAD_INDEX', pattern);
    });
  }

  it('notices a missing shard or manifest', async () => {
    await fill();
    rmSync(path('index/shard-001'), { recursive: true });
    await refuses(FuzzyIndex.open(path('index')), 'BAD_INDEX', /a shard cannot be read/);
    rmSync(path('index/manifest.msgpack'));
    await refuses(FuzzyIndex.open(path('index')), 'BAD_INDEX', /no manifest/);
  });

  it('is described by info, and not mistaken for a genome index', async () => {
    await fill();
    const before = snapshot(path('index'));
    assert.match(
      execFileSync(process.execPath, [MAIN, 'info', path('index')], { encoding: 'utf8' }),
      /FuzzyIndex[^]*1,500[^]*25 of 5 rows/,
    );
    const input = path('genome.fa');
    writeFileSync(input, `>a\n${entries[0][1]}\n`);
    await refuses(
      buildIndex({ input, output: path('index'), force: true }),
      'EXISTS',
      /holds a FuzzyIndex/,
    );
    await refuses(
      query({ index: path('index'), reads: input, db: path('db'), threads: 1 }),
      'BAD_INDEX',
      /not the index of a genome/,
    );
    assert.deepEqual(snapshot(path('index')), before);
    await buildIndex({ input, output: path('genome') });
    await refuses(FuzzyIndex.open(path('genome')), 'BAD_INDEX', /is a genome index/);
  });

  it("is not created among someone's files", async () => {
    mkdirSync(path('index'));
    writeFileSync(path('index/notes.txt'), 'mine');
    for (const target of ['index', 'index/notes.txt'])
      await refuses(FuzzyIndex.open(path(target)), 'EXISTS', /not a bandseq index/);
  });
});
