import type { Panel } from './model.js';
import type { Screen } from './verdicts.js';
import { rounded, sql, type ViewReader } from './view-reader.js';

const PARTS = ['exact', '1 edit', '2 edits', '3 edits', 'ambiguous', 'unmatched'];
const BINS = 30;

export function listScreens(views: ViewReader): Screen[] {
  return views.objects(sql`
    SELECT sample AS name, reads, exact + one_edit + two_edits + three_edits AS matched, exact,
    guides, zero_guides AS missing, coalesce(gini, 0) AS gini, random_match AS chance
    FROM screen_qc ORDER BY sample`);
}

function editPanel(views: ViewReader, names: string[]): Panel {
  const rows = views.rows<[string, ...number[]]>(sql`
    SELECT sample, exact, one_edit, two_edits, three_edits, ambiguous, unmatched FROM screen_qc`);
  const counts = new Map(rows.map(([name, ...parts]) => [name, parts]));
  const values = names.map((name) => {
    const parts = counts.get(name) ?? [];
    const reads = parts.reduce((sum, part) => sum + part, 0) || 1;
    return parts.map((part) => rounded((100 * part) / reads));
  });
  return views.panel('Reads by edit distance', 'Edits between a read and its nearest guide.', {
    type: 'bars',
    names,
    values,
    parts: PARTS,
    unit: '% of reads',
  });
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

/**
 * Each count is spread over count ± 0.5. Otherwise low counts, which are far apart on a log scale,
 * would leave empty bins between them.
 */
function histogram(logs: Float64Array, width: number): [number, number][] {
  const guides = new Array<number>(BINS + 1).fill(0);
  for (const log of logs) {
    const [low, high] = [-0.5, 0.5].map(
      (half) => Math.max(0, Math.log2(2 ** log + half)) / width + 0.5,
    );
    for (let bin = Math.floor(low); bin < Math.min(high, guides.length); bin++)
      guides[bin] += (Math.min(high, bin + 1) - Math.max(low, bin)) / (high - low);
  }
  return guides.map((n, bin) => [rounded(bin * width), rounded((100 * n) / logs.length)]);
}

export function screenPanels(views: ViewReader, screens: Screen[]): Panel[] {
  const names = screens.map(({ name }) => name);
  const edits = editPanel(views, names);
  const libraries: string[] = [];
  const samples = names.map((name) => {
    const rows = views.rows<[string, number]>(sql`
      SELECT guide, count FROM guide_counts WHERE sample = ${name} AND NOT repeated ORDER BY guide`);
    const guides = rows.map(([guide]) => guide).join('\n');
    if (!libraries.includes(guides)) libraries.push(guides);
    const logs = Float64Array.from(rows, ([, count]) => Math.log2(count + 1));
    return { library: libraries.indexOf(guides), logs };
  });
  const maxLogCount = Math.max(
    1,
    ...samples.map(({ logs }) => logs.reduce((a, b) => Math.max(a, b), 0)),
  );
  const counts = views.panel('Reads for each guide', 'An even library is one narrow peak.', {
    type: 'lines',
    names,
    series: samples.map(({ logs }) => histogram(logs, maxLogCount / (BINS - 1))),
    x: 'log2(reads + 1)',
    y: '% of guides',
  });
  if (libraries.length === names.length) return [edits, counts];
  const values = samples.map((a) =>
    samples.map((b) => (a.library === b.library ? correlation(a.logs, b.logs) : null)),
  );
  const replicates: Panel = {
    title: 'Replicate correlation',
    note: 'Pearson’s r of log2(reads + 1), for samples of one library.',
    sql: counts.sql,
    figure: { type: 'matrix', names, values, unit: 'r' },
  };
  return [edits, counts, replicates];
}

export function unmatchedPanels(views: ViewReader, { name }: Screen): Panel[] {
  const table = views.table(sql`
    SELECT sequence, count FROM unmatched WHERE sample = ${name} ORDER BY count DESC LIMIT 5`);
  const note = 'The commonest stretches that held no guide.';
  return [views.panel('Unmatched sequences', note, table)];
}
