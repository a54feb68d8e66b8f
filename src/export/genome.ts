import { fastaRecord } from '../formats/fasta.js';
import { safeContigName, vcfHeader, vcfLine } from '../formats/vcf.js';
import type { Database } from '../storage/database.js';
import type { StoredSample } from '../storage/samples.js';
import {
  type StoredContig,
  storedContigs,
  storedTallies,
  storedVariants,
} from '../storage/stored-genome.js';

export function* exportVcf(database: Database, sample: StoredSample): Generator<string> {
  const contigs = storedContigs(database, sample.id);
  yield vcfHeader(contigs, sample.name);
  for (const contig of contigs) {
    const name = safeContigName(contig.name);
    for (const variant of storedVariants(database, contig)) yield vcfLine(name, variant);
  }
}

function* consensusPieces(database: Database, contig: StoredContig): Generator<string> {
  for (const tallies of storedTallies(database, contig)) {
    yield tallies
      .map(({ base, insertion }) => (base === '-' ? '' : base) + (insertion ?? ''))
      .join('');
  }
}

/** The sample's own sequence: deletions are left out, and insertions put in. */
export function* exportFasta(database: Database, sample: StoredSample): Generator<string> {
  for (const contig of storedContigs(database, sample.id))
    yield* fastaRecord(contig.name, consensusPieces(database, contig));
}
