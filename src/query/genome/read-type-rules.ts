// The defaults that depend on a sample's type of reads.
import { BandseqError, option } from '../../error.js';
import type { QueryJob } from './job.js';
import type { ReadType } from './records/read-type.js';

/** Two long reads share an error too often. */
const MIN_DEPTHS = { long: 3, assembly: 1 };

/** The job as it applies to one sample. */
export function adaptToReadType(job: QueryJob, readType: ReadType): QueryJob {
  if (readType === 'short') return job;
  if (readType === 'assembly' && job.parameters.ploidy !== 1)
    throw new BandseqError(
      'BAD_USAGE',
      `an assembly has one base at each position, so leave out ${option('ploidy')} 2; give each haplotype as a sample of its own`,
    );
  // In a sheet, a depth that is given is meant for the samples of reads.
  const given = readType === 'long' ? job.options.minDepth : undefined;
  const minDepth = given ?? MIN_DEPTHS[readType];
  // Tiles on one cell share their ends, whatever reads they come from, and have no machine cycles.
  return {
    ...job,
    parameters: { ...job.parameters, minDepth, duplicates: 'keep', recalibrate: false },
  };
}
