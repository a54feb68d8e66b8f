import assert from 'node:assert/strict';
import fs, { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { sql } from '../../dist/api.js';
import { writeDatabase } from '../../dist/storage/sqlite/database.js';
import { startDatabase } from '../../dist/storage/sqlite/genome/position-file.js';
import { addPositions } from '../../dist/storage/sqlite/genome/positions.js';
import { useFolder } from '../support/folder.js';
import Sqlite from '../support/sqlite.js';

/** Runs `act` while `fs[name]` is replaced. The replacement is given the original first. */
function replacing(name, replacement, act) {
  const original = fs[name];
  fs[name] = (...args) => replacement(original, ...args);
  syncBuiltinESMExports();
  try {
    act();
  } finally {
    fs[name] = original;
    syncBuiltinESMExports();
  }
}

const failWith = (code) => () => {
  throw Object.assign(new Error(`${code}: it failed`), { code, syscall: 'any' });
};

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
      await writeDatabase(db, (database) => addPositions(database, [[1, rows + 2049]]));
      assert.deepEqual(facts(), [rows + 2048, 1, rows + 2048, 16384, 'ok']);
    });
  }

  it('never replaces a file', () => {
    const db = folder.write('precious');
    startDatabase(db, 500_000);
    assert.equal(readFileSync(db, 'utf8'), 'precious');
  });

  it('keeps the database that another run made meanwhile', () => {
    const db = folder.fresh('.sqlite');
    const loseTheRace = (link, from, to) => (writeFileSync(to, 'theirs'), link(from, to));
    replacing('linkSync', loseTheRace, () => startDatabase(db, 200_000));
    assert.equal(readFileSync(db, 'utf8'), 'theirs');
  });

  it('leaves the work to inserts on a file system without hard links', () => {
    const db = folder.fresh('.sqlite');
    for (const code of ['EPERM', 'ENOTSUP', 'ENOSYS']) {
      replacing('linkSync', failWith(code), () => startDatabase(db, 200_000));
      assert.equal(existsSync(db), false);
    }
  });

  it('finishes a write that was cut short', () => {
    const [whole, pieced] = [folder.fresh('.sqlite'), folder.fresh('.sqlite')];
    const cutShort = (write, file, bytes, start, length, offset) =>
      write(file, bytes, start, Math.min(length, 1000), offset);
    startDatabase(whole, 200_000);
    replacing('writeSync', cutShort, () => startDatabase(pieced, 200_000));
    assert.ok(readFileSync(pieced).equals(readFileSync(whole)));
  });

  for (const [call, code, problem] of [
    ['writeSync', 'ENOSPC', 'the disk is full; free some space and run again'],
    ['openSync', 'EPERM', 'permission denied'],
    ['linkSync', 'EIO', 'EIO: it failed'],
  ]) {
    it(`reports ${code} from ${call}, and leaves nothing behind`, () => {
      const parent = folder.fresh();
      mkdirSync(parent);
      const db = join(parent, 'results.sqlite');
      assert.throws(() => replacing(call, failWith(code), () => startDatabase(db, 200_000)), {
        name: 'BandseqError',
        code: 'FAILED',
        message: `${db}: ${problem}`,
      });
      assert.deepEqual(readdirSync(parent), []);
    });
  }
});
