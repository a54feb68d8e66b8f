// One VCF for several samples, with the alleles that some sample has in a passing genotype.
import { safeContigName } from '../formats/contig-names.js';
import { type VcfCall, vcfHeader, vcfLine, type VcfRecord } from '../formats/vcf.js';
import type { Database } from '../storage/sqlite/database.js';
import {
  type StoredContig,
  type StoredVariant,
  variantReader,
} from '../storage/sqlite/genome/stored-genome.js';
import { VcfAnnotator } from './annotations.js';
import type { CohortSample } from './cohort.js';
import {
  type Alleles,
  callOf,
  groupSites,
  isInGenotype,
  mergeAlleles,
  siteKind,
  windowsOf,
} from './sites.js';

type VariantReader = ReturnType<typeof variantReader>;

interface Site {
  pos: number;
  kind: number;
  /** By the sample's index in the cohort. */
  rows: Map<number, StoredVariant[]>;
}

/** Two large changes that start within this many bases may be one. */
const NEAR = 30;

function isPassingCall(row: StoredVariant): boolean {
  return row.filter === 'PASS' && isInGenotype(row);
}

function mergeSites(rowsBySample: StoredVariant[][]): Site[] {
  const sites = new Map<string, Site>();
  for (const [sample, all] of rowsBySample.entries()) {
    for (const rows of groupSites(all)) {
      const [pos, kind] = [rows[0].pos, siteKind(rows[0])];
      const site = sites.get(`${pos} ${kind}`) ?? { pos, kind, rows: new Map() };
      sites.set(`${pos} ${kind}`, site);
      site.rows.set(sample, rows);
    }
  }
  return [...sites.values()].sort((a, b) => a.pos - b.pos || a.kind - b.kind);
}

/** Whether the reference's bases were called all along REF, or at both ends of a large change. */
function isCalledAsReference(
  { consensus }: CohortSample,
  contig: StoredContig,
  alleles: Alleles,
): boolean {
  const { pos, ref, structure } = alleles;
  const matches = (at: number): boolean => {
    const tally = consensus.at(contig, at);
    return tally.base === tally.ref && tally.base !== 'N';
  };
  if (structure) return [pos, pos + 1, structure.end].every(matches);
  for (let i = 0; i < ref.length; i++) if (!matches(pos + i)) return false;
  return true;
}

/** Whether a sample has a large change so near another's that it may be the same, spelt otherwise. */
function hasChangeNear(
  readVariants: VariantReader,
  contig: StoredContig,
  { pos, structure }: Alleles,
): boolean {
  return (
    structure !== undefined &&
    readVariants(contig, pos - NEAR, pos + NEAR).some(({ end }) => end !== null)
  );
}

function sampleCall(
  sample: CohortSample,
  contig: StoredContig,
  alleles: Alleles,
  readVariants: VariantReader,
  rows?: StoredVariant[],
): VcfCall {
  const all = (allele: number | null): VcfCall['genotype'] =>
    sample.ploidy === 1 ? [allele] : [allele, allele];
  const call = rows
    ? callOf(rows, alleles)
    : { genotype: [], depth: sample.consensus.at(contig, alleles.pos).depth };
  if (!rows?.some(isInGenotype)) {
    const isReference =
      isCalledAsReference(sample, contig, alleles) && !hasChangeNear(readVariants, contig, alleles);
    call.genotype = all(isReference ? 0 : null);
  } else if (!rows.some(isPassingCall)) call.genotype = all(null);
  else if (call.genotype.length < sample.ploidy) call.genotype = all(call.genotype[0]);
  return call;
}

function recordOf(
  cohort: CohortSample[],
  contig: number,
  { rows }: Site,
  readVariants: VariantReader,
  annotator?: VcfAnnotator,
): VcfRecord | undefined {
  const called = [...rows.values()].flat().filter(isPassingCall);
  if (called.length === 0) return undefined;
  const alleles = mergeAlleles(called);
  return {
    ...alleles,
    quality: called.reduce((best, row) => Math.max(best, row.quality), 0),
    filter: 'PASS',
    annotations: annotator?.annotate(
      alleles.ref,
      [...rows].flatMap(([i, own]) =>
        own.filter(isPassingCall).map((row) => [cohort[i].contigs[contig], row] as const),
      ),
    ),
    calls: cohort.map((sample, i) =>
      sampleCall(sample, sample.contigs[contig], alleles, readVariants, rows.get(i)),
    ),
  };
}

/** A record of the cohort's VCF, with the number of its contig and each sample's own rows. */
export interface CohortSite extends Pick<Site, 'rows'> {
  contig: number;
  record: VcfRecord;
}

export function* cohortSites(
  database: Database,
  cohort: CohortSample[],
  annotator?: VcfAnnotator,
): Generator<CohortSite> {
  const readVariants = variantReader(database);
  for (const [contig, stored] of cohort[0].contigs.entries()) {
    for (const window of windowsOf(stored)) {
      const rows = cohort.map((sample) => readVariants(sample.contigs[contig], ...window));
      for (const site of mergeSites(rows)) {
        const record = recordOf(cohort, contig, site, readVariants, annotator);
        if (record) yield { contig, record, rows: site.rows };
      }
    }
  }
}

export function* exportCohortVcf(database: Database, cohort: CohortSample[]): Generator<string> {
  const { contigs } = cohort[0];
  const annotator = VcfAnnotator.of(database, cohort);
  yield vcfHeader(
    contigs,
    cohort.map(({ name }) => name),
    annotator !== undefined,
  );
  const safeNames = contigs.map(({ name }) => safeContigName(name));
  for (const { contig, record } of cohortSites(database, cohort, annotator))
    yield vcfLine(safeNames[contig], record);
}
