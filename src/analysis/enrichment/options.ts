import type { StoreOptions } from '../../storage/sqlite/types.js';

export type Normalisation = 'median' | 'control' | 'total';

export interface NormaliseOptions {
  /** What stands for no effect: most of the `library` (the default), or the `controls`. */
  null?: 'library' | 'controls';
  /** How samples are scaled to one depth. Default `median`, or `control` with `controlGuides` or the null `controls`. */
  normalise?: Normalisation;
  /** A file with a control guide's id, or a control gene, on each line. Default: by their names. */
  controlGuides?: string;
}

export interface CountsOptions extends NormaliseOptions, StoreOptions {
  /** A MAGeCK count table that holds the samples. Default: the samples stored in `db`. */
  counts?: string;
  /** A table of each guide's id or sequence and its gene. Default: the genes of the counts. */
  geneMap?: string;
}

export interface EnrichOptions extends CountsOptions {
  /** The sample to compare against, or its replicates. */
  control: string | string[];
  treatment: string | string[];
  /** Compares each control replicate with the treatment replicate in the same place. */
  paired?: boolean;
  /** The name to store results under. Default `<treatment>_vs_<control>`. */
  comparison?: string;
}

export interface EnrichSummary {
  comparison: string;
  genes: number;
  /** Guides with a read in some sample; the others are left out. */
  guides: number;
  /** What was used: `total` where too many counts are zero for `median`. */
  normalisation: Normalisation;
  /** Genes with a rank-aggregation FDR of at most 0.05, other than controls. */
  depleted: number;
  enriched: number;
  warnings: string[];
}

export interface DesignOptions extends CountsOptions {
  /** A design matrix as MAGeCK takes it: a row for each sample, and a column for each condition. */
  design: string;
  /** The name to store results under. Default: the design's file name, without its extension. */
  comparison?: string;
}

export interface DesignSummary extends Omit<EnrichSummary, 'depleted' | 'enriched'> {
  /** Each condition's genes with an FDR of at most 0.05, other than controls. */
  conditions: { condition: string; depleted: number; enriched: number }[];
}
