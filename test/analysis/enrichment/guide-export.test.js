import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { enrich, exportResults } from '../../../dist/api.js';
import { useFolder } from '../../support/folder.js';
import { tsv } from '../../support/screen-counts.js';
import Database from '../../support/sqlite.js';

// The samples' depths are as 1 : 2 : 4, so the size factors are 0.5, 1 and 2.
const TABLE = [
  ['sgRNA', 'gene', 'c1', 'c2', 't'],
  ['flat1', 'A', 100, 200, 400],
  ['flat2', 'A', 50, 100, 200],
  ['flat3', 'B', 70, 140, 280],
  ['up', 'B', 10, 20, 4000],
  ['down', 'C', 90, 220, 100],
  ['none', 'C', 0, 0, 0],
];

describe('export guides', () => {
  const folder = useFolder();

  async function compared() {
    const db = folder.fresh('.sqlite');
    await enrich({ counts: folder.write(tsv(TABLE)), control: ['c1', 'c2'], treatment: 't', db });
    return db;
  }

  async function exported(db, options) {
    const output = folder.fresh('.tsv');
    await exportResults({ db, kind: 'guides', output, ...options });
    const [headings, ...rows] = readFileSync(output, 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => line.split('\t'));
    return rows.map((row) => Object.fromEntries(row.map((cell, i) => [headings[i], cell])));
  }
  const rounded = (row, ...columns) => columns.map((column) => Math.round(row[column]));

  it('writes every guide, the most depleted first', async () => {
    const rows = await exported(await compared());
    assert.deepEqual([rows.length, rows[0].guide, rows[5].guide], [6, 'down', 'up']);
    assert.deepEqual(rounded(rows[0], 'control_mean', 'treatment_mean', 'lfc'), [207, 50, -2]);
    assert.ok(rows[0].neg_p < 1e-6 && rows[0].pos_p > 0.99);
    const none = rows.find(({ guide }) => guide === 'none');
    assert.deepEqual([none.lfc, none.neg_p, none.pos_p, none.fdr], ['0', '1', '1', '1']);
  });

  it("writes MAGeCK's columns, the most changed first", async () => {
    const [up, down] = await exported(await compared(), { mageck: true });
    assert.deepEqual([up.sgrna, up.Gene, up.high_in_treatment], ['up', 'B', 'True']);
    assert.deepEqual(
      [down.control_count, down.treatment_count, down.high_in_treatment],
      ['180/220', '50', 'False'],
    );
    assert.deepEqual(rounded(down, 'control_var', 'treat_mean'), [800, 50]);
    assert.equal(Number(down['p.twosided']), 2 * down['p.low']);
  });

  it('says what to do about a comparison that was stored without guides', async () => {
    const db = await compared();
    new Database(db).exec('DELETE FROM guide_test').close();
    await assert.rejects(exported(db), /has no guide tests.*run enrich again with `force`/);
  });
});
