import assert from 'node:assert/strict';
import { exportResults } from '../../dist/api.js';
import { run, sh } from '../../tools/bench/shell.ts';
import { REFERENCE, storeCohort } from '../support/cohort.js';
import { useFolder } from '../support/folder.js';
import { fasta } from '../support/simulate.js';

describe('diploid and cohort VCFs in bcftools', () => {
  const folder = useFolder();
  let db, reference;
  before(async () => {
    ({ db } = await storeCohort(folder));
    reference = folder.write(fasta({ chr: REFERENCE }), 'reference.fa');
  });

  async function exported(sample) {
    const output = folder.fresh('.vcf.gz');
    await exportResults({ db, kind: 'vcf', sample, output });
    assert.equal(
      run(sh`bcftools index ${output}; bcftools view -Ou ${output} >/dev/null`).stderr,
      '',
    );
    return output;
  }

  /** Splitting a record checks the lengths of AD and PL, and REF against the reference. */
  function carriedAlleles(vcf, sample) {
    const { stdout, stderr } = run(
      sh`bcftools norm -m- -c e -f ${reference} -Ou ${vcf} | bcftools view -s ${sample} -c 1 -Ou |
        bcftools query -f '%POS %REF %ALT [%AD %PL]\n' | sort`,
    );
    assert.match(stderr, /^Lines [^\n]*\n$/);
    return stdout;
  }

  it("finds the same alleles, depths and likelihoods in a sample's VCF as in the cohort's", async () => {
    const own = carriedAlleles(await exported('diploid'), 'diploid');
    assert.equal(own.match(/\n/g).length, 6);
    assert.equal(carriedAlleles(await exported(), 'diploid'), own);
  });

  it('reads a haploid cohort, and counts its alleles as we do', async () => {
    const vcf = await exported('one,two,short one');
    const counts = (source) => run(source + sh` | bcftools query -f '%AC %AN\n'`);
    assert.deepEqual(counts(sh`bcftools annotate -x INFO ${vcf} | bcftools +fill-AN-AC`), {
      stdout: counts(sh`bcftools view ${vcf}`).stdout,
      stderr: '',
    });
  });
});
