// Guides' counts in several samples: their spread, their agreement, and each gene's own.
import { showNumber } from '../system/numbers.js';
import type { Figures, GuideCounts, Panel } from './model.js';
import { rounded } from './view-reader.js';
import { truncationNote } from './wording.js';

/** The most samples that get a histogram, and a place among the correlations. */
const MAX_SAMPLES = 24;
/** Counts that the file may hold for each table row that it may hold. */
const COUNTS_PER_ROW = 25;
/** A guide's name takes about the room of this many counts. */
const NAME_COUNTS = 4;

/** Samples of one library. */
export interface Counts {
  samples: string[];
  /** A count divided by its sample's size compares with other samples'. */
  sizes: number[];
  /** A guide that serves several genes has a row for each. */
  rows: { guide: string; gene: string; counts: number[]; lfc?: number; repeated?: boolean }[];
}

/** Pearson's r, or null if either side is constant. */
function correlation(xs: Float64Array, ys: Float64Array): number | null {
  const [meanX, meanY] = [xs, ys].map((all) => all.reduce((a, b) => a + b, 0) / all.length);
  let [xx, yy, xy] = [0, 0, 0];
  for (let i = 0; i < xs.length; i++) {
    xx += (xs[i] - meanX) ** 2;
    yy += (ys[i] - meanY) ** 2;
    xy += (xs[i] - meanX) * (ys[i] - meanY);
  }
  return Math.min(xx, yy) < 1e-9 ? null : Number((xy / Math.sqrt(xx * yy)).toFixed(3));
}

/** The least count of each bin: 0, 1, 2, 3, 4, 6, 8, 11 and on, two bins to a doubling. */
function binStarts(greatest: number): number[] {
  const starts = [0, 1, 2, 3];
  while (starts[starts.length - 1] <= greatest) starts.push(Math.round(2 ** (starts.length / 2)));
  return starts;
}

/** A bin's height is the share of guides in it. The first has only those with no read. */
function histograms(names: string[], columns: Float64Array[]): Figures['histograms'] {
  const starts = binStarts(
    Math.max(...columns.map((all) => all.reduce((a, b) => Math.max(a, b), 0))),
  );
  const shares = columns.map((counts) => {
    const guides = starts.slice(1).map(() => 0);
    for (const count of counts)
      guides[count > 0 ? Math.max(1, starts.findIndex((start) => start > count) - 1) : 0]++;
    return guides.map((n) => rounded((100 * n) / counts.length));
  });
  return { names, starts, shares };
}

/** The histogram of each sample, and the correlations between them. */
export function spreadPanels({ samples, rows }: Counts, sql: string[]): Panel[] {
  if (rows.length === 0) return [];
  const names = samples.slice(0, MAX_SAMPLES);
  const distinct = rows.filter(({ repeated }) => !repeated);
  const columns = names.map((_, i) => Float64Array.from(distinct, ({ counts }) => counts[i]));
  const cut = truncationNote(names.length, samples.length, 'the first samples');
  const spread: Panel = {
    title: 'Reads for each guide',
    note: `An even library is one narrow peak.${cut}`,
    sql,
    figure: { type: 'histograms', ...histograms(names, columns) },
  };
  if (names.length < 2) return [spread];
  const logs = columns.map((counts) => counts.map((count) => Math.log2(count + 1)));
  const values = logs.map((a) => logs.map((b) => correlation(a, b)));
  const note = `Pearson’s r of log2(reads + 1).${cut}`;
  const figure = { type: 'matrix', names, values, unit: 'r' } as const;
  return [spread, { title: 'Replicate correlation', note, sql, figure }];
}

/** The guides of as many of `genes` as there is room for, and a sentence that says so. */
export function guidesOfGenes(
  { samples, sizes, rows }: Counts,
  genes: string[],
  maxRows: number,
): { guides?: GuideCounts; note: string } {
  if (rows.length === 0)
    return { note: ' Its guides’ counts were not stored; run enrich again to see them.' };
  const byGene = new Map(genes.map((gene): GuideCounts['genes'][number] => [gene, []]));
  for (const { guide, gene, counts, lfc } of rows)
    byGene.get(gene)?.push(lfc === undefined ? [guide, ...counts] : [guide, ...counts, lfc]);
  let room = (COUNTS_PER_ROW * maxRows) / (samples.length + NAME_COUNTS);
  const kept = [...byGene].filter(([, guides]) => (room -= guides.length) >= 0);
  const which = kept.length < byGene.size ? `the first ${showNumber(kept.length)} genes` : 'a gene';
  return {
    guides: { samples, sizes: sizes.map(rounded), genes: kept },
    note: ` Open ${which} for the guides’ counts.`,
  };
}
