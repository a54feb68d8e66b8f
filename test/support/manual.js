// The manual's pages, and small simulated files under the names that their examples use.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildIndex, query } from '../../dist/api.js';
import { networkDemo } from '../../dist/workflows/demo/network.js';
import { screenDemo } from '../../dist/workflows/demo/screen.js';
import * as simulate from './simulate.js';

const { between, fasta, fastq, pairedFastq, randomBases, shotgunPairs, substitute } = simulate;

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const FENCED = /^```(\w*) ?(.*)\n([^]*?)^```$/gm;

function readPage(name) {
  const text = readFileSync(join(ROOT, name), 'utf8').replaceAll('\r\n', '\n');
  const blocks = Array.from(text.matchAll(FENCED), ({ 1: language, 2: file, 3: code, index }) => {
    return { language, file, code, line: text.slice(0, index).split('\n').length };
  });
  return { name, blocks, prose: text.replace(FENCED, '') };
}

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
].map(readPage);

/** Both clones have the substitution at 500. Clone 7 also has one at 1,500, a minor one and a deletion. */
function genomeFiles(random) {
  const [chr1, chrM] = [6000, 800].map((length) => randomBases(random, length));
  const pairs = (bases, depth) => shotgunPairs(random, bases, { depth });
  const mutant = substitute(chr1.slice(0, 3000) + chr1.slice(3600), 499, 1499);
  const [first, second] = pairedFastq([
    ...pairs(mutant, 22),
    ...pairs(substitute(mutant, 2199), 8),
    ...pairs(chrM, 60),
  ]);
  const sites = `##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\nchr1\t500\t.\t${chr1[499]}\t${mutant[499]}\t.\t.\t.\n`;
  const lanes = [1, 2].flatMap((lane) =>
    pairedFastq(pairs(mutant, 10)).map((text, i) => [`clone7_L${lane}_${i + 1}.fq.gz`, text]),
  );
  return {
    'reference.fa': fasta({ chr1, chrM }),
    'reads_1.fq.gz': first,
    'reads_2.fq.gz': second,
    'clone8.fq.gz': fastq(pairs(substitute(chr1, 499, 4999), 20).flat()),
    'nanopore.fq.gz': fastq(simulate.tile(mutant, 2000, 100)),
    'contigs.fa': fasta({ first: mutant.slice(0, 2000), second: mutant.slice(2000) }),
    ...Object.fromEntries(lanes),
    'reference.gff3': [
      'chr1\t.\tCDS\t301\t900\t.\t+\t0\tgene=rpoB;transl_table=11\n',
      'chr1\t.\tCDS\t3101\t3400\t.\t-\t0\tgene=katG;transl_table=11\n',
    ].join(''),
    'exome.bed': 'chr1\t300\t2500\n',
    'dbsnp.vcf.gz': sites,
    'mills.vcf.gz': sites,
  };
}

/** A contig joined from two halves that no molecule spans. */
function linkedFiles(random) {
  const contig = randomBases(random, 16_000);
  const reads = Array.from({ length: 200 }, (_, molecule) => {
    const start = (molecule % 2) * 8000 + between(random, 0, 3900);
    const barcode = randomBases(random, 16);
    return [0, 1300, 2700, 4000].map((offset) => ({
      name: `m${molecule}:${offset}:x BX:Z:${barcode}-1`,
      bases: contig.slice(start + offset, start + offset + 100),
    }));
  });
  return { 'draft.fa': fasta({ contig }), 'linked.fq.gz': fastq(reads.flat()) };
}

/** A dual-guide library, and two samples with a guide in each mate. */
function constructFiles(random) {
  const pairs = Array.from({ length: 30 }, () => [0, 1].map(() => randomBases(random, 20)));
  const rows = pairs.map((guides, i) => `pair${i},${guides.join(';')},GENE${i >> 1}\n`);
  const reads = ['day0', 'day21'].flatMap((day) => {
    const drawn = Array.from({ length: 300 }, () => pairs[between(random, 0, pairs.length - 1)]);
    return [0, 1].map((mate) => [
      `${day}_R${mate + 1}.fq.gz`,
      fastq(drawn.map((guides, i) => ({ name: `r${i}`, bases: `CACCG${guides[mate]}GTTT` }))),
    ]);
  });
  return { 'pairs.csv': `id,sequence,gene\n${rows.join('')}`, ...Object.fromEntries(reads) };
}

const SCREEN_COPIES = {
  day0: ['plasmid', 'unsorted'],
  day21: ['day21a', 'day21b', 'sorted_L1', 'sorted_L2'],
};

/** Fills `inputs` with the files, and `db` with a genome, a screen and a network made from them. */
export async function simulateInputs(inputs, db) {
  const random = simulate.seededRandom(8);
  const at = (name) => join(inputs, name);
  const run = { db, threads: 1 };
  mkdirSync(inputs);
  for (const [name, text] of Object.entries({
    ...genomeFiles(random),
    ...linkedFiles(random),
    ...constructFiles(random),
  }))
    writeFileSync(at(name), name.endsWith('.gz') ? gzipSync(text) : text);
  for (const [reference, reads, bam] of [
    ['reference', 'clone8.fq.gz', 'old.bam'],
    ['draft', 'linked.fq.gz', 'linked.bam'],
  ]) {
    const index = at(`${reference}.index`);
    await buildIndex({ input: at(`${reference}.fa`), output: index });
    await query({ ...run, index, reads: at(reads), bam: at(bam), duplicates: 'keep' });
  }
  await screenDemo(inputs, db, run);
  await networkDemo(inputs, db, run);
  for (const [sample, copies] of Object.entries(SCREEN_COPIES))
    for (const copy of copies) copyFileSync(at(`${sample}.fq.gz`), at(`${copy}.fq.gz`));
}
