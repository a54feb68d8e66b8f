// What the page is given to draw. Every string in it is plain text, never markup.

export type Cell = string | number | null;
export type Status = 'failed' | 'check' | 'good';

export interface Verdict {
  name: string;
  /** The title of the chapter that has its details. */
  chapter: string;
  status: Status;
  facts: [value: string, label: string][];
  found: string;
  concerns: string[];
}

/** Depth along a stretch of a contig. */
export interface Track {
  title: string;
  /** Each bin holds the bases after `from`, up to `to`. */
  bins: [from: number, to: number, depth: number][];
  /** Passing variants in each bin. */
  variants?: number[];
  breaks: [pos: number, kind: string][];
}

/** `side` is -1 for a depleted gene, 1 for an enriched one and otherwise 0. */
export type Point = [x: number, y: number, name: string, side: number];

export type Gene = [pos: number, end: number, strand: string, name: string];

/** What lies around a table's variants. `windows.ts` says which part each variant shows. */
export interface Surroundings {
  finestStep: number;
  /** `depths` has, by the key of each tile, the depth in the middle of each of its bins. */
  contigs: { name: string; length: number; depths: Record<string, number[]>; genes: Gene[] }[];
}

export interface GuideCounts {
  samples: string[];
  /** What each sample's counts are divided by to compare them. */
  sizes: number[];
  /** A guide's count in each sample is followed by its log2 fold change, if it has one. */
  genes: [gene: string, guides: [name: string, ...values: number[]][]][];
}

/** What one sample has where another has a mutation. `N` is no call, and `ref` a call of the reference. */
export type SampleCall = 'yes' | 'het' | 'minor' | 'mixed' | 'other' | 'deleted' | 'ref' | 'N';

/** A leaf has a name. `length` is that of the branch above. */
export interface Clade {
  length: number;
  name?: string;
  children: Clade[];
}

export interface Figures {
  table: {
    columns: string[];
    rows: Cell[][];
    /** Only this many columns are on the page. The rest are for an opened row, and the CSV. */
    shown?: number;
    /** A column with few values, by which the rows can be picked. */
    facet?: string;
    /** From this column on, each cell is a `SampleCall`. */
    firstSample?: number;
    /** With this, a row is a variant that can be opened. */
    surroundings?: Surroundings;
    /** With this, a row starts with a gene that can be opened. */
    guides?: GuideCounts;
  };
  settings: { entries: [name: string, value: string][] };
  /** Bin `i` has the counts from `starts[i]` to below the next. Shares are percentages. */
  histograms: { names: string[]; starts: number[]; shares: number[][] };
  amplicons: { bars: [name: string, depth: number, isDropout: boolean][]; minDepth: number };
  tree: { root: Clade; unit: string };
  tracks: { tracks: Track[]; unit: string };
  /** A bar for each name, divided among the parts. */
  bars: { names: string[]; values: number[][]; parts: string[]; unit: string };
  lines: { names: string[]; series: [x: number, y: number][][]; x: string; y: string };
  matrix: { names: string[]; values: (number | null)[][]; unit: string };
  scatter: { points: Point[]; named: Point[]; x: string; y: string };
  graph: { edges: [regulator: string, target: string, weight: number][] };
}

export type Figure = { [Type in keyof Figures]: { type: Type } & Figures[Type] }[keyof Figures];

export type Table = Extract<Figure, { type: 'table' }>;

export interface Panel {
  title: string;
  note: string;
  sql: string[];
  /** A large one is its JSON, deflated and in base 64. */
  figure: Figure | string;
}

/** The details of one sample or comparison. */
interface Page {
  name: string;
  panels: Panel[];
}

export interface Chapter {
  title: string;
  /** Panels about all of its samples. */
  panels: Panel[];
  pages: Page[];
  note?: string;
}

export interface Report {
  database: string;
  version: string;
  verdicts: Verdict[];
  /** The statements behind the verdicts. */
  sql: string[];
  chapters: Chapter[];
}
