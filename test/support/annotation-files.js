// Small annotation files from a short spelling, and sequences that have their genes.
import { randomBases, reverseComplement, wrap } from './simulate.js';

const rowsOf = (text) => text.split('\n').map((row) => row.trim());

/** ATG, codons that are no stops, and TAA. */
export function orf(random, codons) {
  const inner = randomBases(random, 3 * (codons - 2)).replace(/.../g, (codon) =>
    /TAA|TAG|TGA/.test(codon) ? 'GCT' : codon,
  );
  return `ATG${inner}TAA`;
}

/** Writes `coding` into parts such as `401..500,201..310`, which are in the order of transcription. */
export function plant(sequence, strand, coding, parts) {
  let used = 0;
  for (const [first, last] of parts.split(',').map((part) => part.split('..').map(Number))) {
    const piece = coding.slice(used, (used += last - first + 1));
    const own = strand === '+' ? piece : reverseComplement(piece);
    sequence = sequence.slice(0, first - 1) + own + sequence.slice(last);
  }
  return sequence;
}

/** Each row has the contig, type, start, end, strand, phase and attributes, parted by spaces. */
export function gff(rows, header = '##gff-version 3') {
  const lines = rowsOf(rows).map((row) => {
    const [contig, type, start, end, strand, phase, ...rest] = row.split(' ');
    return [contig, 'test', type, start, end, '.', strand, phase, rest.join(' ')].join('\t');
  });
  return `${header}\n${lines.join('\n')}\n`;
}

/** Each row has a key, a location and qualifiers; `|` breaks a line. */
export function genbank(name, bases, rows, topology = 'linear') {
  const table = rowsOf(rows).map((row) => {
    const [, key, rest] = /(\S+) (.*)/.exec(row);
    return `     ${key.padEnd(16)}${rest.replace(/\|| (?=\/)/g, `\n${' '.repeat(21)}`)}\n`;
  });
  return `LOCUS       ${name} ${bases.length} bp DNA ${topology}\nFEATURES             Location/Qualifiers\n${table.join('')}ORIGIN\n${wrap(bases, 60)}\n//\n`;
}
