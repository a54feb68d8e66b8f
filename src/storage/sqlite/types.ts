// Types that the public API shows. They stand apart so that it needs none of the SQLite driver's.

export type SampleKind = 'genome' | 'screen' | 'extents' | 'network';

export interface ScreenQc {
  /** Reads counted for a guide at 0, 1, 2 and 3 edits. */
  byDistance: number[];
  /** Reads equally near to two guides. */
  ambiguous: number;
  unmatched: number;
  zeroGuides: number;
  /** The Gini index of the guides' log counts: 0 is perfectly even. */
  gini: number;
  /** The chance that a random read is within the distance of some guide. */
  randomMatch: number;
  /** The estimated share of the counted reads that match their guide only by chance. */
  falseMatch: number;
  /** For constructs: the unmatched reads whose guides were never designed together. */
  recombined?: number;
  /** Their share of the reads that show several guides. */
  recombinationRate?: number;
}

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

export interface Verification {
  kind: 'genome' | 'guides' | 'fuzzy' | 'database';
  ok: boolean;
  /** One line for each fault found. */
  problems: string[];
}
