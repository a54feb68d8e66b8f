import assert from 'node:assert/strict';
import { join } from 'node:path';
import { bandseq, DATABASE, exportVcf } from '../../tools/bench/bandseq.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { assertSameApartFromN, fastaContigs } from '../support/apply-vcf.js';

/** Checks that bcftools makes the FASTA of the query in `folder` from its VCF. Returns the VCF's path. */
export function assertBcftoolsConsensus(folder, reference) {
  const vcf = exportVcf(folder);
  run(sh`bcftools view -f PASS -Oz -o ${vcf}.gz ${vcf} && bcftools index ${vcf}.gz`);
  const applied = run(sh`bcftools consensus -f ${reference} ${vcf}.gz`);
  assert.doesNotMatch(applied.stderr, /overlap/);
  const own = run(bandseq('export', 'fasta', '--db', join(folder, DATABASE)));
  assertSameApartFromN(fastaContigs(own.stdout), fastaContigs(applied.stdout));
  return vcf;
}
