import { checkChoice, option } from '../../error.js';
import type { RunOptions } from '../../runtime/options.js';
import type { StoreOptions } from '../../storage/sqlite/types.js';
import { type CallingOptions, type CallingRules, callingRules } from './records/calling-options.js';
import { READ_TYPES, type ReadType } from './records/read-type.js';

/** The options of a query that are the same for every sample. */
export interface SharedQueryOptions extends CallingOptions, RunOptions, StoreOptions {
  /** The folder that `buildIndex` wrote. */
  index: string;
  /** By default the data decides. */
  readType?: ReadType;
  /** Whether a lone file holds pairs. By default its read names decide. */
  interleaved?: boolean;
  /** Whether a read that maps equally well to several places votes at `one` of them (the default) or at `all`. */
  ties?: 'one' | 'all';
  /** Store each read's matches, for the `matches` view. */
  keepMatches?: boolean;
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
  /** A BED file of amplicon primers, or `false` for none. By default the reads' starts decide. */
  primers?: string | false;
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
  /** The one that was given, or that the data showed. */
  readType: ReadType;
  /** Each mate counts as a read. */
  reads: number;
  matched: number;
  /** Reads marked as duplicates. */
  duplicates: number;
  /** The estimated share of fragments that repeat another's ends, whether or not they are marked. */
  duplicateRate: number;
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

/** The options that bear on results, checked and with their defaults. Stored with the sample. */
export type QueryParameters = CallingRules &
  Required<Pick<SharedQueryOptions, 'ties' | 'keepMatches' | 'duplicates' | 'recalibrate'>> &
  Pick<
    SharedQueryOptions,
    'knownSites' | 'knownIndels' | 'targets' | 'primers' | 'ignoreContigs' | 'readType'
  >;

export function queryParameters(options: SharedQueryOptions): QueryParameters {
  const { ties = 'one', keepMatches = false, knownSites, knownIndels } = options;
  const { targets, ignoreContigs, recalibrate = !!knownSites?.length } = options;
  const rules = callingRules(options);
  const { duplicates = rules.ploidy === 2 || options.bam !== undefined ? 'auto' : 'keep' } =
    options;
  return {
    ties: checkChoice(option('ties'), ties, ['one', 'all']),
    keepMatches,
    ...rules,
    duplicates: checkChoice(option('duplicates'), duplicates, ['auto', 'mark', 'keep']),
    recalibrate,
    knownSites,
    knownIndels,
    targets,
    primers: options.primers,
    ignoreContigs,
    readType: options.readType && checkChoice(option('readType'), options.readType, READ_TYPES),
  };
}
