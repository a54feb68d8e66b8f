import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { sql } from '../../dist/api.js';
import { writeDatabase } from '../../dist/storage/sqlite/database.js';
import { startDatabase } from '../../dist/storage/sqlite/genome/position-file.js';
import { extendPositions } from '../../dist/storage/sqlite/genome/positions.js';
import { useFolder } from '../support/folder.js';

describe('a database started with its positions', () => {
  const folder = useFolder();

  // The larger needs two levels of interior pages.
  for (const rows of [200_000, 3_100_001]) {
    it(`passes SQLite's own checks with ${rows} rows, and can be extended`, async () => {
      const db = folder.fresh('.sqlite');
      startDatabase(db, rows);
      assert.deepEqual(await sql({ db, query: 'SELECT * FROM samples' }), []);
      const facts = () => {
        const database = new Sqlite(db, { readonly: true });
        const found = database
          .prepare(
            'SELECT count(*), min(pos), max(pos), (SELECT pos FROM position WHERE pos = 16384) FROM position',
          )
          .raw()
          .get();
        found.push(database.pragma('integrity_check', { simple: true }));
        database.close();
        return found;
      };
      assert.deepEqual(facts(), [rows, 1, rows, 16384, 'ok']);
      await writeDatabase(db, (database) => extendPositions(database, rows + 2048));
      assert.deepEqual(facts(), [rows + 2048, 1, rows + 2048, 16384, 'ok']);
    });
  }

  it('never replaces a file', () => {
    const db = folder.write('precious');
    startDatabase(db, 500_000);
    assert.equal(readFileSync(db, 'utf8'), 'precious');
  });
});
