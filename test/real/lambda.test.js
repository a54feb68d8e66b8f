import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  bandseq,
  DATABASE,
  digestResults,
  exportVcf,
  queryCommand,
  SAMPLE,
  scratchIndex,
} from '../../tools/bench/bandseq.ts';
import { measure } from '../../tools/bench/measure.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scoreVariants } from '../../tools/bench/score-variants.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { assertLambdaCalls, lambdaSample } from './lambda.js';
import { atLeast } from './targets.js';

const CONTIG = 'NC_001416.1';
const LENGTH = 48502;

const basesOf = (fasta) => fasta.replace(/^>.*|\s/gm, '').toUpperCase();

describe('real lambda reads', () => {
  let lambda, index, folder, summary, vcf;

  function sqlite3(select, where = folder) {
    const { stdout, stderr } = run(sh`sqlite3 -readonly -json ${DATABASE} ${select}`, {
      cwd: where,
    });
    assert.equal(stderr, '');
    return JSON.parse(stdout || '[]');
  }

  before(() => {
    lambda = lambdaSample();
    index = scratchIndex(lambda.reference);
    const query = measure(queryCommand(index, lambda.reads, 2));
    folder = query.folder;
    summary = JSON.parse(query.stdout);
    vcf = exportVcf(folder);
  });

  it('show the expected mutations and no others', () => {
    assertLambdaCalls(vcf);
  });

  it('list even the mutation that does not pass', () => {
    const unfiltered = join(folder, 'unfiltered.vcf');
    run(sh`bcftools view -i 'GT="1"' ${vcf} | bcftools annotate -x FILTER -o ${unfiltered}`);
    atLeast('mutations listed, of 29', scoreVariants(lambda, unfiltered).all.right, 29);
  });

  it("show breseq's minor alleles, and none where it finds none", () => {
    const { folder } = measure(`${queryCommand(index, lambda.reads, 2)} --min-fraction 0.05`);
    const minor = sqlite3(
      "SELECT pos, alt FROM variants WHERE filter = 'PASS' AND fraction < 0.5",
      folder,
    );
    const expected = readFileSync(dataFile('lambda/expected-mixed.tsv'), 'utf8')
      .split('\n')
      .map((line) => line.split('\t'))
      .filter(([, , , fraction]) => fraction < 0.5);
    assert.equal(expected.length, 10);
    const found = expected.filter(([, at, base]) =>
      minor.some(({ pos, alt }) => pos === Number(at) && alt === base),
    );
    atLeast('minor alleles found, of 10', found.length, 8);
    assert.deepEqual(
      minor.filter(({ pos }) => pos >= 1000 && pos <= 45_000),
      [],
    );
  });

  it('mostly map', () => {
    assert.equal(summary.reads, 200000);
    atLeast('share of reads mapped', summary.matched / summary.reads, 0.72);
  });

  it('give the same results on one thread, from the reference as GenBank', () => {
    const other = measure(queryCommand(scratchIndex(lambda.genbank), lambda.reads, 1));
    assert.equal(digestResults(other.folder), digestResults(folder));
  });

  it('give a VCF that bcftools reads without a warning', () => {
    assert.equal(run(sh`bcftools view -Ob -o calls.bcf ${vcf}`, { cwd: folder }).stderr, '');
    assert.equal(run('bcftools index calls.bcf', { cwd: folder }).stderr, '');
  });

  describe('in plain sqlite3', () => {
    it('samples holds the counts of the summary', () => {
      assert.deepEqual(sqlite3('SELECT sample, reads, matched FROM samples'), [
        { sample: SAMPLE, reads: summary.reads, matched: summary.matched },
      ]);
    });

    it('variants holds the records of the VCF', () => {
      const rows = sqlite3('SELECT contig, pos, ref, alt FROM variants');
      const records = run(sh`bcftools query -f '%CHROM %POS %REF %ALT\n' ${vcf}`).stdout;
      assert.deepEqual(
        rows.map((row) => Object.values(row).join(' ')).sort(),
        records.trimEnd().split('\n').sort(),
      );
    });

    it('consensus has a row for each base of the reference', () => {
      const rows = sqlite3('SELECT pos, ref FROM consensus ORDER BY pos');
      assert.deepEqual([rows[0].pos, rows.at(-1).pos], [1, LENGTH]);
      assert.equal(
        rows.map((row) => row.ref).join(''),
        basesOf(readFileSync(lambda.reference, 'utf8')),
      );
    });

    it('consensus shows a known substitution', () => {
      const [row] = sqlite3(
        `SELECT * FROM consensus WHERE sample = '${SAMPLE}' AND contig = '${CONTIG}' AND pos = 31016`,
      );
      assert.deepEqual([row.ref, row.base, row.votes], ['T', 'C', row.c]);
      assert.ok(row.fraction > 0.5 && row.votes <= row.depth, JSON.stringify(row));
    });

    it('consensus does not fill the known deletion with reference bases', () => {
      const [{ called }] = sqlite3(
        `SELECT sum(base IN ('A', 'C', 'G', 'T')) AS called FROM consensus
         WHERE pos BETWEEN 22000 AND 27500`,
      );
      assert.equal(called, 0);
    });

    it('matches holds every mapped read, with --keep-matches', () => {
      const kept = measure(`${queryCommand(index, lambda.reads, 2)} --keep-matches`);
      assert.deepEqual(
        sqlite3('SELECT count(DISTINCT read_index) AS matched FROM matches', kept.folder),
        [{ matched: summary.matched }],
      );
    });

    it('rows are those that bandseq sql prints', () => {
      const select = `SELECT pos, ref, base, votes, depth, a, c, g, t, del FROM consensus
        WHERE pos BETWEEN 46900 AND 48200 ORDER BY pos`;
      const ours = run(bandseq('sql', select, '--db', join(folder, DATABASE), '--format', 'json'));
      assert.deepEqual(JSON.parse(ours.stdout), sqlite3(select));
    });
  });
});
