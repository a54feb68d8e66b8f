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

export interface Figures {
  table: { columns: string[]; rows: Cell[][] };
  tracks: { tracks: Track[]; unit: string };
  /** A bar for each name, divided among the parts. */
  bars: { names: string[]; values: number[][]; parts: string[]; unit: string };
  lines: { names: string[]; series: [x: number, y: number][][]; x: string; y: string };
  matrix: { names: string[]; values: (number | null)[][]; unit: string };
  scatter: { points: Point[]; named: Point[]; x: string; y: string };
  graph: { edges: [regulator: string, target: string, weight: number][] };
}

export type Figure = { [Type in keyof Figures]: { type: Type } & Figures[Type] }[keyof Figures];

export interface Panel {
  title: string;
  note: string;
  sql: string[];
  figure: Figure;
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
