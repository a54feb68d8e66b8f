import type { QualityRow } from '../../storage/sqlite/genome/recalibration.js';
import type { CallPlan } from './balance.js';
import { runRegions } from './run-regions.js';
import { BIN_BASES } from './records/binning.js';
import type { QueryJob } from './job.js';
import type { MappedSample } from './map-reads.js';
import { columnCount, QUALITIES } from './prepare/recalibration/covariates.js';
import { stage } from './stages/learn-stage.js';
import { fitQualityModel, type QualityModel } from './prepare/recalibration/model.js';

/** Two million reads or so, for each read group, show even the rarest errors often enough. */
const REGIONS_PER_GROUP = 40;

export interface LearntQualities {
  model: QualityModel;
  rows: QualityRow[];
}

/** Learns each read group's real error rates from regions spread evenly over the targets. */
export async function learnQualities(
  job: QueryJob,
  sample: MappedSample,
  plan: CallPlan,
): Promise<LearntQualities[]> {
  const groups = sample.groups.length;
  const useful = plan.regions.filter(
    ({ from, to }) =>
      job.scope.basesWithin(from * BIN_BASES, to * BIN_BASES) > 0 &&
      sample.bins.counts.subarray(from, to).some((reads) => reads > 0),
  );
  const stride = Math.ceil(useful.length / (REGIONS_PER_GROUP * groups));
  const regions = useful.filter((_, i) => i % stride === 0);
  const columns = columnCount(sample.longestRead);
  const tables = Array.from({ length: groups }, () => new Float64Array(2 * QUALITIES * columns));
  for await (const counts of runRegions(
    job,
    stage,
    { ...plan.setup, groups, columns },
    sample,
    regions,
  )) {
    for (const [group, table] of tables.entries())
      for (let i = 0; i < table.length; i++) table[i] += counts[group][i];
  }
  return tables.map((table) => fitQualityModel(table, columns, job.parameters.minBaseQuality));
}
