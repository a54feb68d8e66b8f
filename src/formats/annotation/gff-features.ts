// Gathers the lines of a GFF3 or GTF file into genes, transcripts and CDSs.
import { inputError } from '../input.js';
import { type Annotation, type ContigNotes, parseTable } from './annotation.js';
import { detached, labelsOf, type Level } from './gff-labels.js';
import { type GffLine, parseAttributes, parseGffLine, unescaped } from './gff-line.js';
import { MINUS, type Node, treeFeatures } from './gff-tree.js';

const WHOLE_CONTIG = /^(region|chromosome|contig|supercontig|scaffold|source|databank_entry)$/;
const TABLE_COMMENT = /^#.*\btransl(?:ation)?[-_]table[\s=:]+(\d+)(.*)/;

type Role = Level | 'exons' | 'untranslated' | 'stops' | 'selenocysteines';

/** What a line of this type is to a gene; nothing, for a promoter or a repeat. */
function roleOf(type: string): Role | undefined {
  if (/^cds$/i.test(type)) return 'CDS';
  if (/^(pseudogenic_|noncoding_)?exon$/.test(type)) return 'exons';
  if (/utr$/i.test(type)) return 'untranslated';
  if (type === 'stop_codon') return 'stops';
  if (type === 'Selenocysteine') return 'selenocysteines';
  if (/^(\w+_|pseudo)?gene$/.test(type)) return 'gene';
  if (/(RNA|transcript|gene_segment)$/.test(type)) return 'transcript';
  if (/^(mobile_(genetic_)?element|insertion_sequence|transposable_element)$/.test(type))
    return 'mobile_element';
  return undefined;
}

/** The nodes of one contig. Ids need not be unique across contigs: genes on both X and Y repeat theirs. */
class ContigTree {
  readonly nodes: Node[] = [];
  private readonly named = new Map<string, Node>();

  constructor(readonly notes: ContigNotes) {}

  add(line: GffLine, role: Role, attributes: Map<string, string>): void {
    const piece = [line.from, line.to, line.phase + (line.strand === '-' ? MINUS : 0)];
    const { id, parents } = line.isGtf
      ? this.gtfLinks(line, role, attributes)
      : this.gff3Links(role, attributes);
    if (
      role === 'exons' ||
      role === 'untranslated' ||
      role === 'stops' ||
      role === 'selenocysteines'
    ) {
      for (const parent of parents) (parent[role] ??= []).push(...piece);
    } else if (role === 'CDS') {
      for (const parent of parents) this.addCoding(parent, line, attributes).push(...piece);
    } else {
      const node = this.node(id);
      if (!node.type) node.labels = labelsOf(line, attributes, role);
      Object.assign(node, { level: role, type: detached(line.type), parents });
      node.pieces.push(...piece);
    }
  }

  private addCoding(parent: Node, line: GffLine, attributes: Map<string, string>): number[] {
    const protein = attributes.get('protein_id');
    const key = attributes.get('ID') ?? protein ?? attributes.get('locus_tag') ?? '';
    let coding = parent.codings?.get(key);
    // Only the line at a CDS's open end says that it is partial.
    if (!coding || attributes.has('partial')) {
      const labels = labelsOf(line, attributes, 'CDS');
      coding ??= { labels, pieces: [], protein: protein && detached(protein) };
      Object.assign(coding.labels, labels);
      (parent.codings ??= new Map()).set(detached(key), coding);
    }
    return coding.pieces;
  }

  private gff3Links(role: Role, attributes: Map<string, string>): { id?: string; parents: Node[] } {
    const id = attributes.get('ID');
    const named = attributes.get('Parent')?.split(',').filter(Boolean) ?? [];
    const all = named.map((parent) => this.node(parent.trim()));
    // Prokka names both the gene and its mRNA as parents of the CDS.
    const parents = all.filter((node) => !all.some((other) => other.parents.includes(node)));
    if (role === 'CDS' && parents.length === 0)
      parents.push(this.node(id && `\t${id}\t${attributes.get('locus_tag')}`));
    return { id, parents };
  }

