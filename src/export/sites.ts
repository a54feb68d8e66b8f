// Stored variants have a row for each allele; a VCF record has all the alleles of a site.
import type { VcfCall, VcfRecord } from '../formats/vcf.js';
import type { StoredContig, StoredVariant } from '../storage/sqlite/genome/stored-genome.js';

export type Alleles = Pick<VcfRecord, 'pos' | 'ref' | 'alts' | 'end'>;

/** Bounds the variants held at once. */
const WINDOW_BASES = 1 << 14;

export function* windowsOf({ length }: StoredContig): Generator<[first: number, last: number]> {
  for (let first = 1; first <= length; first += WINDOW_BASES)
    yield [first, Math.min(length, first + WINDOW_BASES - 1)];
}

/** Orders the sites at one position: substitutions, indels, then symbolic deletions by their ends. */
export function siteKind({ ref, alt, end }: StoredVariant): number {
  return end ?? (ref.length === alt.length ? -1 : 0);
}

/** Each run of rows with the same position and kind. */
export function groupSites(rows: StoredVariant[]): StoredVariant[][] {
  const sites: StoredVariant[][] = [];
  for (const row of rows) {
    const last = sites.at(-1);
    if (last?.[0].pos === row.pos && siteKind(last[0]) === siteKind(row)) last.push(row);
    else sites.push([row]);
  }
  return sites;
}

/** A row's allele, spelled against a REF that may be longer than its own. */
function spell(row: StoredVariant, ref: string): string {
  return row.alt + ref.slice(row.ref.length);
}

export function mergeAlleles(rows: StoredVariant[]): Alleles {
  const { ref, pos, end } = rows.reduce((a, b) => (b.ref.length > a.ref.length ? b : a));
  return { pos, ref, end, alts: [...new Set(rows.map((row) => spell(row, ref)))] };
}

/** Rows with likelihoods were genotyped together; any other stands alone, as its allele 1. */
export function isJoint(row: StoredVariant): boolean {
  return row.pl !== null;
}

function ownNumber(row: StoredVariant): number {
  return isJoint(row) ? (row.allele ?? 1) : 1;
}

export function isCarried(row: StoredVariant): boolean {
  return row.genotype.split('/').includes(String(ownNumber(row)));
}

/** Where a diploid genotype is in a list of likelihoods. */
function genotypeIndex(a: number, b: number): number {
  return a > b ? genotypeIndex(b, a) : (b * (b + 1)) / 2 + a;
}

/** One sample's rows at a site, renumbered for the record's alleles. */
export function callOf(rows: StoredVariant[], { ref, alts }: Alleles): VcfCall {
  const lead = rows.find(isCarried) ?? rows[0];
  const rowOf = alts.map((alt) =>
    rows.find((row) => row.ref.length <= ref.length && spell(row, ref) === alt),
  );
  const own = [
    0,
    ...rowOf.map((row) => (row && (isJoint(row) || row === lead) ? ownNumber(row) : NaN)),
  ];
  const genotype = lead.genotype.split('/').map((allele) => own.indexOf(Number(allele)));
  const call: VcfCall = {
    genotype: genotype.sort((a, b) => a - b).map((allele) => (allele < 0 ? null : allele)),
    depth: lead.depth,
    reads: [lead.refReads, ...rowOf.map((row) => row?.altReads ?? null)],
  };
  if (lead.pl === null) return call;
  const [reads, likelihoods] = [lead.ad ?? '', lead.pl].map((text) => text.split(',').map(Number));
  call.reads = own.map((allele) => reads[allele] ?? null);
  call.genotypeQuality = lead.gq;
  call.likelihoods = own.flatMap((b, i) =>
    own.slice(0, i + 1).map((a) => likelihoods[genotypeIndex(a, b)] ?? null),
  );
  return call;
}
