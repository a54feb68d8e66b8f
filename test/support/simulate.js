// Sequences and reads with known origins. A read is its bases, or { bases, qualities, name }.
import { otherBase, randomBases } from '../../dist/workflows/demo/simulate.js';

export {
  applyMutations,
  otherBase,
  plantMutations,
  randomBases,
} from '../../dist/workflows/demo/simulate.js';
export { seededRandom } from '../../dist/seq/random.js';

const COMPLEMENT = { A: 'T', C: 'G', G: 'C', T: 'A', N: 'N' };

/** A whole number from `least` to `most`, both included. */
export function between(random, least, most) {
  return least + Math.floor(random() * (most - least + 1));
}

export function reverseComplement(bases) {
  return Array.from(bases, (base) => COMPLEMENT[base])
    .reverse()
    .join('');
}

/** Changes the bases at these 0-based offsets, always in the same way. */
export function substitute(bases, ...offsets) {
  return Array.from(bases, (base, i) => (offsets.includes(i) ? COMPLEMENT[base] : base)).join('');
}

/** Makes `count` random edits: substitutions, Ns, and indels of up to `longest` bases. */
export function scramble(random, bases, count, longest = 1) {
  for (let edit = 0; edit < count && bases.length > longest; edit++) {
    const at = between(random, 0, bases.length - 1);
    const size = between(random, 1, longest);
    const [removed, added] = [
      [1, otherBase(random, bases[at])],
      [1, 'N'],
      [size, ''],
      [0, randomBases(random, size)],
    ][between(random, 0, 3)];
    bases = bases.slice(0, at) + added + bases.slice(at + removed);
  }
  return bases;
}

/** Exact reads every `step` bases, on alternating strands. */
export function tile(sequence, length, step) {
  const reads = [];
  for (let start = 0; start + length <= sequence.length; start += step) {
    const bases = sequence.slice(start, start + length);
    reads.push(reads.length % 2 ? reverseComplement(bases) : bases);
  }
  return reads;
}

/** The two mates of the fragment [start, end). */
export function matesOf(sequence, start, end, length) {
  return [
    sequence.slice(start, start + length),
    reverseComplement(sequence.slice(end - length, end)),
  ];
}

/** Pairs from fragments of 300 to 400 bases. Fragments are cut at the ends, to cover those too. */
export function shotgunPairs(random, sequence, { depth, length = 100, errorRate = 0 }) {
  const misread = (bases) =>
    Array.from(bases, (base) => (random() < errorRate ? otherBase(random, base) : base)).join('');
  return Array.from({ length: Math.ceil((depth * sequence.length) / (2 * length)) }, () => {
    const size = 300 + between(random, 0, 50) + between(random, 0, 50);
    const start = between(random, length - size, sequence.length - length);
    const end = Math.min(sequence.length, start + size);
    const pair = matesOf(sequence, Math.max(0, start), end, length).map(misread);
    return random() < 0.5 ? pair : pair.reverse();
  });
}

export function fastq(reads, nameOf = (i) => `read${i}:x`) {
  return reads
    .map((read, i) => {
      const { bases = read, qualities = 'I'.repeat(bases.length), name = nameOf(i) } = read;
      return `@${name}\n${bases}\n+\n${qualities}\n`;
    })
    .join('');
}

/** The text of both files of a paired run. */
export function pairedFastq(pairs) {
  return [0, 1].map((mate) =>
    fastq(
      pairs.map((pair) => pair[mate]),
      (i) => `pair${i}/${mate + 1}`,
    ),
  );
}

export function interleavedFastq(pairs) {
  return fastq(pairs.flat(), (i) => `pair${i >> 1}/${(i % 2) + 1}`);
}

export function wrap(text, width) {
  return text.match(new RegExp(`.{1,${width}}`, 'g')).join('\n');
}

/** `contigs` is an object from names to bases. */
export function fasta(contigs, width = 60) {
  return Object.entries(contigs)
    .map(([name, bases]) => `>${name}\n${wrap(bases, width)}\n`)
    .join('');
}
