import { BandseqError, checkInteger, checkRange, option } from '../../error.js';
import type { RunOptions } from '../../runtime/options.js';
import type { StoreOptions } from '../../storage/sqlite/types.js';

/** How barcoded reads become molecules. */
export interface LinkingParameters {
  /** The largest gap between the reads of one molecule. Default 50,000. */
  maxReadGap: number;
  /** The fewest reads in a molecule. Default 4. */
  minReads: number;
  /** The most edits in a read's alignment. Default 4. */
  maxEdits: number;
  /** The smallest share of a read that is aligned and not clipped. Default 0.65. */
  minAligned: number;
}

export interface BreakpointsOptions
  extends Partial<LinkingParameters>, StoreOptions, Pick<RunOptions, 'onProgress'> {
  /** A table of extents, BED, SAM, BAM or PAF; `-` is standard input. */
  extents?: string;
  /** In place of `extents`: a sample that `query` stored from long or barcoded reads. */
  from?: string;
  /** FASTA, GenBank or a FASTA index: the contigs that there are, and their lengths. */
  assembly?: string;
  /** Default: the file's stem, or `<from>-molecules`. */
  sample?: string;
  /** Shorter molecules are dropped. Default 2,000 for barcoded reads, else 1. */
  minMoleculeSize?: number;
  /** The lowest mapping quality of a read. Default 0. */
  minMapq?: number;
  /** Turns the depth rule on: it finds where the depth dips below this. */
  depthCutoff?: number;
  /** The depth rule keeps only dips shorter than this. Default: all. */
  maxGap?: number;
  /** The spanning rule's window. Default 1,000. */
  window?: number;
  /** The molecules that must span each window. Default 2. */
  span?: number;
}

export interface Rules {
  depth?: { cutoff: number; maxGap?: number };
  spanning?: { window: number; span: number };
}

export interface BreakpointsSummary {
  sample: string;
  /** The rows or alignments that were read. */
  records: number;
  /** Whether molecules were built from barcodes. */
  barcoded: boolean;
  /** The molecules that were kept. */
  molecules: number;
  contigs: number;
  meanDepth: number;
  /** The rules that ran. With none asked for, the spanning rule runs with its defaults. */
  rules: Rules;
  /** The rows stored of each kind. */
  breakpoints: { low_depth: number; low_span: number };
  warnings: string[];
}

/** The options that bear on results, checked and with their defaults. Stored with the sample. */
export interface ExtentParameters {
  rules: Rules;
  linking: LinkingParameters;
  minMapq: number;
  minMoleculeSize?: number;
}

/** A few reads of a barcode that lie close together are more often a repeat than a molecule. */
export const MIN_LINKED_MOLECULE_SIZE = 2000;

function checkOptionalInteger(
  name: string,
  value: number | undefined,
  min: number,
): number | undefined {
  return value === undefined ? undefined : checkInteger(name, value, min);
}

function chooseRules({ depthCutoff, maxGap, window, span }: BreakpointsOptions): Rules {
  const rules: Rules = {};
  if (depthCutoff !== undefined) {
    const cutoff = checkInteger(option('depthCutoff'), depthCutoff, 1);
    rules.depth = { cutoff, maxGap: checkOptionalInteger(option('maxGap'), maxGap, 1) };
  } else if (maxGap !== undefined) {
    throw new BandseqError(
      'BAD_USAGE',
      `${option('maxGap')} is part of the depth rule, so add ${option('depthCutoff')}; the gap between the reads of a molecule is ${option('maxReadGap')}`,
    );
  }
  if (!rules.depth || window !== undefined || span !== undefined) {
    rules.spanning = {
      window: checkInteger(option('window'), window ?? 1000, 1),
      span: checkInteger(option('span'), span ?? 2, 1),
    };
  }
  return rules;
}

export function extentParameters(options: BreakpointsOptions): ExtentParameters {
  const { maxReadGap = 50_000, minReads = 4, maxEdits = 4, minAligned = 0.65 } = options;
  return {
    rules: chooseRules(options),
    linking: {
      maxReadGap: checkInteger(option('maxReadGap'), maxReadGap, 0),
      minReads: checkInteger(option('minReads'), minReads, 1),
      maxEdits: checkInteger(option('maxEdits'), maxEdits, 0),
      minAligned: checkRange(option('minAligned'), minAligned, 0, 1),
    },
    minMapq: checkInteger(option('minMapq'), options.minMapq ?? 0, 0, 255),
    minMoleculeSize: checkOptionalInteger(option('minMoleculeSize'), options.minMoleculeSize, 0),
  };
}
