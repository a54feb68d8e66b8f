// Real 35-base reads of an evolved phage lambda population, and the mutations that breseq finds.
import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scoreVariants } from '../../tools/bench/score-variants.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { atLeast, atMost } from './targets.js';

export function lambdaSample() {
  // A copy, because bcftools writes a .fai beside the reference.
  const reference = join(scratchFolder(), 'lambda.fa');
  copyFileSync(dataFile('lambda/lambda.fa'), reference);
  return {
    reference,
    genbank: dataFile('lambda/lambda.gbk'),
    reads: [dataFile('lambda/reads.fastq.gz')],
    truth: dataFile('lambda/expected.vcf'),
  };
}

export function assertLambdaCalls(vcf) {
  const { all } = scoreVariants(lambdaSample(), vcf);
  assert.equal(all.right + all.missed, 29);
  atLeast('mutations found, of 29', all.right, 28);
  atMost('false calls', all.false, 0);
}
