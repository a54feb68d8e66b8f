import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { buildIndex, sql, verify } from '../../dist/api.js';
import { useFolder } from '../support/folder.js';
import { Scene } from './scene.js';

describe('processes that write one database', () => {
  const folder = useFolder();

  it('all land, in a new file and then beside a reader who sees only whole samples', async () => {
    const scene = new Scene(folder.fresh());
    // A contig this long makes each query race to start the file with its positions.
    const reference = scene.path('long.fa');
    const text = readFileSync(scene.path('reference.fa'), 'utf8');
    writeFileSync(reference, `${text}>gap\n${'N'.repeat(210_000)}\n`);
    await buildIndex({ input: reference, output: scene.path('long.index') });
    const db = scene.path('bandseq.sqlite');
    const query = `SELECT reads, (SELECT count(*) FROM variants v WHERE v.sample = s.sample) AS variants
      FROM samples s WHERE kind = 'genome'`;
    const seen = new Set();
    for (const names of ['abc', 'de']) {
      let runs;
      void Promise.all([
        ...Array.from(names, (name) =>
          scene.run(`query long.index haploid.fq.gz --sample ${name} --threads 1`),
        ),
        scene.run(`breakpoints molecules.tsv --sample ${names}`),
      ]).then((finished) => (runs = finished));
      while (!runs) {
        await setTimeout(20);
        if (existsSync(db))
          for (const row of await sql({ db, query })) seen.add(JSON.stringify(row));
      }
      for (const run of runs) assert.equal(run.status, 0, run.stderr);
    }
    assert.equal(seen.size, 1);
    assert.deepEqual(await sql({ db, query: 'SELECT count(*) AS n FROM samples' }), [{ n: 7 }]);
    assert.deepEqual([(await verify(db)).problems, scene.litter()], [[], []]);
  });
});
