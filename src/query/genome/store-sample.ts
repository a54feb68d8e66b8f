import { storeEffects } from '../../analysis/annotation/store-effects.js';
import type { Database } from '../../storage/sqlite/database.js';
import { AmpliconStore } from '../../storage/sqlite/genome/amplicon-store.js';
import { GenomeWriter } from '../../storage/sqlite/genome/genome-writer.js';
import { storeInsertSizes } from '../../storage/sqlite/genome/insert-sizes.js';
import { setSampleTotals } from '../../storage/sqlite/samples.js';
import { storeWarnings } from '../../storage/sqlite/warnings.js';
import { isBelievable, storeAmplicons, withoutPcrErrors } from './amplicons.js';
import type { CallPlan } from './balance.js';
import type { AlignmentFile } from './bam/file.js';
import { findMixture } from './calling/mixture.js';
import type { QualitySigns } from './calling/variants.js';
import type { QueryJob } from './job.js';
import type { MappedSample } from './map-reads.js';
import { duplicateShare } from './mapping/complexity.js';
import type { QuerySummary } from './options.js';
import type { Mixture } from './records/region.js';
import type { CallOutput } from './stages/call-stage.js';
import { storeEvents } from './store-events.js';
import type { RegionEvidence } from './structural/evidence.js';
import { sampleWarnings } from './warnings.js';

export type SampleResult = Omit<QuerySummary, 'sample' | 'reusedChunks'>;

/** Ends the transaction of a sample that was called as one strain, and has proved to be a mix. */
export class MixtureFound extends Error {
  constructor(readonly mixture: Mixture) {
    super('the sample is a mix of strains');
  }
}

/** Stores a genome sample's regions as they are called, and then what takes all regions to see. */
export async function storeGenomeSample(
  database: Database,
  id: number,
  job: QueryJob,
  sample: MappedSample,
  plan: CallPlan,
  regions: AsyncIterable<CallOutput>,
  file?: AlignmentFile,
): Promise<SampleResult> {
  const writer = new GenomeWriter(database, id, job.genome, job.scope);
  const evidence: RegionEvidence[] = [];
  const signs: QualitySigns[] = [];
  let [votes, called, duplicates] = [0, 0, 0];
  for await (const region of regions) {
    writer.write(region);
    evidence.push(region.evidence);
    signs.push(region.signs);
    if (region.alignments) file?.write(region.alignments);
    duplicates += region.duplicates;
    votes += region.votes;
    called += region.called;
  }
  const bases = job.scope.basesWithin();
  const mixture = findMixture(
    signs.map((each) => (job.primers ? withoutPcrErrors(each.mixture) : each.mixture)),
    bases,
  );
  if (mixture && !plan.setup.mixture) throw new MixtureFound(mixture);
  const amplicons = (): AmpliconStore => new AmpliconStore(database, id, job.genome);
  const events = storeEvents(
    writer,
    job,
    evidence,
    plan,
    (event) => !job.primers || isBelievable(job, sample.readType, amplicons(), event),
  );
  const totals = {
    readType: sample.readType,
    reads: sample.reads,
    matched: sample.mapped,
    duplicates,
    duplicateRate: duplicateShare(sample.complexity),
    meanDepth: votes / bases,
    covered: (called + events.called) / bases,
    variants: writer.countPassing(),
    breakpoints: events.breakpoints,
  };
  setSampleTotals(database, id, totals);
  storeEffects(database, id, job.features.contigs, job.genome);
  storeInsertSizes(database, id, sample.insertSizes);
  const warnings = sampleWarnings({ job, sample, plan, signs, meanDepth: totals.meanDepth });
  if (job.primers) warnings.push(...storeAmplicons(job, job.primers, amplicons()));
  warnings.push(...job.features.warnings);
  storeWarnings(database, 'sample', id, warnings);
  return { ...totals, warnings: warnings.map(({ message }) => message) };
}
