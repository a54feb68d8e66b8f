// The human suite: a genome of 3.1 Gb, made of mutated copies of 70 Mb of chromosome X.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bandseq, DATABASE, queryCommand } from './bandseq.js';
import { cached } from './cache.js';
import { type Measurement, sizeOf } from './measure.js';
import type { Answer, Race } from './race.js';
import { scratchFolder } from './scratch.js';
import { sh } from './shell.js';
import { chromosomeX, READS_150, simulate } from './simulated-reads.js';

export const STANDARD_COPIES = 48;
/** Reads come from the first contig, past this many bases. */
const OFFSET = 20_000_000;
const TARGET_BASES = 1_000_000;
/** 0.9% of the genome. */
const COVERED_BASES = 28_000_000;

const GENERATOR = fileURLToPath(new URL('human-genome.ts', import.meta.url));

export function humanGenome(copies: number): string {
  const source = chromosomeX();
  const recipe = `"$NODE" --import "$TSX" "$GENERATOR" ${sh`${source} ${copies}`} > ref.fa`;
  const variables = { NODE: process.execPath, TSX: import.meta.resolve('tsx'), GENERATOR };
  return join(cached(`human-${copies}`, recipe, [dirname(source)], variables), 'ref.fa');
}

/** Pairs from a stretch of the first contig, which is the same in a genome of any size. */
export function humanReads(bases: number, pairs: number): string[] {
  const genome = humanGenome(1);
  const region = `chr1:${OFFSET + 1}-${OFFSET + bases}`;
  const recipe = sh`samtools faidx --fai-idx all.fai ${genome} ${region} | sed '1s/.*/>chr1/' > ref.fa`;
  const stretch = join(cached(`human-stretch-${bases}`, recipe, [dirname(genome)]), 'ref.fa');
  const flags = `-z 29 -H -N ${pairs} ${READS_150} -r 0.001 -R 0.15 -X 0.4`;
  return simulate(`human-reads-${pairs}`, stretch, flags).reads;
}

function indexRace(genome: string, index: string): Race {
  const ids = new Set<string>();
  const check = ({ stdout }: Measurement): Answer => {
    if (ids.add(JSON.parse(stdout).id).size > 1) throw new Error('the threads changed the index');
    return { bytes: sizeOf(index) };
  };
  return {
    title: 'Indexing it',
    contenders: [2, 1].map((threads) => ({
      name: `bandseq index --threads ${threads}`,
      command: bandseq('index', genome, '-o', index, '--threads', threads, '--force', '--json'),
      check,
    })),
  };
}

function queryRace(index: string): Race {
  const targets = join(scratchFolder(), 'targets.bed');
  writeFileSync(targets, `chr1\t${OFFSET}\t${OFFSET + TARGET_BASES}\n`);
  const query = (reads: string[]): string => `${queryCommand(index, reads, 2)} --memory 11G`;
  const check = ({ folder, stdout }: Measurement): Answer => {
    const { reads, matched } = JSON.parse(stdout);
    const accuracy = `${((100 * matched) / reads).toFixed(2)}% mapped`;
    return { accuracy, bytes: sizeOf(join(folder, DATABASE)) };
  };
  return {
    title: 'Querying it, with the index in memory',
    contenders: [
      {
        name: '100,000 pairs, 1 Mb of targets',
        command: `${query(humanReads(TARGET_BASES, 100_000))} ${sh`--targets ${targets}`}`,
        check,
      },
      {
        name: 'three million reads from 28 Mb',
        command: query(humanReads(COVERED_BASES, 1_500_000)),
        check,
      },
    ],
  };
}

export function human({ humanCopies }: { humanCopies: number }): Race[] {
  // The first race leaves the index that the second one queries.
  const index = join(scratchFolder(), 'index');
  return [indexRace(humanGenome(humanCopies), index), queryRace(index)];
}
