// GFF3, of which only this much is read: the contigs that it names, and which of them are circular.
import type { Contig } from '../seq/genome.js';
import { ContigNames } from './contig-names.js';
import { inputError } from './input.js';
import { eachLine } from './lines.js';
import { decodeName, emptyFile, readText } from './text.js';

/** The contig, and the attributes. Columns are parted by tabs, or by spaces if an editor has been at them. */
const FEATURE =
  /^(\S+)(?:\t[^\t]*\t[^\t]*\t|\s+\S+\s+\S+\s+)\d+\s+\d+\s+\S+\s+[-+.?]\s+[012.](?!\S)(.*)/;
const IS_CIRCULAR = /[\s;"]Is_circular\s*=\s*true\b/i;

/** Whether text starts as GFF3 does. Some tools leave the version line out. */
export function isGff3(head: string): boolean {
  return (
    /^\s*"?##(gff-version|sequence-region)/.test(head) ||
    FEATURE.test(/^[^#\s].*/m.exec(head)?.[0] ?? '')
  );
}

function unescaped(name: string): string {
  return name.replace(/(%[\da-f]{2})+/gi, (run) =>
    decodeName(Buffer.from(run.replaceAll('%', ''), 'hex')),
  );
}

/** Gathers what the feature lines of one file say of their contigs. */
export class Gff3Contigs {
  /** The features are over, and the rest of the file is FASTA. */
  ended = false;
  private readonly named = new Map<string, { line: number; circular: boolean }>();

  constructor(private readonly path: string) {}

  addLine(text: string, line: number): void {
    this.ended ||= /^(##\s*FASTA|>)/i.test(text);
    if (this.ended || text === '' || text.startsWith('#')) return;
    const [, name, attributes] = FEATURE.exec(text) ?? [];
    if (name === undefined)
      throw inputError(
        this.path,
        `line ${line}: is not a GFF3 feature, which has nine columns with positions in the fourth and fifth`,
      );
    const contig = this.named.get(name) ?? { line, circular: false };
    contig.circular ||= IS_CIRCULAR.test(attributes);
    this.named.set(name, contig);
  }

  /** Marks those of the contigs that the file calls circular. It may name no others. */
  markCircles(contigs: Contig[]): void {
    const names = new ContigNames(contigs, 'the reference');
    for (const [name, { line, circular }] of this.named) {
      const contig = names.find(name) ?? names.find(unescaped(name));
      if (contig === undefined)
        throw inputError(this.path, `line ${line}: ${names.describeUnknown(unescaped(name))}`);
      if (circular) contigs[contig].circular = true;
    }
  }
}

/** Reads the features of a GFF3 file, and passes over any sequences after them. */
export async function readAnnotation(path: string): Promise<Gff3Contigs> {
  const contigs = new Gff3Contigs(path);
  let isEmpty = true;
  await eachLine(path, readText(path), (bytes, start, end, line) => {
    if (contigs.ended) return;
    const text = decodeName(bytes, start, end).trim();
    if (isEmpty && /^(>|LOCUS\s)/.test(text))
      throw inputError(path, `line ${line}: is FASTA or GenBank, not GFF3; give it as a reference`);
    isEmpty &&= text === '';
    contigs.addLine(text, line);
  });
  if (isEmpty) throw emptyFile(path, 'GFF3');
  return contigs;
}
