// simulate-extents.ts <megabytes>
// Writes molecules.tsv, in random order, and lengths.fai. The assembly grows with the table, to
// about 3 Gb in 2,500 contigs at 850 MB. No molecule crosses the middle of every tenth contig.
import { appendFileSync, writeFileSync } from 'node:fs';
import { seededRandom } from '../../src/seq/random.js';
import { lowerBound } from '../../src/seq/sorted.js';

const HEADER = 'Rname\tStart\tEnd\tSize\tBX\tMI\tReads\tMapq_median\tAS_median\tNM_median\n';
const CONTIGS_PER_MEGABYTE = 3;
const MEAN_CONTIG = 1.2e6;
const MEAN_MOLECULE = 30_000;

const megabytes = Number(process.argv[2]);
const random = seededRandom(4);
const exponential = (mean: number): number => Math.floor(-mean * Math.log(1 - random()));

const contigs = Array.from({ length: CONTIGS_PER_MEGABYTE * megabytes }, (_, i) => ({
  name: `contig${String(i).padStart(5, '0')}`,
  length: 5000 + exponential(MEAN_CONTIG),
}));
let total = 0;
const ends = contigs.map(({ length }) => (total += length));

function row(id: number): string {
  const index = lowerBound(ends, random() * total);
  const { name, length } = contigs[index];
  const start = Math.floor(random() * length);
  const limit = index % 10 === 0 && start < length >> 1 ? length >> 1 : length;
  const end = Math.min(limit, start + 500 + exponential(MEAN_MOLECULE));
  let barcode = '';
  while (barcode.length < 16) barcode += 'ACGT'[Math.floor(4 * random())];
  const reads = 4 + Math.floor((end - start) / 1000);
  return `${name}\t${start}\t${end}\t${end - start}\t${barcode}-1\t${id}\t${reads}\t60\t128\t0\n`;
}

writeFileSync('lengths.fai', contigs.map(({ name, length }) => `${name}\t${length}\n`).join(''));
writeFileSync('molecules.tsv', HEADER);
for (let megabyte = 0, id = 0; megabyte < megabytes; megabyte++) {
  let text = '';
  while (text.length < 1e6) text += row(id++);
  appendFileSync('molecules.tsv', text);
}
