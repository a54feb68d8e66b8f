// Reference genomes, and samples simulated from them with known mutations.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cached } from './cache.js';
import { type PlantedEvent, rearrange } from './rearranged.js';
import { scratchFolder } from './scratch.js';
import { sh } from './shell.js';

export interface SimulatedSample {
  name: string;
  folder: string;
  /** A FASTA file, with its .fai beside it. */
  reference: string;
  /** Gzipped FASTQ files of first and second mates. */
  reads: string[];
  /** A VCF file of the planted mutations. */
  truth: string;
  ploidy: 1 | 2;
}

/** From the Debian package ragout-examples. */
const MG1655 = '/usr/share/doc/ragout/examples/E.Coli/references/MG1655-K12.fasta.gz';

/** From the Debian package smalt-examples. */
const CHROMOSOME_X = '/usr/share/doc/smalt/test/data/hs37chrXtrunc.fa.gz';

export const READS_150 = '-1 150 -2 150 -e 0.001-0.008 -E 0.001-0.012';
const READS_100 = '-1 100 -2 100 -e 0.002-0.02 -E 0.002-0.02';

/**
 * dwgsim's flags for each sample. -r is the divergence, -R the share of it that is indels, and
 * -X the chance that an indel grows by a base: at 0.7, one in 200 is longer than 15 bases.
 */
const ECOLI_SAMPLES = {
  standard: `-z 7 -H -C 30 ${READS_150} -r 0.001 -R 0.15 -X 0.4`,
  fourfold: `-z 7 -H -C 120 ${READS_150} -r 0.001 -R 0.15 -X 0.4`,
  diploid: `-z 7 -C 30 ${READS_150} -r 0.001 -R 0.15 -X 0.4`,
  harder: `-z 11 -H -C 30 ${READS_100} -r 0.004 -R 0.15 -X 0.7`,
  dense: `-z 23 -H -C 30 ${READS_150} -r 0.0044 -R 0.15 -X 0.4`,
  strain3: `-z 13 -H -N 25000 ${READS_150} -r 0.03 -R 0.1 -X 0.4`,
  strain5: `-z 17 -H -N 25000 ${READS_150} -r 0.05 -R 0.1 -X 0.4`,
};

export type EcoliSampleName = keyof typeof ECOLI_SAMPLES;

/** The path of E. coli K-12 MG1655 as FASTA. */
export function ecoliReference(): string {
  return join(cached('ecoli', sh`gzip -dc ${MG1655} > ref.fa; samtools faidx ref.fa`), 'ref.fa');
}

export function ecoliSample(name: EcoliSampleName): SimulatedSample {
  return simulate(name, ecoliReference(), ECOLI_SAMPLES[name]);
}

/** A stretch of a gzipped FASTA of one contig, such as `1-1000000`, as a reference of its own. */
function slice(name: string, source: string, bases: string): string {
  const recipe = sh`gzip -dc ${source} | sed '1s/.*/>all/' > all.fa
    samtools faidx all.fa all:${bases} | sed ${`1s/.*/>${name}/`} > ref.fa
    samtools faidx ref.fa; rm all.fa*`;
  return join(cached(name, recipe), 'ref.fa');
}

/** Diploid samples at 30x. The small ones are quick enough for every run of the checks. */
const DIPLOID_SLICES = {
  'ecoli-1mb': [MG1655, '1-1000000'],
  'chrx-1mb': [CHROMOSOME_X, '20000001-21000000'],
  'chrx-10mb': [CHROMOSOME_X, '20000001-30000000'],
};

export function sliceReference(name: keyof typeof DIPLOID_SLICES): string {
  const [source, bases] = DIPLOID_SLICES[name];
  return slice(name, source, bases);
}

export function diploidSlice(name: keyof typeof DIPLOID_SLICES): SimulatedSample {
  return simulate(`${name}-diploid`, sliceReference(name), ECOLI_SAMPLES.diploid);
}

export function chromosomeX(): string {
  return slice('chrx', CHROMOSOME_X, '1-69999930');
}

/** Three million reads from 70 Mb of human chromosome X. */
export function chromosomeXSample(): SimulatedSample {
  const flags = `-z 19 -H -N 1500000 ${READS_150} -r 0.001 -R 0.15 -X 0.4`;
  return simulate('chrx-reads', chromosomeX(), flags);
}

/** E. coli with 50 structural changes, read as the standard sample is. */
export function rearrangedSample(seed = 1): SimulatedSample & { events: PlantedEvent[] } {
  const { genome, events } = rearrange(ecoliReference(), 50, seed);
  const fasta = join(scratchFolder(), 'ref.fa');
  writeFileSync(fasta, `>rearranged\n${genome}\n`);
  const digest = createHash('sha256').update(genome).digest('hex');
  const folder = cached(`rearranged-${seed}-genome`, `cp "$FROM" ref.fa # ${digest}`, [], {
    FROM: fasta,
  });
  return {
    ...simulate(`rearranged-${seed}`, join(folder, 'ref.fa'), ECOLI_SAMPLES.standard),
    events,
  };
}

/** Pairs from 400-base fragments of a cached reference. */
export function simulate(name: string, reference: string, flags: string): SimulatedSample {
  const recipe = sh`dwgsim ${flags.split(' ')} -y 0 -d 400 -s 50 -o 1 ${reference} sim`;
  const folder = cached(name, recipe, [dirname(reference)]);
  return {
    name,
    folder,
    reference,
    reads: [1, 2].map((mate) => join(folder, `sim.bwa.read${mate}.fastq.gz`)),
    truth: join(folder, 'sim.mutations.vcf'),
    ploidy: flags.includes(' -H ') ? 1 : 2,
  };
}
