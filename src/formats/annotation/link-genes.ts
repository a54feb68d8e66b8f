// GenBank, and GFF3 without parents, list a gene, its mRNA and its CDS side by side. They are one feature.
import { extentsOf, type Feature } from '../../seq/features.js';
import type { Stretch } from '../../seq/stretches.js';

function overlaps(a: Feature, b: Feature): boolean {
  const others = extentsOf(b);
  return extentsOf(a).some(([from, to]) =>
    others.some((other) => other[0] < to && from < other[1]),
  );
}

/** Whether a CDS lies in these exons, one after another, and is spliced where they are. */
export function fitsExons({ parts, strand }: Feature, exons: Stretch[]): boolean {
  const holds = ([from, to]: Stretch, part: Stretch): boolean => from <= part[0] && part[1] <= to;
  const [start, end] = strand === '+' ? [0, 1] : [1, 0];
  let exon = exons.findIndex((each) => holds(each, parts[0]));
  return (
    exon >= 0 &&
    parts.slice(1).every((part, i) => {
      // A ribosome that slips stays in its exon.
      if (holds(exons[exon], part)) return true;
      const [left, next] = [exons[exon], exons[++exon]];
      return (
        next && holds(next, part) && parts[i][end] === left[end] && part[start] === next[start]
      );
    })
  );
}

/** A product is found by either name, or else by where it starts or ends. */
function keysOf({ locusTag, gene, strand, parts }: Feature): string[] {
  const ends = parts.flat();
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const keys = [locusTag && `tag ${locusTag}`, gene && `gene ${gene}`];
  return [...keys, `${strand} from ${low}`, `${strand} to ${high}`].filter(
    (key) => !!key,
  ) as string[];
}

function isSameGene(a: Feature, b: Feature): boolean {
  if (!overlaps(a, b)) return false;
  if (a.locusTag && a.locusTag === b.locusTag) return true;
  if (a.strand !== b.strand) return false;
  if (String(extentsOf(a)) === String(extentsOf(b))) return true;
  return a.gene && b.gene ? a.gene === b.gene : !(a.locusTag && b.locusTag);
}

/** Drops each gene and mRNA that has a product, which takes its names and its exons. */
export function linkGenes(features: Feature[]): Feature[] {
  const isWrapper = ({ kind }: Feature): boolean => kind === 'gene' || kind === 'mRNA';
  if (!features.some(isWrapper)) return features;
  const products = new Map<string, Feature[]>();
  const enter = (feature: Feature): void => {
    for (const key of keysOf(feature)) {
      const others = products.get(key);
      if (others) others.push(feature);
      else products.set(key, [feature]);
    }
  };
  const productsOf = (wrapper: Feature): Feature[] =>
    [...new Set(keysOf(wrapper).flatMap((key) => products.get(key) ?? []))].filter((product) =>
      isSameGene(wrapper, product),
    );
  const kept = features.filter((feature) => !isWrapper(feature));
  for (const feature of kept) if (feature.kind !== 'mobile_element') enter(feature);

  const hasCoding = kept.some(({ kind }) => kind === 'CDS');
  for (const mRna of features.filter(({ kind }) => kind === 'mRNA')) {
    const own = productsOf(mRna).filter(({ kind }) => kind === 'CDS');
    if (own.length === 0) enter(mRna);
    // With no intron and no id, it is the transcript of an operon, which may span many genes.
    if (hasCoding && mRna.parts.length === 1 && !mRna.transcript && !mRna.pseudo) continue;
    if (own.length === 0) kept.push(mRna);
    const cds = own.find((each) => !each.exons && fitsExons(each, mRna.parts));
    if (cds)
      Object.assign(cds, { exons: mRna.parts, transcript: mRna.transcript ?? cds.transcript });
  }
  for (const gene of features.filter(({ kind }) => kind === 'gene')) {
    const own = productsOf(gene);
    if (own.length === 0) kept.push(gene);
    for (const product of own) {
      product.gene ??= gene.gene;
      product.locusTag ??= gene.locusTag;
      product.pseudo ||= gene.pseudo;
    }
  }
  return kept;
}
