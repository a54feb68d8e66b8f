import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import Sqlite from '../support/sqlite.js';
import { useFolder } from '../support/folder.js';
import { COMMANDS, Scene } from './scene.js';

/** Root may write anywhere, so it turns into another user once the code is loaded. */
const READ_AS_GUEST = `
  const { verifyDatabase } = await import('${new URL('../../dist/storage/sqlite/verify-database.js', import.meta.url)}');
  (await import('${new URL('../../dist/storage/sqlite/migrate.js', import.meta.url)}')).modelDatabase();
  if (process.getuid() === 0) process.setuid(65534);
  console.log((await verifyDatabase(process.argv[1])).ok);`;

describe('an interrupted command', () => {
  const folder = useFolder();

  for (const name of ['index', 'query', 'count', 'export']) {
    it(`leaves no trace of ${name} after Ctrl-C`, async () => {
      const scene = new Scene(folder.fresh());
      const before = await scene.state();
      const moment = { index: 'mkdtempSync', export: 'writeFileSync' }[name] ?? 'INSERT';
      const run = await scene.run(COMMANDS[name], { fault: `SIGINT ${moment}` });
      assert.deepEqual([run.status, scene.litter()], [130, []]);
      assert.deepEqual(await scene.state(), before);
    });
  }

  it('leaves, if killed, a database that even a user who cannot write to it can read', async () => {
    const scene = new Scene(folder.fresh());
    const before = await scene.state();
    assert.equal((await scene.run(COMMANDS.query, { fault: 'SIGKILL COMMIT' })).signal, 'SIGKILL');
    const plain = new Sqlite(scene.db, { readonly: true });
    assert.throws(() => plain.prepare('SELECT * FROM samples'), {
      code: 'SQLITE_READONLY_ROLLBACK',
    });
    plain.close();
    chmodSync(folder.path(), 0o755);
    chmodSync(scene.path('tmp'), 0o777);
    chmodSync(scene.db, 0o444);
    chmodSync(scene.folder, 0o555);
    const guest = spawnSync(
      process.execPath,
      ['--input-type=module', '-e', READ_AS_GUEST, scene.db],
      {
        encoding: 'utf8',
        env: { ...process.env, TMPDIR: scene.path('tmp') },
      },
    );
    chmodSync(scene.folder, 0o755);
    chmodSync(scene.db, 0o644);
    assert.equal(guest.stdout, 'true\n', guest.stderr);
    assert.ok(existsSync(`${scene.db}-journal`));
    assert.deepEqual(await scene.state(), before);
    assert.equal((await scene.run(COMMANDS.query)).status, 0);
    assert.deepEqual(scene.litter(), []);
  });

  it('stops for Ctrl-C while it waits for a reader', async () => {
    const scene = new Scene(folder.fresh());
    const before = await scene.state();
    const reader = new Sqlite(scene.db).exec('BEGIN; SELECT * FROM samples');
    const running = scene.run(COMMANDS.enrich, { fault: 'SIGINT COMMIT' });
    const run = await Promise.race([running, setTimeout(30_000, {}, { ref: false })]);
    reader.close();
    assert.deepEqual([run.status, scene.litter()], [130, []]);
    assert.deepEqual(await scene.state(), before);
  });

  it('words an unexpected exception in one line, and gives the stack on request', async () => {
    const scene = new Scene(folder.fresh());
    const fault = 'throw COMMIT';
    const run = await scene.run(COMMANDS.enrich, { fault });
    assert.match(run.stderr, /^struck\nbandseq: unexpected TypeError: out of the blue; [^\n]+\n$/);
    assert.deepEqual([run.status, scene.litter()], [1, []]);
    const debug = await scene.run(COMMANDS.enrich, { fault, env: { BANDSEQ_DEBUG: '1' } });
    assert.match(debug.stderr, /\n\s+at .*writeDatabase/);
  });
});
