import type { Writable } from 'node:stream';
import type { DatabaseOptions, SqlValue } from '../storage/sqlite/types.js';

export type ExportKind =
  | 'vcf'
  | 'fasta'
  | 'alignment'
  | 'distances'
  | 'coverage'
  | 'breakpoints'
  | 'counts'
  | 'genes'
  | 'guides'
  | 'qc'
  | 'edges'
  | 'vertices';

export interface ExportOptions extends DatabaseOptions {
  kind: ExportKind;
  /**
   * May be left out when the database has only one sample that fits.
   * `vcf`, `alignment`, `distances`, `counts` and `qc` take names joined by commas, and by default all.
   */
  sample?: string;
  /** For `alignment`: every position of the reference, and not only the core SNPs. */
  full?: boolean;
  /** For `alignment` and `distances`: a BED file of regions to leave out. With `full` they are N. */
  mask?: string;
  /** For `breakpoints`: write these contigs cut at them, as FASTA or, to a `.bed` file, as BED. */
  assembly?: string;
  /** For `genes` and `guides`; may be left out when there is only one. */
  comparison?: string;
  /** For `genes` and `guides`: write the columns of MAGeCK's `gene_summary` or `sgrna_summary`. */
  mageck?: boolean;
  /** For `edges` and `vertices`: leave out weaker edges. */
  minWeight?: number;
  /** A file, written whole or not at all and gzipped if it ends in `.gz`; `-` for standard output; or a stream. */
  output: string | Writable;
}

export interface SqlOptions extends DatabaseOptions {
  /** One statement that returns rows. */
  query: string;
  /** Values for the statement's `?` marks. */
  parameters?: SqlValue[];
}

export interface SqlOutputOptions extends SqlOptions {
  /** A file, `-` for standard output, or a stream to write the rows to as they are found. */
  output: string | Writable;
  /** Default: by the file's extension, or else `table`. */
  format?: 'table' | 'csv' | 'tsv' | 'json';
}

export type SqlRow = Record<string, SqlValue>;
