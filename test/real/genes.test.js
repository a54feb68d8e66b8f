import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { buildIndex, count, enrich, exportResults, sql, verify } from '../../dist/api.js';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';

describe('GeCKO A, in which genes share guides', () => {
  for (const source of ['file', 'index'])
    it(`keeps every gene, from the library's ${source}`, async () => {
      const input = dataFile('screen/gecko/library-a.csv.gz');
      const lines = gunzipSync(readFileSync(input))
        .toString()
        .trim()
        .split(/[\r\n]+/);
      const rows = lines.slice(1).map((line) => line.split(','));
      const sequences = new Set(rows.map(([, , sequence]) => sequence));
      const folder = scratchFolder();
      const [reads, index, db, table] = ['reads.fa', 'index', 'db.sqlite', 'counts.tsv'].map(
        (name) => join(folder, name),
      );
      writeFileSync(reads, [...sequences].map((sequence) => `>r\n${sequence}\n`).join(''));
      if (source === 'index') await buildIndex({ input, output: index });
      const { samples } = await count({
        library: source === 'index' ? index : input,
        samples: ['a', 'b'].map((name) => ({ name, reads })),
        offsets: [0],
        db,
      });
      assert.deepEqual([sequences.size, samples[0].matched], [63_950, 63_950]);
      assert.deepEqual((await verify(db)).problems, []);

      await exportResults({ db, kind: 'counts', output: table });
      const exported = readFileSync(table, 'utf8').trim().split('\n').slice(1);
      assert.ok(exported.every((line) => line.endsWith('\t1\t1')));
      assert.equal(new Set(exported.map((line) => line.split('\t')[1])).size, 21_915);

      await enrich({ control: 'a', treatment: 'b', db });
      const query = `SELECT count(*) AS genes, sum(is_control) AS controls
        FROM gene_tests WHERE control_reads > 0`;
      assert.deepEqual(await sql({ db, query }), [{ genes: 21_915, controls: 1000 }]);
    });
});
