// Stored variants have a row for each allele; a VCF record has all the alleles of a site.
import type { VcfCall, VcfRecord, VcfStructure } from '../formats/vcf.js';
import type { StoredContig, StoredVariant } from '../storage/sqlite/genome/stored-genome.js';

export type Alleles = Pick<VcfRecord, 'pos' | 'ref' | 'alts' | 'structure' | 'mapq'>;

/** Bounds the variants held at once. */
const WINDOW_BASES = 1 << 14;

export function* windowsOf({ length }: StoredContig): Generator<[first: number, last: number]> {
  for (let first = 1; first <= length; first += WINDOW_BASES)
    yield [first, Math.min(length, first + WINDOW_BASES - 1)];
}

/** Orders the sites at one position: substitutions, indels, then large changes by their ends. */
export function siteKind({ ref, alt, end, kind }: StoredVariant): number {
  if (end === null) return ref.length === alt.length ? -1 : 0;
  return 2 * end + +(kind === 'insertion');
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

/** A row's ALT, extended with reference bases to match a REF that may be longer than its own. */
export function altAgainst(row: StoredVariant, ref: string): string {
  return row.alt + ref.slice(row.ref.length);
}

/** `rows` has one row for each ALT of a large change. */
function structureOf(rows: StoredVariant[]): VcfStructure | undefined {
  const [
    { pos, ref, alt, end, kind, event, sourceContig, sourcePos, sourceEnd, strand, duplicated },
  ] = rows;
  if (end === null) return undefined;
  return {
    type: kind === 'insertion' ? 'INS' : 'DEL',
    end: alt.startsWith('<') ? end : pos + ref.length - 1,
    lengths: rows.map(({ length }) => (alt === '<DEL>' ? pos - end : length)),
    event,
    source:
      sourceContig === null
        ? null
        : {
            contig: sourceContig,
            pos: Number(sourcePos),
            end: Number(sourceEnd),
            strand: String(strand),
          },
    duplicated,
  };
}

function meanMapq(rows: StoredVariant[]): number | undefined {
  const known = rows.filter(({ mapq }) => mapq !== null);
  const reads = known.reduce((sum, { altReads }) => sum + altReads, 0);
  const total = known.reduce((sum, { mapq, altReads }) => sum + Number(mapq) * altReads, 0);
  return reads > 0 ? Math.round(total / reads) : undefined;
}

export function mergeAlleles(rows: StoredVariant[]): Alleles {
  const { ref, pos } = rows.reduce((a, b) => (b.ref.length > a.ref.length ? b : a));
  const byAlt = new Map(rows.map((row) => [altAgainst(row, ref), row]));
  const structure = structureOf([...byAlt.values()]);
  return { pos, ref, alts: [...byAlt.keys()], structure, mapq: meanMapq(rows) };
}

/**
 * Rows that have likelihoods (PL) were genotyped together, and share allele numbers. Any other row
 * was called alone, and its ALT is allele 1.
 */
export function isJointlyGenotyped(row: StoredVariant): boolean {
  return row.pl !== null;
}

function alleleNumber(row: StoredVariant): number {
  return isJointlyGenotyped(row) ? (row.allele ?? 1) : 1;
}

export function isInGenotype(row: StoredVariant): boolean {
  return row.genotype.split('/').includes(String(alleleNumber(row)));
}

/** The index of genotype a/b in a VCF's PL field. */
function genotypeIndex(a: number, b: number): number {
  return a > b ? genotypeIndex(b, a) : (b * (b + 1)) / 2 + a;
}

/** One sample's rows at a site, renumbered for the record's alleles. */
export function callOf(rows: StoredVariant[], { ref, alts }: Alleles): VcfCall {
  const mainRow = rows.find(isInGenotype) ?? rows[0];
  const rowOf = alts.map((alt) =>
    rows.find((row) => row.ref.length <= ref.length && altAgainst(row, ref) === alt),
  );
  const storedNumbers = [
    0,
    ...rowOf.map((row) =>
      row && (isJointlyGenotyped(row) || row === mainRow) ? alleleNumber(row) : NaN,
    ),
  ];
  const genotype = mainRow.genotype
    .split('/')
    .map((allele) => storedNumbers.indexOf(Number(allele)));
  const call: VcfCall = {
    genotype: genotype.sort((a, b) => a - b).map((allele) => (allele < 0 ? null : allele)),
    depth: mainRow.depth,
    reads: [mainRow.refReads, ...rowOf.map((row) => row?.altReads ?? null)],
  };
  if (mainRow.refReverse !== null)
    call.reverseReads = [mainRow.refReverse, ...rowOf.map((row) => row?.altReverse ?? null)];
  if (mainRow.pl === null) return call;
  const [reads, likelihoods] = [mainRow.ad ?? '', mainRow.pl].map((text) =>
    text.split(',').map(Number),
  );
  call.reads = storedNumbers.map((allele) => reads[allele] ?? null);
  call.genotypeQuality = mainRow.gq;
  call.likelihoods = storedNumbers.flatMap((b, i) =>
    storedNumbers.slice(0, i + 1).map((a) => likelihoods[genotypeIndex(a, b)] ?? null),
  );
  return call;
}
