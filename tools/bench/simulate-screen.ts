// tsx simulate-screen.ts <library> <abundances> <reads> <seed> <share of guides present>
// Prints FASTQ, and writes each guide's true count to truth.tsv.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { otherBase, randomBases, type Random } from '../../src/workflows/demo/simulate.js';
import { seededRandom } from '../../src/seq/random.js';
import { readCounts, readRows } from './count-table.js';

const READ_LENGTH = 75;
const GUIDE_LENGTH = 20;
const READS_PER_TILE = 20_000;

/** A read is a stagger, the end of the U6 promoter, the guide and the start of the scaffold. */
const STAGGERS = ['', 'C', 'GC', 'AGC', 'CAAC', 'TGCACC', 'ACGCAAC', 'GAAGACCC'];
const PROMOTER = 'TTGTGGAAAGGACGAAACACCG';
const SCAFFOLD = 'GTTTTAGAGCTAGAAATAGCAAGTTAAAATAAGGCTAGTCCG';

/** The shares of reads with 0 to 3 edits in the guide, and then of those with random bases there. */
const KINDS = [0.75, 0.2, 0.03, 0.01, 0.01];
const RANDOM_KIND = 4;

/** The chance of a substitution in each flank, which keeps whole reads from being too alike. */
const FLANK_ERROR = 0.05;

/** Draws indexes in proportion to their weights. */
function sampler(random: Random, weights: number[]): () => number {
  let total = 0;
  const ends = Float64Array.from(weights, (weight) => (total += weight));
  return () => {
    const point = random() * total;
    let low = 0;
    for (let high = ends.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (ends[middle] > point) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

function substitute(random: Random, bases: string): string {
  const at = Math.floor(random() * bases.length);
  return bases.slice(0, at) + otherBase(random, bases[at]) + bases.slice(at + 1);
}

/** A substitution, a deletion or an insertion between two bases, each as likely. */
function edit(random: Random, bases: string): string {
  const kind = Math.floor(3 * random());
  if (kind === 0) return substitute(random, bases);
  if (kind === 1) {
    const at = Math.floor(random() * bases.length);
    return bases.slice(0, at) + bases.slice(at + 1);
  }
  const at = 1 + Math.floor(random() * (bases.length - 1));
  return bases.slice(0, at) + randomBases(random, 1) + bases.slice(at);
}

function inVector(random: Random, insert: string): string {
  const misread = (flank: string): string =>
    random() < FLANK_ERROR ? substitute(random, flank) : flank;
  const stagger = STAGGERS[Math.floor(random() * STAGGERS.length)];
  return (stagger + misread(PROMOTER) + insert + misread(SCAFFOLD)).slice(0, READ_LENGTH);
}

/** NovaSeq's bins Q37, Q25 and Q11. Most reads are clean, and quality falls along a read. */
function binnedQualities(random: Random): string {
  const noise = 0.02 + 0.2 * random() ** 3;
  return Array.from({ length: READ_LENGTH }, (_, cycle) => {
    if (random() >= noise * (0.5 + cycle / READ_LENGTH)) return 'F';
    return random() < 0.6 ? ':' : ',';
  }).join('');
}

/** As on a patterned flow cell: x jumps about, and y rises through each tile. */
function readName(random: Random, read: number): string {
  const tile = 1101 + Math.floor(read / READS_PER_TILE);
  const x = 1000 + 9 * Math.floor(3500 * random());
  const y = 1000 + 16 * Math.floor((read % READS_PER_TILE) / 9);
  return `A00627:118:HV2KLDRXY:1:${tile}:${x}:${y} 1:N:0:CGGTTCAA`;
}

/** Yields the FASTQ a tile at a time, and adds each read to its guide's entry in `truth`. */
function* simulate(
  random: Random,
  { sequences, weights, reads }: { sequences: string[]; weights: number[]; reads: number },
  truth: Uint32Array,
): Generator<string> {
  const [drawGuide, drawKind] = [sampler(random, weights), sampler(random, KINDS)];
  // Far more than fit in gzip's window, so reusing them does not help it.
  const qualities = Array.from({ length: 2 ** 15 }, () => binnedQualities(random));

  function drawInsert(): string {
    const kind = drawKind();
    if (kind === RANDOM_KIND) return randomBases(random, GUIDE_LENGTH);
    const guide = drawGuide();
    truth[guide]++;
    let bases = sequences[guide];
    for (let edits = 0; edits < kind; edits++) bases = edit(random, bases);
    return bases;
  }

  for (let first = 0; first < reads; first += READS_PER_TILE) {
    let text = '';
    for (let read = first; read < Math.min(reads, first + READS_PER_TILE); read++) {
      const quality = qualities[Math.floor(random() * qualities.length)];
      text += `@${readName(random, read)}\n${inVector(random, drawInsert())}\n+\n${quality}\n`;
    }
    yield text;
  }
}

const [library, abundances, reads, seed, present] = process.argv.slice(2);
const random = seededRandom(Number(seed));
const guides = readRows(library).slice(1);
const plasmid = readCounts(abundances);
const weights = guides.map(([id]) => (random() < Number(present) ? (plasmid.get(id) ?? 0) : 0));
const sequences = guides.map(([, sequence]) => sequence);
const truth = new Uint32Array(guides.length);

for (const text of simulate(random, { sequences, weights, reads: Number(reads) }, truth)) {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}
const rows = guides.map(
  ([id, , gene], guide) => `${id}\t${gene}\t${truth[guide]}\t${weights[guide]}\n`,
);
writeFileSync('truth.tsv', `sgRNA\tgene\treads\tabundance\n${rows.join('')}`);
