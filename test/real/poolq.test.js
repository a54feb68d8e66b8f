import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { count, sql } from '../../dist/api.js';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';

const file = (name) => dataFile(`screen/poolq/${name}`);

/** PoolQ's table, as the count of each "condition sequence". */
function expectedCounts(path) {
  const lines = readFileSync(path, 'utf8').trim().split(/\r?\n/);
  const [header, ...rows] = lines.map((line) => line.split('\t'));
  return new Map(
    rows.flatMap(([sequence, , ...counts]) =>
      counts.map((reads, i) => [`${header[i + 2]} ${sequence}`, Number(reads)]),
    ),
  );
}

async function check(folder, options) {
  const db = join(scratchFolder(), 'db.sqlite');
  const [library, barcodes] = ['reference.csv', 'conditions.csv'].map((name) =>
    file(folder + name),
  );
  await count({ library, barcodes, db, ...options });
  const rows = await sql({ db, query: 'SELECT sample, sequence, count FROM guide_counts' });
  assert.deepEqual(
    new Map(rows.map((row) => [`${row.sample} ${row.sequence}`, row.count])),
    expectedCounts(file(`${folder}expected-counts.txt`)),
  );
}

describe("PoolQ's test data", () => {
  it('gives its counts for reads that start with a barcode', () =>
    check('', { samples: [{ reads: file('reads.fq.gz') }] }));

  it('gives its counts for a guide in each mate, with barcodes in a third file', () =>
    check('dual/', {
      samples: [
        { reads: file('dual/paired-end.f.fastq.gz'), mates: file('dual/paired-end.r.fastq.gz') },
      ],
      barcodeReads: file('dual/paired-end.barcode_1.fastq.gz'),
    }));
});
