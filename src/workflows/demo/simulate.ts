import { LETTERS } from '../../seq/bases.js';

export type Random = () => number;

/** As a VCF spells it: `pos` is 1-based, and an indel includes the base before it. */
interface Mutation {
  pos: number;
  ref: string;
  alt: string;
}

export function randomBases(random: Random, length: number): string {
  return Array.from({ length }, () => LETTERS[Math.floor(4 * random())]).join('');
}

export function otherBase(random: Random, base: string): string {
  return LETTERS[(LETTERS.indexOf(base) + 1 + Math.floor(3 * random())) % 4];
}

export function reverseComplementText(bases: string): string {
  return Array.from(bases, (base) => LETTERS[3 - LETTERS.indexOf(base)])
    .reverse()
    .join('');
}

/** One mutation about every `spacing` bases. Every fourth is an indel, and is left-aligned. */
export function plantMutations(random: Random, reference: string, spacing: number): Mutation[] {
  const mutations: Mutation[] = [];
  for (let near = spacing; near + spacing <= reference.length; near += spacing) {
    let pos = near + Math.floor((random() * spacing) / 2);
    const length = 1 + Math.floor(8 * random());
    const kind = mutations.length % 8;
    while (kind === 3 && reference[pos - 1] === reference[pos - 1 + length]) pos++;
    const base = reference[pos - 1];
    if (kind === 3) mutations.push({ pos, ref: reference.slice(pos - 1, pos + length), alt: base });
    else if (kind === 7)
      mutations.push({
        pos,
        ref: base,
        alt: base + randomBases(random, length - 1) + otherBase(random, base),
      });
    else mutations.push({ pos, ref: base, alt: otherBase(random, base) });
  }
  return mutations;
}

export function applyMutations(reference: string, mutations: Mutation[]): string {
  return mutations.reduceRight(
    (genome, { pos, ref, alt }) =>
      genome.slice(0, pos - 1) + alt + genome.slice(pos - 1 + ref.length),
    reference,
  );
}

const READ_LENGTH = 150;
const ERROR_RATE = 0.005;

export function fastqRecord(name: string, bases: string): string {
  return `@${name}\n${bases}\n+\n${'8'.repeat(bases.length)}\n`;
}

/** The FASTQ records of both mates, for fragments of 300 to 500 bases. */
export function simulatePairs(random: Random, genome: string, depth: number): [string[], string[]] {
  const files: [string[], string[]] = [[], []];
  for (let pair = 0; pair < (depth * genome.length) / (2 * READ_LENGTH); pair++) {
    const length = 300 + Math.floor(100 * (random() + random()));
    const start = Math.floor(random() * (genome.length - length + 1));
    const ends = [
      genome.slice(start, start + READ_LENGTH),
      reverseComplementText(genome.slice(start + length - READ_LENGTH, start + length)),
    ];
    if (random() < 0.5) ends.reverse();
    for (const [mate, end] of ends.entries()) {
      const read = Array.from(end, (base) =>
        random() < ERROR_RATE ? otherBase(random, base) : base,
      ).join('');
      files[mate].push(fastqRecord(`pair${pair + 1}/${mate + 1}`, read));
    }
  }
  return files;
}
