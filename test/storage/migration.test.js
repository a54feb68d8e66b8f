import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, statSync } from 'node:fs';
import { enrich, info, sql, verify } from '../../dist/api.js';
import { readDatabase, writeDatabase } from '../../dist/storage/sqlite/database.js';
import { DATABASE_FORMAT } from '../../dist/storage/sqlite/schema.js';
import { COMMANDS, Scene } from '../faults/scene.js';
import { FORMATS, gunzipped, viewRows } from '../fixtures/snapshot.js';
import { useFolder } from '../support/folder.js';
import Sqlite from '../support/sqlite.js';

const migrate = (db) => writeDatabase(db, () => undefined);

function plainRows(db, query) {
  const database = new Sqlite(db, { readonly: true });
  const rows = database.prepare(query).raw().all();
  database.close();
  return rows;
}
const schemaOf = (db) => plainRows(db, 'SELECT type, name, sql FROM sqlite_master ORDER BY name');

/** Root may write anywhere, so it turns into another user once the code is loaded. */
const READ_AS_GUEST = `
  const { select } = await import('${new URL('../../dist/storage/sqlite/select.js', import.meta.url)}');
  (await import('${new URL('../../dist/storage/sqlite/driver.js', import.meta.url)}')).sqliteDriver();
  if (process.getuid?.() === 0) process.setuid(65534);
  const query = 'SELECT count(*) > 0 FROM variants WHERE mapq IS NULL';
  console.log(await select(process.argv[1], query, [], ({ rows }) => [...rows].join()));`;

describe('an older database', () => {
  const folder = useFolder();
  const copyOf = (format) => folder.write(gunzipped('results.sqlite.gz', format));

  for (const format of FORMATS.filter((each) => each < DATABASE_FORMAT))
    describe(`of format ${format}`, () => {
      let old, migrated, fresh;
      before(async () => {
        [old, migrated, fresh] = [copyOf(format), copyOf(format), folder.fresh()];
        for (const db of [migrated, fresh]) await migrate(db);
      });

      it('migrates to the schema of a new one, with the rows that it had', async () => {
        assert.deepEqual(schemaOf(migrated), schemaOf(fresh));
        assert.equal((await info(migrated)).format, DATABASE_FORMAT);
        assert.deepEqual((await verify(migrated)).problems, []);
        const { views } = JSON.parse(gunzipped('expected.json.gz', format));
        for (const [name, { columns, rows }] of Object.entries(views))
          assert.deepEqual(await viewRows(migrated, name, columns), rows, name);
      });

      it('reads, in every table and view, as it would once migrated', async () => {
        const names = schemaOf(fresh).flatMap(([type, name]) =>
          /table|view/.test(type) ? name : [],
        );
        const contents = (database) =>
          names.map((name) =>
            database
              .prepare(`SELECT * FROM ${name}`)
              .all()
              .map((row) => JSON.stringify(row))
              .sort(),
          );
        assert.deepEqual(await readDatabase(old, contents), await readDatabase(migrated, contents));
        assert.deepEqual(await info(old), { ...(await info(migrated)), format });
      });

      it('is searched by the same plan as once migrated', async () => {
        for (const view of ['variants', 'consensus', 'breakpoints']) {
          const query = `EXPLAIN QUERY PLAN SELECT * FROM ${view} WHERE sample = 'haploid' AND pos = 500`;
          const plan = async (db) =>
            (await sql({ db, query })).map(({ detail }) =>
              detail.replace(/ \S+/, '').replace(/ \d+$/, ''),
            );
          assert.deepEqual(await plan(old), await plan(migrated));
        }
      });
    });

  it('is not changed by a command that reads it, or fails before it stores', async () => {
    const scene = new Scene(folder.fresh());
    const state = () => [readFileSync(scene.db), statSync(scene.db).mtimeMs];
    const before = state();
    for (const [line, status] of [
      ['sql VALUES(1) --db', 0],
      ['export alignment --full --db', 0],
      ['report --db', 0],
      ['info', 0],
      ['verify', 0],
      ['enrich --control before --treatment none --db', 1],
    ])
      assert.equal((await scene.run(`${line} results.sqlite`)).status, status, line);
    assert.deepEqual(state(), before);
  });

  it('is read where nothing can be written', () => {
    const scene = new Scene(folder.fresh());
    chmodSync(folder.path(), 0o755);
    chmodSync(scene.db, 0o444);
    for (const path of [scene.path('tmp'), scene.folder]) chmodSync(path, 0o555);
    const guest = spawnSync(
      process.execPath,
      ['--input-type=module', '-e', READ_AS_GUEST, scene.db],
      { encoding: 'utf8', env: { ...process.env, TMPDIR: scene.path('tmp') } },
    );
    chmodSync(scene.folder, 0o755);
    assert.equal(guest.stdout, '1\n', guest.stderr);
  });

  for (const fault of ['throw INSERT', 'SIGINT INSERT', 'SIGKILL INSERT', 'SIGKILL COMMIT'])
    it(`keeps its format after ${fault}, and moves with the next write`, async () => {
      const scene = new Scene(folder.fresh());
      const [schema, before] = [schemaOf(scene.db), await scene.state()];
      const run = await scene.run(COMMANDS.enrich, { fault });
      assert.match(run.stderr, /^struck/);
      assert.equal((await info(scene.db)).format, 1);
      assert.deepEqual([schemaOf(scene.db), await scene.state()], [schema, before]);
      assert.equal((await scene.run(COMMANDS.enrich)).status, 0);
      assert.equal((await info(scene.db)).format, DATABASE_FORMAT);
    });

  it("keeps the user's own tables and views, and names one that is in the way", async () => {
    const db = copyOf(1);
    const change = (statements) => new Sqlite(db).exec(statements).close();
    change(`CREATE TABLE warnings AS SELECT 'mine' AS note;
      CREATE VIEW names AS SELECT sample FROM samples`);
    const names = await sql({ db, query: 'SELECT * FROM names' });
    assert.deepEqual(await sql({ db, query: 'SELECT * FROM main.warnings' }), [{ note: 'mine' }]);
    const store = () => enrich({ db, control: 'after', treatment: 'before' });
    await assert.rejects(store(), { code: 'BAD_DATABASE', message: /your table warnings; rename/ });
    assert.equal((await info(db)).format, 1);
    change('ALTER TABLE warnings RENAME TO notes');
    await store();
    assert.deepEqual(await sql({ db, query: 'SELECT * FROM names' }), names);
    assert.deepEqual(await sql({ db, query: 'SELECT * FROM notes' }), [{ note: 'mine' }]);
  });
});
