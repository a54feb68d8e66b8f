import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from '../support/sqlite.js';
import { exportResults, verify } from '../../dist/api.js';
import { useFolder } from '../support/folder.js';
import { assertFailed, Scene } from './scene.js';

function overwrite(path, from, to) {
  writeFileSync(path, readFileSync(path).fill(0x55, from, to));
}

describe('verify', () => {
  const folder = useFolder();

  for (const kind of ['genome', 'guides', 'fuzzy']) {
    it(`finds changed bytes in a ${kind} index`, async () => {
      const index = new Scene(folder.fresh()).path(`${kind}.index`);
      assert.deepEqual(await verify(index), { kind, ok: true, problems: [] });
      const table = readdirSync(index, { recursive: true }).find((name) => name.endsWith('.ldb'));
      overwrite(join(index, table), 60, 64);
      assert.match((await verify(index)).problems.join(), /the index is damaged \(page /);
    });
  }

  for (const [change, problem] of [
    [
      'DELETE FROM consensus_block WHERE id = (SELECT min(first_block) + 1 FROM contig)',
      /"haploid": .* chromosome:257 is missing/,
    ],
    ['DELETE FROM consensus_block WHERE id = (SELECT max(id) FROM consensus_block)', /"targeted"/],
    ['UPDATE consensus_block SET tallies = substr(tallies, 2)', /wrong length/],
    ['DELETE FROM tally WHERE id = 3', /the tally of \w+:\d+ is missing/],
    ['UPDATE tally SET a = a + 1 WHERE id = 3', /does not add up/],
    ['DELETE FROM position WHERE pos = 77', /position has gaps/],
    ['DELETE FROM step WHERE n = 7', /step has gaps/],
    ["DELETE FROM sample WHERE name = 'molecules'", /contig has rows whose sample is missing/],
    ['UPDATE coverage_block SET depths = substr(depths, 2)', /coverage of \w+ is broken/],
    ['UPDATE guide_count SET count = count + 1 WHERE number = 3', /"before": the guide counts/],
    ['DELETE FROM edge WHERE regulator = 1', /"expression": the edges/],
    ['DELETE FROM gene_test WHERE neg_rank = 2', /some genes are missing/],
    ['DROP VIEW variants', /view variants is missing/],
  ]) {
    it(`notices ${change}`, async () => {
      const { db } = new Scene(folder.fresh());
      new Sqlite(db).exec(`PRAGMA foreign_keys = OFF; ${change}`).close();
      assert.match((await verify(db)).problems.join(), problem);
    });
  }

  it('notices an overwritten page, a cut file and an empty one', async () => {
    const { db } = new Scene(folder.fresh());
    overwrite(db, 16384 * 5, 16384 * 6);
    assert.match((await verify(db)).problems[0], /^SQLite: /);
    truncateSync(db, 100_000);
    await assert.rejects(verify(db), { code: 'BAD_DATABASE', message: /is damaged/ });
    truncateSync(db, 0);
    assert.deepEqual((await verify(db)).problems, ['the file is empty']);
  });

  it('is not needed for a clear error about a lost table', async () => {
    const { db } = new Scene(folder.fresh());
    new Sqlite(db).exec('DROP TABLE guide_count').close();
    await assert.rejects(exportResults({ db, kind: 'counts', output: folder.fresh() }), {
      code: 'BAD_DATABASE',
    });
  });

  it('gives its verdict as the exit code, with text or JSON', async () => {
    const scene = new Scene(folder.fresh());
    const sound = await scene.run('verify results.sqlite');
    assert.deepEqual([sound.status, sound.stdout], [0, 'results.sqlite: ok\n']);
    rmSync(scene.path('genome.index/shard-000'), { recursive: true });
    assertFailed(await scene.run('verify genome.index'), /genome\.index: .*shard 0 cannot be read/);
    const json = await scene.run('verify genome.index --json');
    assert.deepEqual([json.status, JSON.parse(json.stdout).ok], [1, false]);
  });
});
