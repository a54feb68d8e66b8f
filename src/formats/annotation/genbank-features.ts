// The feature tables of GenBank records.
import type { Feature } from '../../seq/features.js';
import { showText } from '../text.js';
import {
  type Annotation,
  type ContigNotes,
  parseExceptions,
  parseTable,
  rnaKind,
} from './annotation.js';
import { parseLocation } from './genbank-location.js';

/** What a GenBank record says of itself on its first line. */
export interface Locus {
  name: string;
  /** Not a number if the name runs into the length, as Prokka writes a long one. */
  length: number;
  circular: boolean;
  glued: boolean;
}

export function parseLocus(text: string): Locus {
  const [, name = '', ...rest] = text.split(/\s+/);
  const circular = rest.some((word) => /circular$/i.test(word));
  return { name, length: Number(rest[0]), circular, glued: rest[0] === 'bp' };
}

/** A feature as the table has it. A qualifier that is given twice has its values joined. */
interface Entry {
  key: string;
  line: number;
  location: string;
  qualifiers: Map<string, string>;
}

/** Keys start in column 6 and all else in column 22; editors shift both a little. */
const KEY_LINE = /^(?: {1,10}|\t)([^\s/]\S*)\s+(\S.*)/;
const QUALIFIER = /^\/(\w+)(?:\s*=\s*(.*))?$/;

function kindOf({ key, qualifiers }: Entry): string | undefined {
  if (key === 'CDS' || key === 'gene' || key === 'mobile_element') return key;
  if (key === 'repeat_region' && qualifiers.has('mobile_element')) return 'mobile_element';
  if (/RNA$/.test(key) && key !== 'precursor_RNA')
    return rnaKind(key, qualifiers.get('ncRNA_class'));
  return undefined;
}

/** Takes the lines of a GenBank file; those of the sequence may be left out. */
export class GenbankFeatures {
  private readonly contigs: ContigNotes[] = [];
  private readonly skipped: string[] = [];
  private inTable = false;
  private entry?: Entry;
  private qualifier?: { name: string; lines: string[]; quotes: number };

  constructor(private readonly path: string) {}

  addLine(text: string, line: number): void {
    if (text.trim() === '') return;
    const contig = this.contigs.at(-1);
    if (/^\s/.test(text)) return this.inTable ? this.tableLine(text, line) : undefined;
    // A quoted value that an editor has wrapped may go on in the first column.
    if (this.inQuotes && !/^(ORIGIN|BASE COUNT|CONTIG|\/\/)/.test(text)) return this.addText(text);
    this.endEntry();
    const [keyword, value = ''] = text.split(/\s+/);
    this.inTable = keyword === 'FEATURES' && contig !== undefined;
    if (keyword === 'LOCUS') {
      const { name, length, circular } = parseLocus(text);
      this.contigs.push({ name, line, length: length || undefined, circular, features: [] });
    } else if (contig && /^(ACCESSION|VERSION)$/.test(keyword) && /^\w+\d(\.\d+)?$/.test(value)) {
      contig.aliases = [...(contig.aliases ?? []), contig.name, value];
      if (value.includes('.')) contig.name = value;
    }
  }

  finish(): Annotation {
    this.endEntry();
    return { path: this.path, isGff: false, contigs: this.contigs, skipped: this.skipped };
  }

  private get inQuotes(): boolean {
    return this.qualifier !== undefined && this.qualifier.quotes % 2 === 1;
  }

  private tableLine(text: string, line: number): void {
    const [, key, location] = KEY_LINE.exec(text) ?? [];
    // A quote that is never closed must not swallow the features after it.
    if (key && (!this.inQuotes || /^(complement\(|join\(|<?\d+\.\.)/.test(location))) {
      this.endEntry();
      this.entry = { key, line, location, qualifiers: new Map() };
      return;
    }
    const [, name, value = ''] = (!this.inQuotes && QUALIFIER.exec(text.trim())) || [];
    if (!name) return this.addText(text.trim());
    this.endQualifier();
    this.qualifier = { name, lines: [], quotes: 0 };
    this.addText(value);
  }

  private addText(text: string): void {
    if (this.qualifier) {
      this.qualifier.lines.push(text);
      if (text.includes('"')) this.qualifier.quotes += text.split('"').length - 1;
    } else if (this.entry) this.entry.location += text;
  }

  private endQualifier(): void {
    const { entry, qualifier } = this;
    this.qualifier = undefined;
    if (!entry || !qualifier || qualifier.name === 'translation') return;
    const { name, lines } = qualifier;
    // A long word is wrapped after a hyphen, with no space to restore.
    const text = lines.reduce((all, next) => all + (/\S-$/.test(all) ? '' : ' ') + next);
    const value = text.replace(/^"|"$/g, '').replaceAll('""', '"').trim();
    const earlier = entry.qualifiers.get(name);
    if (earlier === undefined) entry.qualifiers.set(name, value);
    else if (name === 'transl_except') entry.qualifiers.set(name, earlier + value);
  }

  private endEntry(): void {
    this.endQualifier();
    const { entry } = this;
    const contig = this.contigs.at(-1);
    this.entry = undefined;
    if (!entry || !contig) return;
    if (entry.key === 'source')
      contig.mitochondrial ||= /^mito/.test(entry.qualifiers.get('organelle') ?? '');
    const kind = kindOf(entry);
    const feature = kind && this.featureOf(entry, kind, contig);
    if (feature) contig.features.push(feature);
  }

  private featureOf(entry: Entry, kind: string, contig: ContigNotes): Feature | undefined {
    const first = (...names: string[]): string | undefined =>
      names.map((name) => entry.qualifiers.get(name)).find(Boolean);
    const all = parseLocation(entry.location.replace(/\s/g, ''), contig.length ?? NaN);
    const own = all?.filter(({ stretch }) => stretch) ?? [];
    // Without all its parts, a CDS has no known frame and no numbers for its codons.
    if (!all || own.length === 0 || (kind === 'CDS' && own.length < all.length)) {
      const problem = all ? 'is not all in this record' : 'cannot be read';
      this.skipped.push(`line ${entry.line}: the location ${showText(entry.location)} ${problem}`);
      return undefined;
    }
    const strands = own.map(({ strand }) => strand);
    const element = first('mobile_element_type', 'mobile_element');
    return {
      contig: contig.name,
      strand: strands[0],
      kind,
      gene: element?.replace(/^.*?:/, '') ?? first('gene', 'label', 'standard_name'),
      locusTag: first('locus_tag'),
      product: first('product') ?? element,
      transcript: first('transcript_id', 'protein_id'),
      parts: own.flatMap(({ stretch }) => (stretch ? [stretch] : [])),
      partStrands: new Set(strands).size > 1 ? strands : undefined,
      phase: { 2: 1, 3: 2 }[Number(first('codon_start'))],
      translationTable: parseTable(first('transl_table')),
      partial5: all[0].open5,
      partial3: all[all.length - 1].open3,
      pseudo: entry.qualifiers.has('pseudo') || entry.qualifiers.has('pseudogene'),
      exceptions: parseExceptions(first('transl_except')),
    };
  }
}
