import { safeContigName } from '../formats/contig-names.js';
import { fastaRecord } from '../formats/fasta.js';
import { vcfHeader, vcfLine, type VcfRecord } from '../formats/vcf.js';
import type { Database } from '../storage/sqlite/database.js';
import {
  ConsensusReader,
  type StoredContig,
  storedContigs,
  type StoredVariant,
  variantReader,
} from '../storage/sqlite/genome/stored-genome.js';
import type { StoredSample } from '../storage/sqlite/samples.js';
import { VcfAnnotator } from './annotations.js';
import {
  callOf,
  groupSites,
  isInGenotype,
  isJointlyGenotyped,
  mergeAlleles,
  windowsOf,
} from './sites.js';

function recordOf(rows: StoredVariant[]): VcfRecord {
  const alleles = mergeAlleles(rows);
  const { filter } = rows.find(isInGenotype) ?? rows[0];
  const quality = Math.max(...rows.map((row) => row.quality));
  return { ...alleles, quality, filter, calls: [callOf(rows, alleles)] };
}

/** A diploid site is one record; a haploid sample has a record for each allele. */
export function* exportVcf(database: Database, sample: StoredSample): Generator<string> {
  const contigs = storedContigs(database, sample.id);
  const readVariants = variantReader(database);
  const annotator = VcfAnnotator.of(database, [sample]);
  yield vcfHeader(contigs, [sample.name], annotator !== undefined);
  for (const contig of contigs) {
    const name = safeContigName(contig.name);
    const lineOf = (rows: StoredVariant[]): string => {
      const record = recordOf(rows);
      const annotations = annotator?.annotate(
        record.ref,
        rows.map((row) => [contig, row]),
      );
      return vcfLine(name, { ...record, annotations });
    };
    for (const window of windowsOf(contig)) {
      for (const site of groupSites(readVariants(contig, ...window))) {
        if (site.some(isJointlyGenotyped)) yield lineOf(site.filter(isJointlyGenotyped));
        for (const row of site) if (!isJointlyGenotyped(row)) yield lineOf([row]);
      }
    }
  }
}

function* consensusPieces(consensus: ConsensusReader, contig: StoredContig): Generator<string> {
  for (const [first, last] of windowsOf(contig)) {
    let piece = '';
    for (let pos = first; pos <= last; pos++) {
      const { base, insertion } = consensus.at(contig, pos);
      piece += (base === '-' ? '' : base) + (insertion ?? '');
    }
    yield piece;
  }
}

/** The sample's own sequence: deletions are left out, and insertions put in. */
export function* exportFasta(database: Database, sample: StoredSample): Generator<string> {
  const consensus = new ConsensusReader(database);
  for (const contig of storedContigs(database, sample.id))
    yield* fastaRecord(contig.name, consensusPieces(consensus, contig));
}
