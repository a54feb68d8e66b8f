import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import Sqlite from '../support/sqlite.js';
import { verify } from '../../dist/api.js';
import { ConsensusReader, storedContigs } from '../../dist/storage/sqlite/genome/stored-genome.js';
import { useFolder } from '../support/folder.js';
import { indexOf, queryReads } from '../support/samples.js';
import { randomBases, seededRandom, tile } from '../support/simulate.js';

describe('positions without reads', () => {
  const folder = useFolder();
  const random = seededRandom(17);
  const bases = (length) => randomBases(random, length);
  const contigs = {
    odd: `${bases(9000)}RY${bases(3000)}${'N'.repeat(9000)}${bases(5001)}K`,
    read: bases(20_000),
    short: bases(300),
  };
  const reads = tile(contigs.read.slice(10_000, 11_000), 100, 10);
  let index;
  before(async () => (index = await indexOf(folder, contigs)));

  const targets = (...lines) => folder.write(lines.map((line) => line.join('\t') + '\n').join(''));
  const count = async ({ rows }, table) => (await rows(`SELECT count(*) AS n FROM ${table}`))[0].n;
  const LETTERS = `SELECT contig, group_concat(ref, '' ORDER BY pos) AS letters FROM consensus
    WHERE sample = ? GROUP BY contig`;
  const lettersOf = async ({ rows }, sample) =>
    Object.fromEntries((await rows(LETTERS, sample)).map(Object.values));

  it('have their rows, with the letters of the reference, in few stored blocks', async () => {
    const stored = await queryReads(folder, index, reads);
    assert.deepEqual(await lettersOf(stored, 'sample'), contigs);
    assert.deepEqual(
      await stored.rows(`SELECT DISTINCT base, votes, depth, fraction, insertion FROM consensus
        WHERE contig != 'read' OR pos NOT BETWEEN 10001 AND 11000`),
      [{ base: 'N', votes: 0, depth: 0, fraction: null, insertion: null }],
    );
    assert.ok((await count(stored, 'consensus_block')) < 10);
    assert.deepEqual((await verify(stored.db)).problems, []);

    const database = new Sqlite(stored.db, { readonly: true });
    const reader = new ConsensusReader(database);
    for (const contig of storedContigs(database, 1)) {
      const letters = Array.from({ length: contig.length }, (_, i) => reader.at(contig, i + 1).ref);
      assert.equal(letters.join(''), contigs[contig.name]);
    }
    database.close();
  });

  it('share the reference between samples, and verify notices its loss', async () => {
    const first = await queryReads(folder, index, reads);
    const chunks = await count(first, 'reference_chunk');
    await queryReads(folder, index, reads, { db: first.db, sample: 'second' });
    await queryReads(folder, index, reads, { db: first.db, force: true });
    assert.equal(await count(first, 'reference_chunk'), chunks);
    for (const sample of ['sample', 'second'])
      assert.deepEqual(await lettersOf(first, sample), contigs);

    const database = new Sqlite(first.db);
    database.exec('DELETE FROM reference_chunk WHERE id = 3').close();
    assert.match((await verify(first.db)).problems.join(), /reference letters/);
  });

  it('cost nothing outside the targets, until another sample needs them', async () => {
    const bed = targets(['odd', 100, 8000], ['read', 10_200, 10_300]);
    const stored = await queryReads(folder, index, reads, { targets: bed });
    const wanted = { odd: contigs.odd.slice(100, 8000), read: contigs.read.slice(10_200, 10_300) };
    assert.equal(await count(stored, 'position'), 8000);
    assert.deepEqual(await lettersOf(stored, 'sample'), wanted);
    assert.ok(statSync(stored.db).size < 2e6);

    await queryReads(folder, index, reads, { db: stored.db, sample: 'whole' });
    assert.deepEqual(await lettersOf(stored, 'whole'), contigs);
    assert.deepEqual(await lettersOf(stored, 'sample'), wanted);
    assert.deepEqual((await verify(stored.db)).problems, []);
  });
});
