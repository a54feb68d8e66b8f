import type { EnrichSummary, NormaliseOptions } from '../../analysis/enrichment/options.js';
import type { CountOptions, CountSummary } from '../../query/guides/options.js';

export interface ScreenOptions
  extends
    Omit<CountOptions, 'samples' | 'sampleSheet' | 'barcodes' | 'barcodeReads'>,
    NormaliseOptions {
  /** The unsorted population's reads: a file, or its lanes. */
  control: string | string[];
  /** The sorted population's reads. */
  experiment: string | string[];
  /** The prefix of the files to write. Its last part names the comparison and the samples. */
  output: string;
  /** The results file. Default `<output>.sqlite`. */
  db?: string;
}

export interface ScreenSummary {
  /** The path of the gene table. */
  table: string;
  db: string;
  count: CountSummary;
  enrichment: EnrichSummary;
  /** Those of both steps. */
  warnings: string[];
}
