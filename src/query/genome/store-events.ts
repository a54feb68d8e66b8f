import type { GenomeBreakpoint, LargeChange } from '../../storage/sqlite/genome/genome-results.js';
import type { GenomeWriter } from '../../storage/sqlite/genome/genome-writer.js';
import type { CallPlan } from './balance.js';
import type { QueryJob } from './job.js';
import { largeChanges } from './structural/alleles.js';
import { SITE, type StructuralEvent } from './structural/events.js';
import type { RegionEvidence } from './structural/evidence.js';
import { findEvents } from './structural/find-events.js';
import { lengthOf, piecesOf } from './structural/gaps.js';
import { findLongEvents } from './structural/long/find-events.js';

const DOUBTFUL_SHARE = 0.2;

/** The bases that a deletion removes, or that an insertion adds. */
function sizeOf(
  { genome }: QueryJob,
  { kind, change, length }: StructuralEvent,
): number | undefined {
  if (!change || length !== undefined) return length;
  if (kind === 'deletion') return lengthOf(piecesOf(genome, change.from, change.to));
  return change.isUnresolved ? undefined : change.inserted.length;
}

function breakpointsOf(job: QueryJob, event: StructuralEvent): GenomeBreakpoint[] {
  const { kind, boundaries, mate, splitReads, pairs } = event;
  return boundaries.map((boundary, i) => ({
    kind,
    boundary,
    mate: boundaries[1 - i] ?? mate,
    splitReads,
    pairs,
    length: i === 0 ? sizeOf(job, event) : undefined,
  }));
}

/** The ends of a change that does not pass, though it has many of the reads. */
function unappliedEnds({ edit, variants }: LargeChange): number[] {
  return variants
    .filter(({ altReads, depth }) => !edit && altReads >= DOUBTFUL_SHARE * depth)
    .flatMap(({ position, last = position }) => [position + 1, last + 1]);
}

/**
 * Finds the large changes and stores them, over the regions' own calls. Returns the rows of
 * `breakpoints`, and by how many positions the called ones grew.
 */
export function storeEvents(
  writer: GenomeWriter,
  job: QueryJob,
  evidence: RegionEvidence[],
  { profile, long }: CallPlan,
  isKept: (event: StructuralEvent) => boolean,
): { breakpoints: number; called: number } {
  const found = long
    ? findLongEvents(long, evidence, profile, writer.changes)
    : findEvents(job.genome, evidence, profile, writer.changes);
  const events = found.filter(isKept);
  const changes = largeChanges(job.genome, events, job.parameters);
  let called = writer.changes.write(changes);
  // Long reads align right up to a junction, where the FASTA would show no sign of what it lacks.
  for (const boundary of long ? changes.flatMap(unappliedEnds) : [])
    called += writer.changes.maskAround(boundary, SITE);
  const rows = events.flatMap((event) => breakpointsOf(job, event));
  writer.writeBreakpoints(rows);
  return { breakpoints: rows.length, called };
}
