// The genes, transcripts, exons and CDSs of one contig in a GFF3 or GTF file, and the features that they make.
import type { Feature, Strand } from '../../seq/features.js';
import type { Stretch } from '../../seq/stretches.js';
import { rnaKind } from './annotation.js';
import type { Labels, Level } from './gff-labels.js';

/** Lines as from, to, and phase + 4 on the minus strand. Flat, since a human file has millions. */
export type Pieces = number[];
export const MINUS = 4;

export interface Coding {
  labels: Labels;
  pieces: Pieces;
  protein?: string;
}

/** A gene, transcript or mobile element. Its children may come first, and its own line may never come. */
export interface Node {
  level?: Level;
  type?: string;
  labels: Labels;
  parents: Node[];
  pieces: Pieces;
  exons?: Pieces;
  untranslated?: Pieces;
  /** GTF leaves the stop codon out of the CDS. */
  stops?: Pieces;
  selenocysteines?: Pieces;
  codings?: Map<string, Coding>;
}

interface Piece {
  stretch: Stretch;
  strand: Strand;
  phase: number;
}

/** In the order of transcription. A line that is given twice counts once. */
function inOrder(flat: Pieces, ordered = false): Piece[] {
  const pieces: Piece[] = [];
  for (let i = 0; i < flat.length; i += 3) {
    const strand = flat[i + 2] & MINUS ? '-' : '+';
    pieces.push({ stretch: [flat[i], flat[i + 1]], strand, phase: flat[i + 2] & 3 });
  }
  const direction = pieces[0]?.strand === '-' ? -1 : 1;
  if (!ordered) pieces.sort((a, b) => direction * (a.stretch[0] - b.stretch[0]));
  return pieces.filter(
    ({ stretch: [from, to] }, i) =>
      from !== pieces[i - 1]?.stretch[0] || to !== pieces[i - 1].stretch[1],
  );
}

/** Adds a stretch that follows all of `parts`, unless they hold it already. */
function extend(parts: Stretch[], [from, to]: Stretch): void {
  const last = parts.at(-1);
  if (parts.some((part) => part[0] <= from && to <= part[1])) return;
  if (last && from <= last[1] && last[0] <= to)
    parts[parts.length - 1] = [Math.min(from, last[0]), Math.max(to, last[1])];
  else parts.push([from, to]);
}

/** Gene finders give each line of one CDS an id of its own, where NCBI's ids tell CDSs apart. */
function joinedCodings({ codings, level }: Node): Coding[] {
  const all = [...(codings?.values() ?? [])];
  const names = all.map(({ protein, labels }) =>
    JSON.stringify([protein, labels.gene, labels.locusTag, labels.product]),
  );
  if (!level || all.length < 2 || new Set(names).size > 1) return all;
  const pieces = all.flatMap((coding) => coding.pieces);
  const sorted = inOrder(pieces).map(({ stretch }) => stretch);
  const overlap = sorted.some(
    ([from, to], i) => from < sorted[i - 1]?.[1] && sorted[i - 1][0] < to,
  );
  if (overlap || sorted.length !== all.length) return all;
  return [{ ...all[0], labels: Object.assign({}, ...all.map(({ labels }) => labels)), pieces }];
}

/** The node and its ancestors, nearest first. */
function lineage(node: Node): Node[] {
  const nodes = new Set([node]);
  for (const each of nodes) for (const parent of each.parents) nodes.add(parent);
  return [...nodes];
}

function featureOf(contig: string, kind: string, pieces: Piece[], chain: Labels[]): Feature {
  const labels: Labels = Object.assign({}, ...chain.toReversed());
  const strands = pieces.map(({ strand }) => strand);
  // NCBI's ids only repeat the gene's name or its locus tag.
  const id = chain.findLast((each) => each.id)?.id?.replace(/^gene[-:]/, '');
  return {
    contig,
    strand: strands[0],
    kind,
    gene: labels.gene,
    locusTag: labels.locusTag ?? (kind === 'mobile_element' ? undefined : id),
    product: labels.product,
    transcript: labels.transcript,
    parts: pieces.map(({ stretch }) => stretch),
    partStrands: new Set(strands).size > 1 ? strands : undefined,
    translationTable: labels.translationTable,
    partial5: labels.partial5,
    partial3: labels.partial3,
    pseudo: labels.pseudo,
    exceptions: labels.exceptions,
  };
}

function codingFeatures(contig: string, node: Node): Feature[] {
  const chain = lineage(node).map(({ labels }) => labels);
  const codings = joinedCodings(node);
  return codings.map(({ labels, pieces: flat, protein }) => {
    const pieces = inOrder(flat, labels.ordered);
    const feature = featureOf(contig, 'CDS', pieces, [labels, ...chain]);
    const { parts, strand } = feature;
    for (const { stretch } of inOrder(node.stops ?? [])) {
      const [from, to] = parts[parts.length - 1];
      const gap = strand === '+' ? stretch[0] - to : from - stretch[1];
      if (gap === 0 || (gap > -3 && codings.length === 1)) extend(parts, stretch);
    }
    if (node.exons) {
      feature.exons = inOrder(node.exons, labels.ordered).map(({ stretch }) => stretch);
    } else if (node.untranslated && codings.length === 1) {
      feature.exons = [];
      for (const { stretch } of inOrder([...node.untranslated, ...flat, ...(node.stops ?? [])]))
        extend(feature.exons, stretch);
    }
    if (node.level === 'transcript')
      feature.transcript ??= node.labels.id === chain.at(-1)?.id ? undefined : node.labels.id;
    feature.transcript ??= protein;
    if (node.selenocysteines)
      feature.exceptions = inOrder(node.selenocysteines).map(({ stretch: [from, to] }) => ({
        at: strand === '+' ? from : to - 1,
        aminoAcid: 'U',
      }));
    return { ...feature, phase: pieces[0].phase };
  });
}

/** A feature for each CDS, for each transcript without one, and for each gene with neither. */
export function treeFeatures(contig: string, nodes: Node[]): Feature[] {
  const isProduct = (node: Node): boolean => node.level === 'transcript' || !!node.codings;
  const withProducts = new Set(nodes.filter(isProduct).flatMap(({ parents }) => parents));
  return nodes.flatMap((node) => {
    if (node.codings) return codingFeatures(contig, node);
    const { level, type, labels, parents, exons } = node;
    const flat = exons ?? node.pieces;
    // A mature miRNA is a part of its primary transcript.
    const isPart = level === 'transcript' && parents.some((each) => each.level === 'transcript');
    if (!level || isPart || flat.length === 0 || (level === 'gene' && withProducts.has(node)))
      return [];
    const chain = lineage(node).map((each) => each.labels);
    const biotype = chain.find((each) => each.biotype)?.biotype;
    const kind = level === 'transcript' ? rnaKind(type, biotype) : level;
    return featureOf(contig, kind, inOrder(flat, labels.ordered), chain);
  });
}
