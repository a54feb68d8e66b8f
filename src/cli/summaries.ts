// The summaries that more than one command prints.
import type {
  CountSummary,
  DesignSummary,
  EnrichSummary,
  NetworkSummary,
  QuerySummary,
  ReportSummary,
} from '../api.js';
import { megabytes, percent, showNumber, showShare } from '../system/numbers.js';
import { alignRows } from './messages.js';

type Layout = CountSummary['samples'][number]['layouts'][number];

export function queryLines(summary: QuerySummary): string[] {
  const rows: [string, string | number][] = [
    ['read type', summary.readType],
    ['reads', summary.reads],
    ['mapped', showShare(summary.matched, summary.reads)],
    ['duplicates', showShare(summary.duplicates, summary.reads)],
    ['duplicate rate', percent(summary.duplicateRate)],
    ['mean depth', summary.meanDepth.toFixed(1)],
    ['covered', percent(summary.covered)],
    ['variants', summary.variants],
    ['breakpoints', summary.breakpoints],
  ];
  if (summary.reusedChunks > 0) rows.push(['chunks reused', summary.reusedChunks]);
  return [
    `Stored sample ${summary.sample}`,
    ...alignRows(rows.filter(([label]) => label !== 'duplicates' || summary.duplicates > 0)),
  ];
}

function flanksText({ before, after, optionalG }: NonNullable<Layout['flanks']>): string {
  const promoter = optionalG ? `${before}(G)` : before;
  if (before && after) return `between ${promoter} and ${after}`;
  return before ? `after ${promoter}` : `before ${after}`;
}

function layoutText({ file, mate, forward, reverse, flanks, otherFlanks = [] }: Layout): string {
  const strands = Object.entries({ forward, 'reverse complement': reverse })
    .filter(([, offsets]) => offsets.length > 0)
    .map(([strand, offsets]) => `${strand} at offset ${offsets.join(',')}`);
  const vectors = flanks ? `, ${[flanks, ...otherFlanks].map(flanksText).join(' or ')}` : '';
  return `${strands.join(' and ')} in ${mate ? `mate ${mate} of ` : ''}${file}${vectors}`;
}

function layoutRows(layouts: Layout[]): [string, string][] {
  return layouts.map((layout) => [
    layout.guide ? `guide ${layout.guide}` : 'guides',
    layoutText(layout),
  ]);
}

function recombinationRows({
  recombined,
  recombinationRate = 0,
}: CountSummary['samples'][number]): [string, string][] {
  if (recombined === undefined) return [];
  return [
    ['recombination', `${percent(recombinationRate)} (${showNumber(recombined)} of the unmatched)`],
  ];
}

function barcodeLines({ barcodes, samples }: CountSummary): string[] {
  if (!barcodes) return [];
  const { reads, unnamed, ambiguous, unknown, commonestUnknown } = barcodes;
  const commonest = commonestUnknown
    .slice(0, 3)
    .map((each) => `${each.barcode} (${showNumber(each.reads)})`);
  const rows: [string, string | number][] = [
    ...layoutRows(samples[0].layouts),
    ['reads', reads],
    ['in a sample', showShare(reads - unnamed - ambiguous - unknown, reads)],
    ['barcode of no sample', showShare(unnamed, reads)],
    ['ambiguous barcode', showShare(ambiguous, reads)],
    ['unknown barcode', showShare(unknown, reads)],
  ];
  if (commonest.length > 0) rows.push(['commonest unknown', commonest.join(', ')]);
  return ['Split the run by barcode', ...alignRows(rows)];
}

export function countLines(summary: CountSummary): string[] {
  return [...barcodeLines(summary), ...sampleLines(summary)];
}

function sampleLines({ guides, samples, barcodes }: CountSummary): string[] {
  return samples.flatMap((sample) => [
    `Stored sample ${sample.sample}`,
    ...alignRows([
      ...layoutRows(barcodes ? [] : sample.layouts),
      ['reads', sample.reads],
      ['counted', showShare(sample.matched, sample.reads)],
      ['by 0 to 3 edits', sample.byDistance.map(showNumber).join(' / ')],
      ['ambiguous', showShare(sample.ambiguous, sample.reads)],
      ['unmatched', showShare(sample.unmatched, sample.reads)],
      ...recombinationRows(sample),
      ['zero counts', `${showNumber(sample.zeroGuides)} of ${showNumber(guides)} guides`],
      ['Gini index', sample.gini.toFixed(3)],
    ]),
  ]);
}

function comparisonLines(
  summary: EnrichSummary | DesignSummary,
  hits: [string, string][],
): string[] {
  return [
    `Stored comparison ${summary.comparison}`,
    ...alignRows([
      ['genes', summary.genes],
      ['guides with reads', summary.guides],
      ['normalisation', summary.normalisation],
      ...hits,
    ]),
  ];
}

export function enrichLines(summary: EnrichSummary): string[] {
  return comparisonLines(summary, [
    ['depleted', `${showNumber(summary.depleted)} at FDR 0.05`],
    ['enriched', `${showNumber(summary.enriched)} at FDR 0.05`],
  ]);
}

export function designLines(summary: DesignSummary): string[] {
  return comparisonLines(
    summary,
    summary.conditions.map(({ condition, depleted, enriched }) => [
      condition,
      `${showNumber(depleted)} depleted and ${showNumber(enriched)} enriched at FDR 0.05`,
    ]),
  );
}

export function networkLines({ sample, genes, edges }: NetworkSummary): string[] {
  return [
    `Stored network ${sample}`,
    ...alignRows([
      ['genes', genes],
      ['edges', edges],
    ]),
  ];
}

export function reportLines({ output, bytes, verdicts }: ReportSummary): string[] {
  const flagged = verdicts.filter(({ status }) => status !== 'good');
  return [
    `Wrote ${output} (${megabytes(bytes)}); open it in a browser`,
    ...flagged.map(({ name, status, concerns }) => `  ${status}: ${name}. ${concerns.join(' ')}`),
  ];
}
