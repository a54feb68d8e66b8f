import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { exportResults, sql } from '../../dist/api.js';
import { useFolder } from '../support/folder.js';
import { indexOf, queryReads } from '../support/samples.js';
import { fasta, randomBases, seededRandom, tile } from '../support/simulate.js';

describe('getting results out', () => {
  const folder = useFolder();
  const random = seededRandom(5);
  const [left, right] = [randomBases(random, 299), randomBases(random, 300)];
  let db;
  before(async () => {
    const index = await indexOf(folder, { 'a,b': `${left}A${right}`, bare: 'ACGTTGCA' });
    ({ db } = await queryReads(folder, index, tile(`${left}C${right}`, 100, 10), { sample: 'm' }));
    await queryReads(folder, index, tile(`${left}A${right}`, 100, 10), { db, sample: 'wild' });
  });

  describe('export', () => {
    async function exported(kind, sample, output = folder.fresh()) {
      await exportResults({ db, kind, sample, output });
      return readFileSync(output);
    }

    it('writes a VCF that declares its contigs and keys', async () => {
      const text = String(await exported('vcf', 'm'));
      const [header, record, ...rest] = text.match(/^(?!##).+/gm).map((line) => line.split('\t'));
      assert.ok(text.startsWith('##fileformat=VCFv4.2\n'));
      assert.deepEqual([header.length, header[9], rest], [10, 'm', []]);
      assert.match(
        record.join(' '),
        /^a%2Cb 300 \. A C \d+ PASS DP=10;AF=1;MQ=60 GT:AD:DP:ADF:ADR 1:0,10:10:0,5:0,5$/,
      );
      const declared = ['contig=<ID=a%2Cb,length=600>', 'INFO=<ID=DP,', 'INFO=<ID=AF,'].concat(
        record[8].split(':').map((key) => `FORMAT=<ID=${key},`),
      );
      for (const line of declared) assert.ok(text.includes(`\n##${line}`), line);
      assert.doesNotMatch(String(await exported('vcf', 'wild')), /^[^#]/m);
    });

    it('writes FASTA with N where too few reads lie, gzipped if so named', async () => {
      const thin = 'N'.repeat(10);
      const bases = `${thin}${left.slice(10)}C${right.slice(0, -10)}${thin}`;
      const text = String(gunzipSync(await exported('fasta', 'm', folder.fresh('.fa.gz'))));
      assert.equal(text, fasta({ 'a,b': bases, bare: 'NNNNNNNN' }));
    });

    it('lists the samples when the choice is unclear, and keeps the old output', async () => {
      const output = folder.write('old');
      await assert.rejects(exported('fasta', undefined, output), /"m", "wild".*`sample`/);
      await assert.rejects(exported('vcf', 'x', output), /no genome sample "x".*"m", "wild"/);
      assert.equal(readFileSync(output, 'utf8'), 'old');
    });

    it('does not write over the database', () =>
      assert.rejects(exported('vcf', 'm', db), /is the database itself/));
  });

  describe('sql', () => {
    async function formatted(format, query) {
      const output = folder.fresh();
      await sql({ db, query, format, output });
      return readFileSync(output, 'utf8');
    }
    const AWKWARD = `SELECT 'a,"b"' AS text, 1.5 AS n UNION ALL SELECT 'x' || char(9, 10), NULL
      UNION ALL SELECT '=1+1', -20 UNION ALL SELECT '-', 0`;

    it('writes CSV that a spreadsheet will not run', async () => {
      const expected = 'text,n\n"a,""b""",1.5\n"x\t\n",\n\'=1+1,-20\n-,0\n';
      assert.equal(await formatted('csv', AWKWARD), expected);
    });

    it('writes TSV with one row a line', async () => {
      const expected = 'text\tn\na,"b"\t1.5\nx\\t\\n\t\n=1+1\t-20\n-\t0\n';
      assert.equal(await formatted('tsv', AWKWARD), expected);
    });

    it('writes JSON that loses nothing', async () => {
      const rows = await sql({ db, query: AWKWARD });
      assert.deepEqual(JSON.parse(await formatted('json', AWKWARD)), rows);
      assert.deepEqual(JSON.parse(await formatted('json', 'SELECT 1 WHERE 0')), []);
      const twice = await formatted('json', 'SELECT 1 AS a, 9007199254740993 AS a');
      assert.match(twice, /{"a":1,"a_2":9007199254740993}/);
    });

    it('writes an aligned table of any length', async () => {
      const small = await formatted('table', 'SELECT sample, pos, depth FROM variants');
      assert.equal(small, 'sample  pos  depth\n------  ---  -----\nm       300     10\n');
      const long = await formatted('table', 'SELECT pos FROM consensus');
      assert.equal(long.trimEnd().split('\n').length, 2 + 2 * 608);
    });

    it('changes no file', async () => {
      const [before, copy] = [readFileSync(db), folder.fresh()];
      for (const query of [
        'DROP VIEW variants',
        'DELETE FROM sample RETURNING id',
        'SELECT 1; DELETE FROM sample',
        'PRAGMA user_version = 9',
        'PRAGMA journal_mode = WAL',
        `VACUUM INTO '${copy}'`,
        `ATTACH '${copy}' AS other`,
      ])
        await assert.rejects(sql({ db, query }), { code: 'BAD_INPUT' }, query);
      assert.ok(before.equals(readFileSync(db)) && !existsSync(copy));
    });

    it('words faults in the query', async () => {
      for (const [query, message] of [
        ['SELECT * FROM snps', /no such table: snps; the views are .*variants/],
        ['SELEC 1', /syntax error/],
        ['', /no statements/],
        ['SELECT ?', /parameter/],
        ["SELECT json('{')", /malformed JSON/],
        ["SELECT 1 LIMIT 'ten'", /datatype mismatch/],
        ['SELECT zeroblob(1e12)', /too big/],
      ])
        await assert.rejects(sql({ db, query }), { code: 'BAD_INPUT', message }, query);
    });
  });
});
