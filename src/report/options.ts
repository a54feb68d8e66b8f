import type { DatabaseOptions } from '../storage/sqlite/types.js';
import type { Status } from './model.js';

export interface ReportOptions extends DatabaseOptions {
  /** The HTML file to write. Default `bandseq-report.html`. */
  output?: string;
}

export interface ReportSummary {
  output: string;
  bytes: number;
  /** One for each sample and comparison, the worst first. */
  verdicts: { name: string; status: Status; found: string; concerns: string[] }[];
}
