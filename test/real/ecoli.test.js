import assert from 'node:assert/strict';
import { join } from 'node:path';
import {
  DATABASE,
  digestResults,
  exportVcf,
  queryCommand,
  scratchIndex,
  select,
} from '../../tools/bench/bandseq.ts';
import { bwaMapped } from '../../tools/bench/genome-peers.ts';
import { measure, sizeOf } from '../../tools/bench/measure.ts';
import { scoreVariants } from '../../tools/bench/score-variants.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { ecoliReference, ecoliSample } from '../../tools/bench/simulated-reads.ts';
import { atLeast, under } from './targets.js';

describe('simulated E. coli reads', () => {
  let index;
  const query = (sample, threads = 2) => measure(queryCommand(index, sample.reads, threads));

  before(() => {
    index = scratchIndex(ecoliReference());
  });

  describe('the standard workload', () => {
    let sample, result, vcf;

    before(() => {
      sample = ecoliSample('standard');
      result = query(sample);
      vcf = exportVcf(result.folder);
    });

    it('is called as well as by bwa and bcftools', () => {
      const { all, indel } = scoreVariants(sample, vcf);
      // The published F1 of bwa and bcftools holds for exactly this sample.
      assert.equal(JSON.parse(result.stdout).reads, 927936);
      assert.equal(all.right + all.missed, 4569);
      atLeast(`F1 (${all.false} false, ${all.missed} missed)`, all.f1, 0.9967);
      atLeast('indel F1', indel.f1, 0.99);
    });

    it('gives a VCF that bcftools reads without a warning, with the right REF alleles', () => {
      assert.equal(run(sh`bcftools view -Ou -o /dev/null ${vcf}`).stderr, '');
      run(sh`bcftools norm --check-ref e -f ${sample.reference} -o /dev/null ${vcf}`);
    });

    it('has no breakpoints', () => {
      assert.deepEqual(select(result.folder, 'SELECT * FROM breakpoints'), []);
    });

    it('needs little memory', () => {
      under('peak memory, MB', result.peakBytes / 1e6, 600);
    });

    it('makes a small database', () => {
      under('database, MB', sizeOf(join(result.folder, DATABASE)) / 1e6, 50);
    });

    it('gives the same results on one thread as on two', () => {
      assert.equal(digestResults(query(sample, 1).folder), digestResults(result.folder));
    });
  });

  it('short, noisy reads with long indels are called as well as by bwa and bcftools', () => {
    const sample = ecoliSample('harder');
    const { all } = scoreVariants(sample, exportVcf(query(sample).folder));
    // bwa and bcftools take minutes on this sample, so their F1 is pinned; the benchmark reruns them.
    assert.equal(all.right + all.missed, 18545);
    atLeast(`F1 (${all.false} false, ${all.missed} missed)`, all.f1, 0.9939);
  });

  for (const percent of [3, 5]) {
    it(`a strain ${percent}% away maps nearly as well as with bwa mem`, () => {
      const sample = ecoliSample(`strain${percent}`);
      const { matched } = JSON.parse(query(sample).stdout);
      const peer = bwaMapped(sample);
      atLeast(`${matched} reads mapped over bwa's ${peer}`, matched / peer, 0.95);
    });
  }
});
