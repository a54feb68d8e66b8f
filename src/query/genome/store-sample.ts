import { decodeBases } from '../../seq/bases.js';
import type { Database } from '../../storage/sqlite/database.js';
import { GenomeWriter } from '../../storage/sqlite/genome/genome-writer.js';
import { setSampleTotals } from '../../storage/sqlite/samples.js';
import type { AlignmentFile } from './bam/file.js';
import type { StructuralEvent } from './structural/events.js';
import { findEvents, type RegionEvidence, type ReadProfile } from './structural/evidence.js';
import type { CallOutput } from './stages/call-stage.js';
import { PASS } from './calling/majority.js';
import type { QueryJob } from './job.js';
import type { MappedSample } from './map-reads.js';
import type { QuerySummary } from './options.js';

export type Totals = Omit<QuerySummary, 'sample' | 'reusedChunks' | 'warnings'>;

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
      filter: PASS,
    },
    to,
    decodeBases(inserted ?? new Uint8Array(0)),
  );
}

/** Stores a genome sample's regions as they are called, and then the events that span regions. */
export async function storeGenomeSample(
  database: Database,
  id: number,
  job: QueryJob,
  sample: MappedSample,
  profile: ReadProfile,
  regions: AsyncIterable<CallOutput>,
  file?: AlignmentFile,
): Promise<Totals> {
  const { genome } = job;
  const writer = new GenomeWriter(database, id, genome);
  const evidence: RegionEvidence[] = [];
  let [votes, called, duplicates] = [0, 0, 0];
  for await (const region of regions) {
    writer.write(region);
    evidence.push(region.evidence);
    if (region.alignments) file?.write(region.alignments);
    duplicates += region.duplicates;
    votes += region.votes;
    called += region.called;
  }
  const events = findEvents(genome, evidence, profile);
  for (const event of events)
    if (event.kind === 'deletion') called += storeDeletion(writer, job, event);
  writer.writeBreakpoints(
    events.flatMap(({ boundaries, source, ...event }) =>
      boundaries.map((boundary, i) => ({ ...event, boundary, mate: boundaries[1 - i] ?? source })),
    ),
  );
  const totals = {
    reads: sample.reads,
    matched: sample.mapped,
    duplicates,
    meanDepth: votes / job.scope.basesWithin(),
    covered: called / job.scope.basesWithin(),
    variants: writer.countPassing(),
    breakpoints: events.reduce((sum, { boundaries }) => sum + boundaries.length, 0),
  };
  setSampleTotals(database, id, totals);
  return totals;
}
