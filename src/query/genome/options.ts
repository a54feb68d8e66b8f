import { BandseqError, checkChoice, checkInteger, checkRange } from '../../error.js';
import type { RunOptions } from '../../runtime/options.js';
import type { StoreOptions } from '../../storage/sqlite/types.js';

/** The options of a query that are the same for every sample. */
export interface SharedQueryOptions extends RunOptions, StoreOptions {
  /** The folder that `buildIndex` wrote. */
  index: string;
  /** Whether a lone file holds pairs. By default its read names decide. */
  interleaved?: boolean;
  /** Whether a read with tied places votes at `one` of them (the default) or at `all`. */
  ties?: 'one' | 'all';
  /** Store each read's matches, for the `matches` view. */
  keepMatches?: boolean;
  /** Votes that a position needs for a base. Default 2. */
  minDepth?: number;
  /** The quality that a variant needs to pass. Default 20. */
  minQuality?: number;
  /** In a haploid sample, also report minor alleles with at least this share of the votes. */
  minFraction?: number;
  /** 1 (the default) or 2. */
  ploidy?: number;
  /** `auto` marks them unless most fragments share their ends. Default: that with `bam` or ploidy 2, else `keep`. */
  duplicates?: 'auto' | 'mark' | 'keep';
  /** Learn the real base qualities from the reads. Default: only with `knownSites`. */
  recalibrate?: boolean;
  /** VCF files of sites that recalibration leaves out. */
  knownSites?: string[];
  /** VCF files of indels that reads are realigned to. */
  knownIndels?: string[];
  /** A BED file or interval list; nothing outside it is called. */
  targets?: string;
  /** Contigs that are not called; `*` stands for any text. */
  ignoreContigs?: string[];
  /** A BAM or SAM file to write the alignments to. For a sample sheet, a folder. */
  bam?: string;
}

export interface QueryOptions extends SharedQueryOptions {
  /** A file of reads for each lane; `-` is standard input. */
  reads: string | string[];
  /** A file of mates for each lane. */
  mates?: string | string[];
  /** Default: the first file's stem. */
  sample?: string;
  /** One for all lanes or one for each, such as `ID:run1,LB:library1`. */
  readGroups?: string[];
}

export interface SheetOptions extends SharedQueryOptions {
  /** A table of samples and their files. */
  sampleSheet: string;
}

export interface QuerySummary {
  sample: string;
  /** Each mate counts as a read. */
  reads: number;
  matched: number;
  /** Reads marked as duplicates. */
  duplicates: number;
  /** Votes for each position that was to be called. */
  meanDepth: number;
  /** The share of those positions that have a consensus call. */
  covered: number;
  /** Alleles that pass. */
  variants: number;
  /** Rows in the `breakpoints` view. */
  breakpoints: number;
  /** Chunks that `workDir` already had. */
  reusedChunks: number;
  warnings: string[];
}

type Defaulted =
  'ties' | 'keepMatches' | 'minDepth' | 'minQuality' | 'ploidy' | 'duplicates' | 'recalibrate';

/** The options that bear on results, checked and with their defaults. Stored with the sample. */
export type QueryParameters = Required<Pick<SharedQueryOptions, Defaulted>> &
  Pick<
    SharedQueryOptions,
    'minFraction' | 'knownSites' | 'knownIndels' | 'targets' | 'ignoreContigs'
  >;

export function queryParameters(options: SharedQueryOptions): QueryParameters {
  const {
    ties = 'one',
    keepMatches = false,
    minDepth = 2,
    minQuality = 20,
    ploidy = 1,
    minFraction,
  } = options;
  const {
    knownSites,
    knownIndels,
    targets,
    ignoreContigs,
    recalibrate = !!knownSites?.length,
  } = options;
  const { duplicates = ploidy === 2 || options.bam !== undefined ? 'auto' : 'keep' } = options;
  if (ploidy === 2 && minFraction !== undefined)
    throw new BandseqError(
      'BAD_USAGE',
      '--min-fraction is for haploid samples; leave out --ploidy 2 to see minor alleles',
    );
  return {
    ties: checkChoice('--ties', ties, ['one', 'all']),
    keepMatches,
    minDepth: checkInteger('--min-depth', minDepth, 1),
    minQuality: checkRange('--min-quality', minQuality, 1, Infinity),
    minFraction:
      minFraction === undefined ? undefined : checkRange('--min-fraction', minFraction, 0, 1),
    ploidy: checkInteger('--ploidy', ploidy, 1, 2),
    duplicates: checkChoice('--duplicates', duplicates, ['auto', 'mark', 'keep']),
    recalibrate,
    knownSites,
    knownIndels,
    targets,
    ignoreContigs,
  };
}
