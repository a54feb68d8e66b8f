// Depth along contigs and around breakpoints.
import { showNumber } from '../system/numbers.js';
import type { Panel, Track } from './model.js';
import { rounded, sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

const MAX_CONTIGS = 24;
const MAX_CLOSE_UPS = 9;
/** Shared among a sample's contigs. */
const BINS_PER_SAMPLE = 600;
const MIN_BINS = 60;
const PROBES_PER_BIN = 12;
/** Breakpoints closer together than 1 / MAX_MARKS of a track's length share one mark. */
const MAX_MARKS = 200;

/** Mean depths of the bases after `from`, in bins of `width`, up to `to`. */
type DepthSource = (contig: string, from: number, to: number, width: number) => number[];

interface DepthKind {
  source: DepthSource;
  unit: string;
  /** Bases shown on each side of a breakpoint. */
  flank: number;
  note: string;
}

/** Samples the depth at evenly spaced positions, so the time does not grow with the genome. */
export function readDepth(views: ViewReader, sample: string): DepthKind {
  const source: DepthSource = (contig, from, to, width) => {
    const depths = new Array<number>(Math.ceil((to - from) / width)).fill(0);
    for (const [bin, depth] of views.rows<[number, number]>(sql`
      WITH RECURSIVE probe(at) AS (
      VALUES (${from + 1}) UNION ALL SELECT at + ${Math.ceil(width / PROBES_PER_BIN)} FROM probe
      WHERE at + ${Math.ceil(width / PROBES_PER_BIN)} <= ${to})
      SELECT (at - ${from + 1}) / ${width} AS bin, avg(coalesce((SELECT depth FROM consensus
      WHERE sample = ${sample} AND contig = ${contig} AND pos = at), 0)) AS depth
      FROM probe GROUP BY bin`))
      depths[bin] = depth;
    return depths;
  };
  const note = `Voting reads, averaged over up to ${PROBES_PER_BIN} positions a bin.`;
  return { source, unit: 'reads', flank: 600, note };
}

export function moleculeDepth(views: ViewReader, sample: string): DepthKind {
  const source: DepthSource = (contig, from, to, width) => {
    const depths = new Array<number>(Math.ceil((to - from) / width)).fill(0);
    const changes = [...depths];
    // A change counts for the rest of its own bin, and in full for every later one.
    for (const [bin, change, moment] of views.rows<[number, number, number]>(sql`
      SELECT max(pos - ${from}, 0) / ${width} AS bin, sum(next_depth - depth) AS change,
      sum((next_depth - depth) * max(pos, ${from})) AS moment
      FROM coverage WHERE sample = ${sample} AND contig = ${contig} AND pos < ${to} GROUP BY bin`)) {
      const start = from + bin * width;
      const end = Math.min(start + width, to);
      depths[bin] = (change * end - moment) / (end - start);
      changes[bin] = change;
    }
    let depthAtBinStart = 0;
    return depths.map((withinBin, bin) => withinBin + (depthAtBinStart += changes[bin - 1] ?? 0));
  };
  return { source, unit: 'molecules', flank: 6000, note: 'The mean number of molecules in a bin.' };
}

function track(
  views: ViewReader,
  sample: string,
  { source }: DepthKind,
  [contig, from, to]: [string, number, number],
  width: number,
): Track {
  return {
    title: contig,
    bins: source(contig, from, to, width).map((depth, bin) => [
      from + bin * width,
      Math.min(from + (bin + 1) * width, to),
      rounded(depth),
    ]),
    breaks: views.rows(sql`
      SELECT pos, kind FROM breakpoints
      WHERE sample = ${sample} AND contig = ${contig} AND pos BETWEEN ${from} AND ${to}
      GROUP BY (pos - ${from}) / ${Math.ceil((to - from) / MAX_MARKS)}`),
  };
}

function lengthOf(
  views: ViewReader,
  sample: string,
  contig: string,
  stored: number | null,
): number {
  return (
    stored ??
    views.rows<[number]>(sql`
      SELECT coalesce(max(pos), 0) FROM coverage WHERE sample = ${sample} AND contig = ${contig}`)[0][0]
  );
}

export function contigPanel(views: ViewReader, sample: string, kind: DepthKind): Panel {
  const contigs = views.rows<[string, number | null, number]>(sql`
    SELECT contig, length, count(*) OVER () AS contigs FROM contigs WHERE sample = ${sample}
    ORDER BY contig IN (SELECT contig FROM breakpoints WHERE sample = ${sample}) DESC,
    length DESC, contig LIMIT ${MAX_CONTIGS}`);
  const bins = Math.max(MIN_BINS, BINS_PER_SAMPLE / contigs.length);
  const tracks = contigs.flatMap(([contig, stored]) => {
    const length = lengthOf(views, sample, contig, stored);
    if (length === 0) return [];
    const width = Math.ceil(length / bins);
    const whole = track(views, sample, kind, [contig, 0, length], width);
    const variants = new Map(
      views.rows<[number, number]>(sql`
        SELECT (pos - 1) / ${width} AS bin, count(*) FROM variants
        WHERE sample = ${sample} AND contig = ${contig} AND filter = 'PASS' GROUP BY bin`),
    );
    if (variants.size > 0) whole.variants = whole.bins.map((_, bin) => variants.get(bin) ?? 0);
    return [whole];
  });
  const which = 'contigs with breakpoints, then the longest';
  return views.panel(
    'Depth along each contig',
    kind.note + truncationNote(contigs.length, contigs[0]?.[2] ?? 0, which),
    { type: 'tracks', tracks, unit: kind.unit },
  );
}

export function breakpointPanels(
  views: ViewReader,
  sample: string,
  kind: DepthKind,
  total: number,
  maxRows: number,
): Panel[] {
  if (total === 0) return [];
  const which = 'those with the most support, then in order of position';
  const best = views.rows<[string, number, string, number | null]>(sql`
    SELECT contig, pos, kind, length FROM breakpoints JOIN contigs USING (sample, contig)
    WHERE sample = ${sample}
    ORDER BY row_number() OVER (PARTITION BY kind ORDER BY split_reads + pairs DESC, contig, pos), kind
    LIMIT ${MAX_CLOSE_UPS}`);
  const tracks = best.map(([contig, pos, name, length]) => {
    const from = Math.max(0, pos - kind.flank);
    const to = Math.min(lengthOf(views, sample, contig, length), pos + kind.flank);
    return {
      ...track(views, sample, kind, [contig, from, to], Math.ceil((to - from) / MIN_BINS)),
      title: `${name.replace('_', ' ')} at ${contig}:${showNumber(pos)}`,
    };
  });
  const closeUps = views.panel(
    'Depth around each breakpoint',
    `${showNumber(kind.flank)} bases on each side.${truncationNote(best.length, total, 'the best supported of each kind')}`,
    { type: 'tracks', tracks, unit: kind.unit },
  );
  const table = views.table(sql`
    SELECT contig, pos, kind, mate_contig, mate_pos, split_reads, pairs, depth, next_depth
    FROM breakpoints WHERE sample = ${sample}
    ORDER BY split_reads + pairs DESC, contig, pos LIMIT ${maxRows}`);
  const note = `pos is the last base before the change.${truncationNote(table.rows.length, total, which)}`;
  return [closeUps, views.panel('Breakpoints', note, table)];
}
