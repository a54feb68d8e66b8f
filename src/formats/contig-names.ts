// Contigs' names as other files spell them.
import { BandseqError } from '../error.js';
import type { Contig } from '../seq/genome.js';
import { showText } from './text.js';

/** VCF and SAM bar a few characters from contig names; these are percent-encoded. */
export function safeContigName(name: string): string {
  return name.replace(/^[*=#]|[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/** A name without what differs between sources: its case, a `chr` prefix and a version. */
export function coreName(name: string): string {
  return name
    .toLowerCase()
    .replace(/^chr|\.\d+$/g, '')
    .replace(/^mt$/, 'm');
}

/** Finds the index's contigs by those names. */
export class ContigNames {
  private readonly numbers = new Map<string, number>();

  /** `owner` is what messages call the holder of the contigs. */
  constructor(
    readonly contigs: Contig[],
    private readonly owner = 'the index',
  ) {
    // Our own VCF and BAM files spell a few names differently.
    for (const [i, { name }] of contigs.entries()) this.numbers.set(safeContigName(name), i);
    for (const [i, { name }] of contigs.entries()) this.numbers.set(name, i);
  }

  find(name: string): number | undefined {
    return this.numbers.get(name);
  }

  /** The contigs that names or patterns with `*` pick out. Each must pick one, or the error names `source`. */
  match(patterns: string[], source: string): Set<number> {
    const matched = new Set<number>();
    for (const pattern of patterns) {
      const literal = this.contigs.some(({ name }) => name === pattern);
      const wild = new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`);
      const found = this.contigs.flatMap(({ name }, contig) =>
        (literal ? name === pattern : wild.test(name)) ? contig : [],
      );
      if (found.length === 0)
        throw new BandseqError('BAD_USAGE', `${source}: ${this.describeUnknown(pattern)}`);
      for (const contig of found) matched.add(contig);
    }
    return matched;
  }

  /** Says that the index lacks a contig, and what it has instead. */
  describeUnknown(name: string): string {
    const names = this.contigs.map((contig) => contig.name);
    const alike = names.find((other) => coreName(other) === coreName(name));
    const hint = alike
      ? `it has ${showText(alike)}, so rename the contigs if the reference is the same`
      : `it has ${names.slice(0, 3).map(showText).join(', ')}${names.length > 3 ? ' and more' : ''}`;
    return `${this.owner} has no contig ${showText(name)}; ${hint}`;
  }

  /** Says what is wrong if a file states another length for one of the contigs. */
  describeWrongLength(name: string, length: number): string | undefined {
    const own = this.contigs[this.find(name) ?? -1]?.length ?? length;
    if (own === length) return undefined;
    return `contig ${showText(name)} has ${length} bases here and ${own} in ${this.owner}; use a file made for the same reference`;
  }

  describePastEnd(contig: number, position: number): string {
    const { name, length } = this.contigs[contig];
    return `position ${position} is past the end of ${showText(name)}, which has ${length} bases; use a file made for the same reference`;
  }
}