  /** Every GTF line names its gene and transcript, so those need no lines of their own. */
  private gtfLinks(
    line: GffLine,
    role: Role,
    attributes: Map<string, string>,
  ): { id?: string; parents: Node[] } {
    const geneId = attributes.get('gene_id') ?? attributes.get('transcript_id');
    if (role === 'gene' || role === 'mobile_element') return { id: geneId, parents: [] };
    const id = geneId && `${geneId}\t${attributes.get('transcript_id')}`;
    if (role === 'transcript') return { id, parents: geneId ? [this.node(geneId)] : [] };
    const transcript = this.node(id);
    if (!transcript.level) {
      transcript.level = 'transcript';
      transcript.labels = labelsOf(line, attributes, 'transcript');
      transcript.parents = geneId ? [this.node(geneId)] : [];
    }
    return { parents: [transcript] };
  }

  /** The node of that id, or with no id a new one. */
  private node(id?: string): Node {
    let node = id ? this.named.get(id) : undefined;
    if (node) return node;
    node = { labels: {}, parents: [], pieces: [] };
    this.nodes.push(node);
    if (id) this.named.set(detached(id), node);
    return node;
  }
}

/** Takes the lines of a GFF3 or GTF file, up to any sequences. */
export class GffFeatures {
  /** The features are over, and the rest of the file is FASTA. */
  ended = false;
  private readonly trees = new Map<string, ContigTree>();
  private readonly roles = new Map<string, Role | undefined>();
  private readonly skipped: string[] = [];
  /** By contig; under '' for the whole file. */
  private readonly tables = new Map<string, number | undefined>();

  /** Genes are kept only for the contigs that `isWanted` picks, by their names as written or unescaped. */
  constructor(
    private readonly path: string,
    private readonly isWanted: (contig: string) => boolean = () => true,
  ) {}

  addLine(text: string, number: number): void {
    this.ended ||= /^(##\s*FASTA|>)/i.test(text);
    if (this.ended || text === '' || /^(track|browser) /.test(text)) return;
    if (/^"?#/.test(text)) return this.addComment(text);
    const line = parseGffLine(text);
    if (!line)
      throw inputError(
        this.path,
        `line ${number}: is not a GFF3 or GTF feature, which has nine columns with positions in the fourth and fifth`,
      );
    const tree = this.treeOf(line.contig, number);
    if (!this.isWanted(tree.notes.name) && !this.isWanted(line.contig)) return;
    if (/Is_circular\s*=\s*true\b/i.test(line.attributes)) tree.notes.circular = true;
    if (!this.roles.has(line.type)) this.roles.set(detached(line.type), roleOf(line.type));
    const role = this.roles.get(line.type);
    if (role && (line.from < 0 || line.from >= line.to))
      this.skipped.push(`line ${number}: ${line.from + 1} to ${line.to} is no range of bases`);
    else if (role && line.isGtf && !/\b(gene|transcript)_id /.test(line.attributes))
      this.skipped.push(`line ${number}: has neither GFF3's key=value nor GTF's gene_id`);
    else if (role) tree.add(line, role, parseAttributes(line));
    else if (line.from === 0 && WHOLE_CONTIG.test(line.type)) this.addRegion(tree.notes, line);
  }

  finish(): Annotation {
    const contigs = Array.from(this.trees.values(), ({ notes, nodes }) => ({
      ...notes,
      translationTable:
        notes.translationTable ?? this.tables.get(notes.name) ?? this.tables.get(''),
      features: treeFeatures(notes.name, nodes.splice(0)),
    }));
    this.trees.clear();
    return { path: this.path, isGff: true, contigs, skipped: this.skipped };
  }

  /** `##translation-table 11` may list its contigs. Prodigal writes `transl_table=11` in a comment. */
  private addComment(text: string): void {
    const [, table, rest] = TABLE_COMMENT.exec(text) ?? [];
    if (!table) return;
    const contigs = /^\s+\S/.test(rest) ? rest.trim().split(/[\s,]+/) : [''];
    for (const contig of contigs) this.tables.set(unescaped(contig), parseTable(table));
  }

  private addRegion(notes: ContigNotes, line: GffLine): void {
    const attributes = parseAttributes(line);
    // Other regions that start at 1 may be any part of the contig.
    if (attributes.get('gbkey') === 'Src' && !attributes.has('Note')) notes.length ??= line.to;
    notes.mitochondrial ||= attributes.get('genome') === 'mitochondrion';
    notes.translationTable ??= parseTable(
      attributes.get('transl_table') ?? attributes.get('translation_table'),
    );
  }

  private treeOf(contig: string, line: number): ContigTree {
    let tree = this.trees.get(contig);
    if (tree) return tree;
    const written = detached(contig);
    tree = new ContigTree({ name: unescaped(written), aliases: [written], line, features: [] });
    this.trees.set(written, tree);
    return tree;
  }
}
