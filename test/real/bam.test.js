// Our BAM as samtools, Picard, bcftools and bedtools see it, and bandseq on the BAM files of others.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { BamWriter } from '../../dist/formats/sam/bam-writer.js';
import { AlignmentFile } from '../../dist/query/genome/bam/file.js';
import { Members } from '../../dist/query/genome/bam/members.js';
import { genomeKernel } from '../../dist/seq/genome-host.js';
import { packGenome } from '../support/packed-genome.js';
import { scratchIndex } from '../../tools/bench/bandseq.ts';
import { bwaCalls } from '../../tools/bench/genome-peers.ts';
import { lambdaReads, mutatedCopy } from '../../tools/bench/long-samples.ts';
import { scoreVariants } from '../../tools/bench/score-variants.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { diploidSlice } from '../../tools/bench/simulated-reads.ts';
import { MAIN } from '../support/cli.js';
import { between, seededRandom } from '../support/simulate.js';
import { lambdaSample } from './lambda.js';
import { atLeast } from './targets.js';

const BANDSEQ = [process.execPath, MAIN];

/** Compares region queries through our index of out.bam with those through samtools' own. */
function assertIndex(cwd, longest, flags = []) {
  const shell = (command) => run(command, { cwd }).stdout;
  shell(sh`ln -s out.bam peer.bam; samtools index ${flags} peer.bam`);
  const totals = shell('samtools idxstats peer.bam');
  assert.equal(shell('samtools idxstats out.bam'), totals);
  const random = seededRandom(3);
  const regions = [...totals.matchAll(/^([^*\s]\S*)\t(\d+)/gm)].flatMap(([, contig, length]) =>
    Array.from({ length: 40 }, (_, i) => {
      const start =
        i % 2 ? between(random, 1, +length) : 1 + 16384 * between(random, 0, length >> 14);
      return `${contig}:${start}-${start + Math.floor(longest ** random())}`;
    }),
  );
  const digest = (bam) => shell(sh`samtools view ${bam} ${regions} '*' | cksum`);
  assert.doesNotMatch(digest('peer.bam'), / 0$/m);
  assert.equal(digest('out.bam'), digest('peer.bam'));
}

function checksOfEveryBam(context) {
  const shell = (command) => run(command, { cwd: context.cwd }).stdout;

  it('passes samtools quickcheck and Picard ValidateSamFile', () => {
    shell('samtools quickcheck out.bam');
    const report = shell(
      sh`PicardCommandLine ValidateSamFile -I out.bam -R ${context.sample.reference}`,
    );
    assert.match(report, /No errors found/);
  });

  it('has the NM and MD that samtools calmd finds', () => {
    assert.equal(
      shell(sh`samtools calmd -u out.bam ${context.sample.reference} | samtools view | cksum`),
      shell('samtools view out.bam | cksum'),
    );
  });

  it("has an index that answers as samtools' own does", () => assertIndex(context.cwd, 20000));
}

function checksOfShortReads(context) {
  const shell = (command) => run(command, { cwd: context.cwd }).stdout;
  checksOfEveryBam(context);

  it('has the coverage that bedtools finds', () => {
    shell(sh`${BANDSEQ} export coverage --db out.db > ours.bed
      samtools view -u -F 2048 out.bam | bedtools genomecov -bga -ibam - | cmp - ours.bed`);
  });
}

function useBam(makeSample, flags) {
  const context = {};
  before(() => {
    const sample = makeSample();
    const [cwd, index] = [scratchFolder(), scratchIndex(sample.reference)];
    context.query = (name, reads, ...more) => {
      run(
        sh`${BANDSEQ} query ${index} ${reads} ${flags} ${more} --db ${name}.db
        ${BANDSEQ} export vcf --db ${name}.db -o ${name}.vcf`,
        { cwd },
      );
      return join(cwd, `${name}.vcf`);
    };
    Object.assign(context, {
      sample,
      cwd,
      vcf: context.query('out', sample.reads, '--bam', 'out.bam'),
    });
  });
  return context;
}

describe('the BAM of a diploid sample', () => {
  const context = useBam(() => diploidSlice('ecoli-1mb'), ['--ploidy', 2]);
  const f1 = (vcf) => scoreVariants(context.sample, vcf).all.f1;
  checksOfShortReads(context);

  it("gives bcftools calls as good as bwa's does", () => {
    const { sample, cwd } = context;
    run(sh`bcftools mpileup -Ou -f ${sample.reference} out.bam | bcftools call -mv -o peer.vcf`, {
      cwd,
    });
    atLeast('F1 of bcftools on our BAM', f1(join(cwd, 'peer.vcf')), f1(bwaCalls(sample)) - 0.002);
  });

  it('gives the same calls again, as does an unaligned BAM', () => {
    const { sample, cwd, query, vcf } = context;
    run(sh`samtools import -u -1 ${sample.reads[0]} -2 ${sample.reads[1]} -o raw.bam`, { cwd });
    const calls = (path) => run(sh`grep -v '^#' ${path}`).stdout;
    assert.equal(calls(query('raw', ['raw.bam'])), calls(vcf));
    atLeast('F1 from a sorted BAM', f1(query('sorted', ['out.bam'])), f1(vcf) - 0.002);
  });
});

describe('the BAM of real lambda reads', () => checksOfShortReads(useBam(lambdaSample, [])));

describe('the BAM of real nanopore reads of lambda', () => {
  const context = useBam(() => {
    const { genome, reads } = lambdaReads();
    return { reference: mutatedCopy(genome), reads };
  }, []);
  checksOfEveryBam(context);

  it('has split reads, and gives samtools every read back whole', () => {
    const shell = (command) => run(command, { cwd: context.cwd }).stdout;
    const digest = (fastq) => shell(`${fastq} | samtools view | cut -f1,10 | sort | cksum`);
    assert.ok(shell('samtools view -c -f 2048 out.bam') > 0);
    assert.equal(digest('samtools fastq out.bam'), digest(sh`zcat -f ${context.sample.reads}`));
  });
});

describe('the index of contigs too long for BAI', () => {
  it("answers as samtools' CSI does", () => {
    const cwd = scratchFolder();
    const contigs = [2e9, 100, 6e8].map((length, i) => ({ name: `c${i}`, length }));
    const file = new AlignmentFile(join(cwd, 'out.bam'), { contigs }, []);
    const url = new URL('../../dist/query/genome/stages/call.wasm', import.meta.url);
    const kernel = genomeKernel(url, packGenome('A'));
    for (const contig of [0, 2]) {
      const members = new Members(kernel, 0);
      const writer = new BamWriter(kernel, (block) => members.add(block));
      for (let start = 0; start < contigs[contig].length - 50000; start += 99991) {
        Object.assign(writer, { contig, start, end: start + 5000 });
        writer.name('r');
        writer.operation(5000 << 4);
        writer.bases(0, 0);
        writer.endRecord();
      }
      writer.finish();
      file.write({ bytes: members.bytes, memberSizes: members.sizes, runs: writer.runs });
    }
    file.finish();
    file.publish();
    file.discard();
    assertIndex(cwd, 1e8, ['-c']);
  });
});
