// tsx human-genome.ts <FASTA of one contig> <copies> > genome.fa
// Makes a genome as large and as repetitive as a human's from a piece of one.
import { readFileSync, writeFileSync } from 'node:fs';
import { seededRandom } from '../../src/seq/random.js';

const LINE_BASES = 60;
/** 48 copies make 3.1 Gb. */
const COPY_LINES = 1_076_400;
const COPIES_PER_CONTIG = 2;
const DIVERGENCE = 0.12;
const LETTERS = Buffer.from('ACGT');
const STANDARD_OUTPUT = 1;

/** The file's first known bases, as lines. */
function readLines(path: string): Buffer {
  const text = readFileSync(path, 'latin1');
  const bases = text
    .slice(text.indexOf('\n'))
    .toUpperCase()
    .replace(/[^ACGT]+/g, '');
  const lines = Buffer.alloc(COPY_LINES * (LINE_BASES + 1), '\n');
  for (let line = 0; line < COPY_LINES; line++)
    lines.write(bases.slice(line * LINE_BASES, (line + 1) * LINE_BASES), line * (LINE_BASES + 1));
  return lines;
}

function mutate(lines: Buffer, seed: number): Buffer {
  const random = seededRandom(seed);
  const copy = Buffer.from(lines);
  const codes = new Int8Array(256).map((_, letter) => LETTERS.indexOf(letter));
  // Drawing the gap to the next substitution takes far fewer numbers than a draw for each base.
  const gaps = Int32Array.from({ length: 1 << 12 }, (_, i) =>
    Math.ceil(Math.log((i + 0.5) / (1 << 12)) / Math.log(1 - DIVERGENCE)),
  );
  for (let at = 0; at < copy.length; at += gaps[(random() * gaps.length) | 0]) {
    const code = codes[copy[at]];
    if (code >= 0) copy[at] = LETTERS[(code + 1 + 3 * random()) & 3];
  }
  return copy;
}

const lines = readLines(process.argv[2]);
for (let copy = 0; copy < Number(process.argv[3]); copy++) {
  if (copy % COPIES_PER_CONTIG === 0)
    writeFileSync(STANDARD_OUTPUT, `>chr${1 + copy / COPIES_PER_CONTIG}\n`);
  writeFileSync(STANDARD_OUTPUT, mutate(lines, copy + 1));
}
