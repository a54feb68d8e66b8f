// Long reads of E. coli with 50 planted large changes, beside Sniffles.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../../src/seq/random.js';
import { queryCommand, scratchIndex, select } from './bandseq.js';
import { CALLS_SQL, type LargeChange, plantChanges, scoreChanges } from './planted-changes.js';
import type { Answer, Race } from './race.js';
import { scratchFolder } from './scratch.js';
import { sh } from './shell.js';
import { fastqRecord, type LongReadRecipe, simulateLongReads } from './simulate-long-reads.js';
import { ecoliReference } from './simulated-reads.js';

const SEEDS = [1, 2];
const REFERENCE_BASES = 2_000_000;
const READS: LongReadRecipe = { depth: 30, meanLength: 8000, errors: [0.01, 0.02] };
/** Copies of IS186, IS1, IS5 and IS2 in MG1655. */
const ELEMENTS = [
  [15_386, 16_731],
  [19_795, 20_563],
  [273_178, 274_373],
  [380_483, 381_814],
];
const SNIFFLES_KINDS: Record<string, string> = {
  DEL: 'deletion',
  INS: 'insertion',
  INV: 'inversion',
  DUP: 'duplication',
};

function snifflesCalls(vcf: string): LargeChange[] {
  return readFileSync(vcf, 'utf8')
    .split('\n')
    .map((line) => line.split('\t'))
    .filter((fields) => fields[6] === 'PASS')
    .map(([, pos, , , , , , info]) => {
      const [type, length] = [/SVTYPE=(\w+)/, /SVLEN=-?(\d+)/].map((key) => key.exec(info)?.[1]);
      return {
        kind: SNIFFLES_KINDS[type ?? ''] ?? 'junction',
        pos: +pos,
        length: length ? +length : null,
      };
    });
}

function race(seed: number, sequence: string, reference: string, index: string): Race {
  const random = seededRandom(seed);
  const elements = ELEMENTS.map(([from, to]) => sequence.slice(from, to));
  const { genome, changes } = plantChanges(
    sequence,
    { count: 50, lengths: [50, 20_000], elements },
    random,
  );
  const reads = join(scratchFolder(), 'reads.fq');
  let number = 0;
  for (const read of simulateLongReads(genome, READS, random))
    appendFileSync(reads, fastqRecord(read, ++number));
  const judge = (calls: LargeChange[]): Answer => {
    const { missed, falseCalls } = scoreChanges(changes, calls);
    return { accuracy: `${changes.length - missed.length} found, ${falseCalls.length} false` };
  };
  return {
    title: `50 planted large changes in long reads, seed ${seed}`,
    contenders: [
      {
        name: 'bandseq query',
        command: queryCommand(index, [reads], 2),
        check: ({ folder }) => judge(select<LargeChange>(folder, CALLS_SQL)),
      },
      {
        name: 'minimap2 and Sniffles',
        needs: ['minimap2', 'samtools', 'sniffles'],
        command: sh`minimap2 -ax map-ont -t2 ${reference} ${reads} | samtools sort -l1 -o reads.bam
          samtools index reads.bam
          sniffles --input reads.bam --reference ${reference} --vcf calls.vcf --threads 2`,
        check: ({ folder }) => judge(snifflesCalls(join(folder, 'calls.vcf'))),
      },
    ],
  };
}

export function changes(): Race[] {
  const sequence = readFileSync(ecoliReference(), 'utf8')
    .replace(/^>.*|\s/g, '')
    .slice(0, REFERENCE_BASES);
  const reference = join(scratchFolder(), 'ref.fa');
  writeFileSync(reference, `>ecoli\n${sequence}\n`);
  const index = scratchIndex(reference);
  return SEEDS.map((seed) => race(seed, sequence, reference, index));
}
