import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import Sqlite from '../support/sqlite.js';
import { sql } from '../../dist/api.js';
import { storeSamples } from '../../dist/storage/sqlite/samples.js';
import { useFolder } from '../support/folder.js';
import { indexOf, queryReads } from '../support/samples.js';
import { randomBases, seededRandom, substitute, tile } from '../support/simulate.js';

const VIEWS = {
  samples: 'sample kind reads matched inputs index_id parameters version',
  consensus: 'sample contig pos ref base votes depth fraction a c g t del',
  variants: 'sample contig pos ref alt depth fraction qual genotype filter',
  matches: 'sample read_index contig pos strand distance cigar',
};

describe('the results database', () => {
  const folder = useFolder();
  const reference = randomBases(seededRandom(4), 3000);
  let index;
  before(async () => (index = await indexOf(folder, { c: reference })));

  /** Stores a sample with one SNP, at `pos`. */
  const store = (db, sample, pos, options) =>
    queryReads(folder, index, tile(substitute(reference, pos - 1), 100, 20), {
      db,
      sample,
      keepMatches: true,
      ...options,
    });
  const changes = async (db) => {
    const query = `SELECT sample || ' ' || pos AS change FROM consensus
      JOIN variants USING (sample, contig, pos) WHERE base = alt ORDER BY 1`;
    return (await sql({ db, query })).map(({ change }) => change);
  };

  it('has the documented columns, for a connection with no functions of ours', async () => {
    const database = new Sqlite((await store(folder.fresh(), 'a', 500)).db, { readonly: true });
    for (const [view, columns] of Object.entries(VIEWS)) {
      const row = database.prepare(`SELECT * FROM ${view}`).get();
      const missing = columns.split(' ').filter((column) => !(column in row));
      assert.deepEqual(missing, [], view);
    }
    database.close();
  });

  it('seeks to a position or a range', async () => {
    const { rows } = await store(folder.fresh(), 'a', 500);
    const seeks = {
      'pos = 500': /(rowid|pos)=\?/,
      'pos BETWEEN 400 AND 600': /(rowid|pos)>\? AND (rowid|pos)<\?/,
    };
    for (const view of ['consensus', 'variants', 'matches']) {
      for (const [where, seek] of Object.entries(seeks)) {
        const query = `SELECT * FROM ${view} WHERE sample = 'a' AND contig = 'c' AND ${where}`;
        const plan = (await rows(`EXPLAIN QUERY PLAN ${query}`))
          .map((row) => row.detail)
          .join('\n');
        assert.doesNotMatch(plan, /SCAN/);
        assert.match(plan, seek);
      }
    }
  });

  it('seeks without a sample or contig too, and to a read', async () => {
    const { rows } = await store(folder.fresh(), 'a', 500);
    for (const [from, seek] of [
      ['consensus WHERE pos = 5', /SEARCH p .*rowid=\?/],
      ['variants WHERE pos = 5', /SEARCH v .*pos=\?/],
      ['matches WHERE pos = 5', /SEARCH m .*pos=\?/],
      ['matches WHERE read_index = 5', /SEARCH m .*read_index=\?/],
    ]) {
      const plan = await rows(`EXPLAIN QUERY PLAN SELECT * FROM ${from}`);
      assert.match(plan.map((row) => row.detail).join('\n'), seek);
    }
  });

  it('joins variants to the consensus by seeking, whichever is named first', async () => {
    const { rows } = await store(folder.fresh(), 'a', 500);
    for (const views of ['consensus JOIN variants', 'variants JOIN consensus']) {
      const plan = await rows(
        `EXPLAIN QUERY PLAN SELECT * FROM ${views} USING (sample, contig, pos)`,
      );
      assert.match(plan.map((row) => row.detail).join('\n'), /SEARCH p .*rowid=\?/, views);
    }
  });

  it('keeps samples apart, and replaces one only by force, leaving nothing of it', async () => {
    const db = folder.fresh();
    await store(db, 'a', 500);
    await store(db, "b'; --", 600);
    const before = readFileSync(db);
    await assert.rejects(store(db, 'a', 700), { code: 'EXISTS', message: /add `force`/ });
    assert.ok(before.equals(readFileSync(db)));

    const tableSizes = async () => {
      const tables = await sql({
        db,
        query: "SELECT name FROM sqlite_master WHERE type = 'table'",
      });
      const counts = tables.map(({ name }) => `(SELECT count(*) FROM ${name}) AS ${name}`);
      return sql({ db, query: `SELECT ${counts}` });
    };
    const sizes = await tableSizes();
    await store(db, 'a', 700, { force: true });
    assert.deepEqual(await changes(db), ['a 700', "b'; -- 600"]);
    await store(db, 'a', 500, { force: true });
    assert.deepEqual(await tableSizes(), sizes);
  });

  it('keeps the old sample when its replacement fails midway', async () => {
    const { db } = await store(folder.fresh(), 'a', 500);
    const before = readFileSync(db);
    const sample = { name: 'a', kind: 'genome', inputs: [], parameters: {} };
    const failing = () => Promise.reject(new Error('midway'));
    await assert.rejects(storeSamples([sample], { db, force: true }, failing), /midway/);
    assert.ok(before.equals(readFileSync(db)));
  });

  it('takes samples that are stored at the same time', async () => {
    const db = folder.fresh();
    await Promise.all([store(db, 'a', 500), store(db, 'b', 600), store(db, 'c', 700)]);
    assert.deepEqual(await changes(db), ['a 500', 'b 600', 'c 700']);
  });

  it('is not made by a run that fails, or by a look', async () => {
    const db = folder.fresh();
    await assert.rejects(queryReads(folder, index, [], { db }), { code: 'BAD_INPUT' });
    await assert.rejects(sql({ db, query: 'SELECT 1' }), { code: 'BAD_DATABASE' });
    assert.equal(existsSync(db), false);
  });

  it("leaves alone a text file, another program's database and a newer format", async () => {
    const foreign = folder.fresh();
    new Sqlite(foreign).exec('CREATE TABLE notes (text)').close();
    const newer = (await store(folder.fresh(), 'a', 500)).db;
    new Sqlite(newer).exec('PRAGMA user_version = 999').close();
    for (const [db, message] of [
      [folder.write('my notes\n'), /not a SQLite database/],
      [foreign, /not one of bandseq's/],
      [newer, /upgrade bandseq/],
    ]) {
      const before = readFileSync(db);
      await assert.rejects(store(db, 'b', 500, { force: true }), { code: 'BAD_DATABASE', message });
      assert.ok(before.equals(readFileSync(db)));
    }
  });
});
