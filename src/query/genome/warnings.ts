// The reasons not to trust a genome sample.
import type { Warning } from '../../error.js';
import { MAX_READ_LENGTH } from '../../seq/bases.js';
import { percent, showNumber } from '../../system/numbers.js';
import type { CallPlan } from './balance.js';
import type { QualitySigns } from './calling/variants.js';
import type { QueryJob } from './job.js';
import type { MappedSample } from './map-reads.js';
import { duplicateShare } from './mapping/complexity.js';

const MIN_MAPPED_SHARE = 0.1;
/** Below this mean depth, chance leaves positions without a call, and errors outvote true bases. */
const MIN_MEAN_DEPTH = 10;
const MAX_LOW_QUALITY_SHARE = 0.25;

interface CalledSample {
  job: QueryJob;
  sample: MappedSample;
  plan: CallPlan;
  signs: QualitySigns[];
  meanDepth: number;
}

function poorMapping({ job, sample }: CalledSample): Warning | undefined {
  const { reads, mapped, bases } = sample;
  if (mapped >= MIN_MAPPED_SHARE * reads) return undefined;
  const { window } = job.index.parameters;
  const length = Math.round(bases / reads);
  const causes =
    length < window + 4
      ? `the reads are only ${length} bases long on average, too short for this index's ${window}-base windows; index again with a smaller --window and --k`
      : 'likely causes: the index is of another organism, the reads are mostly adapter or contamination, or they are bisulfite-treated or from a CRISPR screen';
  return {
    code: 'poor_mapping',
    message: `hardly any read mapped (${showNumber(mapped)} of ${showNumber(reads)}); ${causes}`,
  };
}

function lowBaseQuality({ job, signs }: CalledSample): Warning | undefined {
  const sum = (key: 'bases' | 'lowQualityBases'): number =>
    signs.reduce((total, each) => total + each[key], 0);
  const share = sum('lowQualityBases') / sum('bases');
  if (!(share > MAX_LOW_QUALITY_SHARE)) return undefined;
  return {
    code: 'low_base_quality',
    message: `${percent(share)} of the aligned bases have a quality below ${job.parameters.minBaseQuality}, and did not vote; if the qualities are placeholders, as in some archives' files, lower --min-base-quality`,
  };
}

function lowDepth({ job, sample, meanDepth }: CalledSample): Warning | undefined {
  if (sample.readType === 'assembly') return undefined;
  const needed = Math.max(MIN_MEAN_DEPTH, 2 * job.parameters.minDepth);
  if (meanDepth >= needed) return undefined;
  return {
    code: 'low_depth',
    message: `the mean depth is ${meanDepth.toFixed(1)}, and calls need about ${needed}; expect N and missed variants. If only part of the reference was sequenced, give --targets`,
  };
}

function mixedStrains({ plan }: CalledSample): Warning | undefined {
  const { mixture } = plan.setup;
  if (!mixture) return undefined;
  const major = Math.round(100 * mixture.majorShare);
  return {
    code: 'mixed_strains',
    message: `the sample looks like a mix of strains: at ${showNumber(mixture.sites)} sites the reads split about ${major} to ${100 - major}. Sites below --min-agreement have no call. If it is diploid, use --ploidy 2`,
  };
}

function unmarkedDuplicates({ job, sample, plan }: CalledSample): Warning | undefined {
  if (job.parameters.duplicates !== 'auto' || plan.setup.libraries) return undefined;
  const share = Math.round(100 * duplicateShare(sample.complexity));
  return {
    code: 'duplicates_not_marked',
    message: `duplicates were not marked: about ${share}% of fragments share their ends, as amplicons and deep single reads do; --duplicates mark overrides this`,
  };
}

function diploidLongReads({ job, sample }: CalledSample): Warning | undefined {
  if (job.parameters.ploidy === 1 || sample.readType !== 'long') return undefined;
  return {
    code: 'diploid_long_reads',
    message:
      'long reads are genotyped site by site, without phasing; substitutions are sound at good depth, but heterozygous indels, above all in homopolymers, are not',
  };
}

/** Amplicons are uneven, so a share of them may be too few at one place whatever the mean. */
function thinnedReads({ job, sample, meanDepth }: CalledSample): Warning | undefined {
  const weight = 2 ** sample.signs.leastRank;
  if (weight === 1 || (!job.primers && meanDepth / weight >= 2 * MIN_MEAN_DEPTH)) return undefined;
  return {
    code: 'large_changes_thinned',
    message: `to bound memory, large changes were sought in only one read of ${weight}, which is a mean depth of ${(meanDepth / weight).toFixed(1)}; some may be missed`,
  };
}

function cutReads({ sample }: CalledSample): Warning | undefined {
  if (sample.cutReads === 0) return undefined;
  const limit = showNumber(MAX_READ_LENGTH);
  return {
    code: 'long_reads_cut',
    message: `the reads were taken as short ones, but ${showNumber(sample.cutReads)} of ${showNumber(sample.reads)} had over ${limit} bases; only the first ${limit} of each were used. If these are no strays, run them as a sample of their own, with --read-type long`,
  };
}

/** A sheet may mix types of reads, so these are no error. */
function shortReadOptions({ job: { options }, sample }: CalledSample): Warning | undefined {
  const asked = Object.entries({
    '--duplicates': options.duplicates && options.duplicates !== 'keep',
    '--recalibrate': options.recalibrate,
    '--known-sites': options.knownSites?.length,
    '--known-indels': options.knownIndels?.length,
    '--ties all': options.ties === 'all',
  }).flatMap(([flag, isGiven]) => (isGiven ? [flag] : []));
  if (sample.readType === 'short' || asked.length === 0) return undefined;
  return {
    code: 'short_read_options',
    message: `the sample is not of short reads, so it ran without ${asked.join(', ')}: long reads and contigs are not marked as duplicates, recalibrated or realigned, and each votes at one place`,
  };
}

export function sampleWarnings(called: CalledSample): Warning[] {
  return [
    ...called.job.known.warnings.map((message) => ({ code: 'known_variants', message })),
    // The first two each explain a low depth.
    poorMapping(called) ?? lowBaseQuality(called) ?? lowDepth(called),
    cutReads(called),
    thinnedReads(called),
    mixedStrains(called),
    diploidLongReads(called),
    unmarkedDuplicates(called),
    shortReadOptions(called),
  ].filter((warning) => warning !== undefined);
}
