// Long reads and contigs, with the genomes that they come from.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../../src/seq/random.js';
import { applyMutations, plantMutations } from '../../src/workflows/demo/simulate.js';
import { cached } from './cache.js';
import { EXAMPLES } from './real-strains.js';
import { scratchFolder } from './scratch.js';
import { run, sh } from './shell.js';
import { fastqRecord, simulateLongReads } from './simulate-long-reads.js';

export interface RealReads {
  title: string;
  reads: string;
  /** The genome that was sequenced, as FASTA. */
  genome: string;
  /** minimap2's. */
  preset: string;
}

/** From the Debian packages racon and wtdbg2-examples. */
const RACON = '/usr/share/doc/racon/examples/data';
const PACBIO = '/usr/share/doc/wtdbg2-examples/selfSampleData.tar.gz';
const MUTATION_SPACING = 100;

export function lambdaReads(): RealReads {
  const recipe = sh`gzip -dc ${`${RACON}/sample_reference.fasta.gz`} > ref.fa`;
  return {
    title: 'Real nanopore reads of lambda',
    reads: `${RACON}/sample_reads.fastq.gz`,
    genome: join(cached('lambda-nanopore', recipe), 'ref.fa'),
    preset: 'map-ont',
  };
}

/**
 * Their reference is MG1655 with seven changes. The stock that was sequenced has a few more, which
 * count as errors of every tool.
 */
export function pacbioReads(): RealReads {
  const folder = cached('pacbio', sh`tar -xzf ${PACBIO} --strip-components 1`);
  return {
    title: 'Real PacBio reads of E. coli',
    reads: join(folder, 'pacbio_filtered.fastq'),
    genome: join(folder, 'reference.fasta'),
    preset: 'map-pb',
  };
}

export function draftContigs(): string {
  const recipe = sh`gzip -dc ${`${EXAMPLES}/H.Pylori/SJM180_contigs.fasta.gz`} > contigs.fa`;
  return join(cached('SJM180-draft', recipe), 'contigs.fa');
}

/** A copy of a genome with a SNP or an indel every 100 bases, so that a consensus gains nothing by following it. */
export function mutatedCopy(genome: string): string {
  const random = seededRandom(1);
  // Each mutation copies the text that it is applied to, so that is kept short.
  const lines = readFileSync(genome, 'latin1')
    .replace(/^>.*|\s/g, '')
    .replace(/.{1,10000}/g, (bases) =>
      applyMutations(bases, plantMutations(random, bases, MUTATION_SPACING)),
    )
    .replace(/.{1,80}/g, '$&\n');
  const path = join(scratchFolder(), 'mutated.fa');
  writeFileSync(path, `>mutated\n${lines}`);
  return path;
}

/** Gzipped reads of 8 kb on average, with 1% to 2% errors. */
export function simulatedLongReads(bases: string, depth: number, circular: boolean): string {
  const path = join(scratchFolder(), 'long.fq');
  let number = 0;
  for (const read of simulateLongReads(
    bases,
    { depth, meanLength: 8000, errors: [0.01, 0.02], circular },
    seededRandom(1),
  ))
    appendFileSync(path, fastqRecord(read, ++number));
  run(sh`gzip -4 ${path}`);
  return `${path}.gz`;
}
