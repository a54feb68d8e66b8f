// The usual tools for mapping reads and calling variants: their commands, and their cached answers.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cached } from './cache.js';
import { sh } from './shell.js';
import type { SimulatedSample } from './simulated-reads.js';

export function bwaIndex(reference: string): string {
  return sh`bwa index -p bwa ${reference}`;
}

/** Writes SAM to stdout. */
export function minimap2({ reference, reads }: SimulatedSample, threads = 2): string {
  return sh`minimap2 -ax sr -t ${threads} ${reference} ${reads}`;
}

/** Writes SAM to stdout. A fixed batch size (-K) makes the answer the same on every machine. */
function bwaMem({ reads }: SimulatedSample, index: string): string {
  return sh`bwa mem -t2 -K 20000000 ${join(index, 'bwa')} ${reads}`;
}

function cachedBwaIndex(reference: string): string {
  const folder = dirname(reference);
  return cached(`${basename(folder)}-bwa`, bwaIndex(reference), [folder]);
}

/** The first and the second half of every contig, as two lists of regions for bcftools. */
function halves(reference: string): string[] {
  const contigs = readFileSync(`${reference}.fai`, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'))
    .map(([name, length]) => ({ name, middle: Math.ceil(Number(length) / 2) }));
  return [
    contigs.map(({ name, middle }) => `${name}:1-${middle}`).join(),
    contigs.map(({ name, middle }) => `${name}:${middle + 1}-`).join(),
  ];
}

/**
 * Sorts a mapper's SAM and writes calls to calls.vcf. The pileup runs on one thread,
 * so each half of the genome gets a process of its own to keep two cores busy.
 */
export function sortAndCall(mapper: string, { reference, ploidy }: SimulatedSample): string {
  const calls = halves(reference).map(
    (regions, half) =>
      sh`bcftools mpileup -Ou -f ${reference} -r ${regions} sorted.bam |
        bcftools call --ploidy ${ploidy} -mv -Ou -o half${half}.bcf & half${half}=$!`,
  );
  return [
    `${mapper} | samtools sort -@2 -l1 --write-index -o sorted.bam`,
    ...calls,
    'wait $half0; wait $half1',
    'bcftools concat half0.bcf half1.bcf | bcftools sort -o calls.vcf',
    'rm sorted.bam* half?.bcf',
  ].join('\n');
}

/** Maps with bwa mem, and writes calls.vcf. */
export function bwaPipeline(sample: SimulatedSample): string {
  return sortAndCall(bwaMem(sample, cachedBwaIndex(sample.reference)), sample);
}

/** The path of the VCF that bwa mem and bcftools make of a sample. */
export function bwaCalls(sample: SimulatedSample): string {
  const index = cachedBwaIndex(sample.reference);
  const recipe = bwaPipeline(sample);
  return join(cached(`${sample.name}-bwa-calls`, recipe, [sample.folder, index]), 'calls.vcf');
}

/** How many reads of a sample bwa mem maps, counting each mate once. */
export function bwaMapped(sample: SimulatedSample): number {
  const index = cachedBwaIndex(sample.reference);
  const recipe = `${bwaMem(sample, index)} |
    samtools view -c -F UNMAP,SECONDARY,SUPPLEMENTARY > mapped.txt`;
  const folder = cached(`${sample.name}-bwa-mapped`, recipe, [sample.folder, index]);
  return Number(readFileSync(join(folder, 'mapped.txt'), 'utf8'));
}
