// Types that the public API shows. They stand apart so that it needs none of the SQLite driver's.

export type SampleKind = 'genome';

export interface DatabaseOptions {
  /** The results file. Default `bandseq.sqlite`. */
  db?: string;
}

export interface StoreOptions extends DatabaseOptions {
  /** Replace stored results of the same name. */
  force?: boolean;
}

export type SqlValue = string | number | bigint | Uint8Array | null;

/** What a query selected. The rows can be read once, and only inside the callback that got them. */
export interface Selection {
  columns: string[];
  rows: Iterable<SqlValue[]>;
}

export interface DatabaseInfo {
  kind: 'database';
  format: number;
  samples: { sample: string; kind: SampleKind; reads: number | null; matched: number | null }[];
  views: { name: string; columns: string[] }[];
}
