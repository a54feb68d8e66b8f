import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { queryCommand, scratchIndex, select } from '../../tools/bench/bandseq.ts';
import { measure } from '../../tools/bench/measure.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import { vcfRecords } from '../support/apply-vcf.js';
import { fasta } from '../support/simulate.js';
import { assertBcftoolsConsensus } from './consensus.js';
import { atLeast } from './targets.js';

/** The reference as a FASTA in a query's folder, from the letters that the query stored. */
function writeReference(folder) {
  const contigs = select(
    folder,
    "SELECT contig, group_concat(ref, '') AS bases FROM (SELECT * FROM consensus ORDER BY contig, pos) GROUP BY contig",
  );
  const path = join(folder, 'reference.fa');
  writeFileSync(
    path,
    fasta(Object.fromEntries(contigs.map(({ contig, bases }) => [contig, bases]))),
  );
  return path;
}

/** Runs a query, and checks that bcftools makes its FASTA from its VCF. */
function query(reference, ...reads) {
  const { folder } = measure(
    queryCommand(scratchIndex(dataFile(reference)), reads.map(dataFile), 2),
  );
  const vcf = assertBcftoolsConsensus(folder, writeReference(folder));
  const passing = vcfRecords(readFileSync(vcf, 'utf8')).filter(({ filter }) => filter === 'PASS');
  const ofType = (type) => passing.filter(({ info }) => info.SVTYPE === type);
  return { folder, passing, insertions: ofType('INS'), deletions: ofType('DEL') };
}

describe('large changes, and bcftools consensus', () => {
  it('finds new copies of IS1 in 36-base reads', () => {
    const { insertions, passing } = query(
      'is-elements/reference.gbk',
      'is-elements/insertions.fq.gz',
    );
    const planted = readFileSync(dataFile('is-elements/insertions.tsv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split('\t'));
    const isPlanted = ({ pos, info }) =>
      planted.some(
        ([at, , strand, duplicated]) =>
          Math.abs(pos - at) <= 1 &&
          info.STRAND === (strand > 0 ? '+' : '-') &&
          info.TSDLEN === duplicated,
      );
    atLeast(
      'insertions with their strand and duplicated bases, of 24',
      insertions.filter(isPlanted).length,
      22,
    );
    assert.deepEqual(
      passing.filter(({ pos }) => !planted.some(([at]) => Math.abs(pos - at) < 10)),
      [],
    );
  });

  it('finds deletions beside old and new copies', () => {
    const { deletions, insertions } = query(
      'is-elements/reference.gbk',
      'is-elements/deletions.fq.gz',
    );
    assert.deepEqual(
      deletions.map(({ pos, info }) => [pos + 1, -info.SVLEN]),
      [
        [10_535, 15_342],
        [28_183, 3119],
        [35_000, 5000],
      ],
    );
    assert.deepEqual(
      insertions.map(({ info }) => [info.EVENT, info.SVLEN]),
      [[deletions[2].info.EVENT, '768']],
    );
  });

  it('finds one deletion across the plasmid’s origin, and nothing inside it', () => {
    const { folder, passing } = query(
      'plasmid/plasmid.gbk',
      'plasmid/reads_1.fq.gz',
      'plasmid/reads_2.fq.gz',
    );
    assert.deepEqual(
      select(
        folder,
        "SELECT pos, event_length FROM breakpoints WHERE kind = 'deletion' ORDER BY pos",
      ).map(Object.values),
      [
        [7137, null],
        [10_204, 7344],
      ],
    );
    assert.deepEqual(
      passing.map(({ pos, info }) => [pos, info.SVLEN, info.EVENT]),
      [
        [1, '-7137', 'TMV-plasmid:10205'],
        [10_204, '-207', 'TMV-plasmid:10205'],
      ],
    );
  });

  it('makes the FASTA of lambda', () => {
    const { deletions } = query('lambda/lambda.gbk', 'lambda/reads.fastq.gz');
    assert.deepEqual(
      deletions.map(({ info }) => info.SVLEN),
      ['-5996'],
    );
  });
});
