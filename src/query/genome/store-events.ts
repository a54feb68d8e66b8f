import { decodeBases } from '../../seq/bases.js';
import type { GenomeWriter } from '../../storage/sqlite/genome/genome-writer.js';
import type { QueryJob } from './job.js';
import type { StructuralEvent } from './structural/events.js';
import { findEvents, type ReadProfile, type RegionEvidence } from './structural/evidence.js';

/** What one split read or pair adds to a deletion's quality. */
const QUALITY_PER_READ = 20;

/** Returns how many positions the deletion gave their first call. */
function storeDeletion(
  writer: GenomeWriter,
  { genome, parameters }: QueryJob,
  { boundaries: [from, to], inserted, splitReads = 0, pairs = 0 }: StructuralEvent,
): number {
  const anchor = from - 1;
  const ref = decodeBases(genome.unpack(anchor, from));
  const support = {
    depth: splitReads,
    refReads: 0,
    altReads: splitReads,
    quality: QUALITY_PER_READ * (splitReads + pairs),
  };
  return writer.writeDeletion(
    {
      position: anchor,
      ref,
      alt: '<DEL>',
      ...support,
      genotype: parameters.ploidy === 1 ? '1' : '1/1',
      filter: 'PASS',
    },
    to,
    decodeBases(inserted ?? new Uint8Array(0)),
  );
}

/**
 * Finds the large changes and stores them, over the regions' own calls. Returns the rows of
 * `breakpoints`, and by how many positions the called ones grew.
 */
export function storeEvents(
  writer: GenomeWriter,
  job: QueryJob,
  evidence: RegionEvidence[],
  profile: ReadProfile,
  isKept: (event: StructuralEvent) => boolean,
): { breakpoints: number; called: number } {
  const events = findEvents(job.genome, evidence, profile).filter(isKept);
  let called = 0;
  for (const event of events)
    if (event.kind === 'deletion') called += storeDeletion(writer, job, event);
  const rows = events.flatMap(({ boundaries, source, ...event }) =>
    boundaries.map((boundary, i) => ({ ...event, boundary, mate: boundaries[1 - i] ?? source })),
  );
  writer.writeBreakpoints(rows);
  return { breakpoints: rows.length, called };
}
