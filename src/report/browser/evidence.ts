// What an opened variant shows: its reads, its effect, and the depth and genes around it.
import * as Plot from '@observablehq/plot';
import { FILTERS } from '../../formats/vcf-filters.js';
import type { Cell, Gene, Surroundings } from '../model.js';
import { TILE_BINS, tileKey, windowAround } from '../windows.js';
import { cellText } from './cells.js';
import { definitions, element, responsivePlot } from './element.js';
import {
  AMBER,
  BLUE,
  CHARACTER_WIDTH,
  format,
  GREY,
  INK,
  PALE,
  RED,
  shortened,
  STYLE,
} from './theme.js';

/** A row by its columns' names. Empty cells are left out. */
type Variant = Record<string, string | number | undefined>;

const MARGINS = { marginLeft: 48, marginRight: 14 };
const MAX_LANES = 4;
const LANE_HEIGHT = 24;
const CALL_MEANINGS: Record<string, string> = {
  called: 'Passes all filters',
  minor: 'A minor allele: it passes all filters, but is not in the consensus',
};

function alleleTable(variant: Variant): HTMLElement {
  const hasStrands = variant.alt_forward !== undefined;
  const parts = hasStrands ? ['forward', 'reverse', 'reads'] : ['reads'];
  const line = (allele: 'ref' | 'alt', label: string): HTMLElement => {
    const counts = parts.map((part) =>
      element('td', 'n', cellText(variant[`${allele}_${part}`] ?? null)),
    );
    const bases = variant[allele] === undefined ? '' : ` ${shortened(String(variant[allele]), 12)}`;
    return element('tr', '', element('td', '', label + bases), ...counts);
  };
  const heads = parts.map((part) => element('th', 'n', part));
  const head = element('tr', '', element('th', '', 'allele'), ...heads);
  return element('table', '', head, line('ref', 'reference'), line('alt', 'variant'));
}

function facts(variant: Variant): HTMLElement {
  const { call, filter, hgvs_c, hgvs_p, codon_ref, codon_alt, left_distance, right_distance } =
    variant;
  const joined = (separator: string, ...parts: Variant[string][]): string =>
    parts.flatMap((part) => (part === undefined ? [] : cellText(part))).join(separator);
  const entries: [string, Variant[string]][] = [
    [
      'call',
      CALL_MEANINGS[String(call)] ?? joined(': ', filter, FILTERS[filter as keyof typeof FILTERS]),
    ],
    ['mapping quality', variant.mapq],
    ['quality', variant.qual],
    ['genotype', variant.genotype],
    ['product', joined(', ', variant.product, variant.locus_tag)],
    ['HGVS', joined(' ', hgvs_c, hgvs_p)],
    ['codon', joined(' → ', codon_ref, codon_alt)],
    [
      'bases to genes',
      joined(
        ', ',
        left_distance && `${left_distance} on the left`,
        right_distance && `${right_distance} on the right`,
      ),
    ],
    ['all changes', variant.all_changes?.toString().replaceAll(',', ', ')],
    ['genes', variant.all_genes],
    ['copy of', variant.copy_of],
    ['bases duplicated', variant.duplicated],
    ['note', variant.note],
  ];
  return definitions(
    entries
      .map(([name, value]): [string, string] => [name, cellText(value ?? null)])
      .filter(([, text]) => text),
  );
}

/** Genes as arrows, each in the first lane that has room. */
function genePlot(genes: Gene[], [from, to]: number[], marks: number[], width: number): Node {
  const basesPerPixel = (to - from) / (width - MARGINS.marginLeft - MARGINS.marginRight);
  // An indel starts with a base that stays.
  const firstChanged = Math.min(marks[0] + 1, marks[1]);
  const laneEnds: number[] = [];
  const arrows = genes.map(([pos, end, strand, name]) => {
    const free = laneEnds.findIndex((laneEnd) => laneEnd < pos);
    const lane = free < 0 ? Math.min(laneEnds.length, MAX_LANES - 1) : free;
    laneEnds[lane] = end;
    const [left, right] = [Math.max(from, pos), Math.min(to, end)];
    const label = strand === '-' ? `← ${shortened(name, 30)}` : `${shortened(name, 30)} →`;
    const fits = (right - left) / basesPerPixel > CHARACTER_WIDTH * label.length;
    const title = `${name}\n${format(pos)}–${format(end)} (${strand})`;
    return {
      left,
      right,
      lane,
      title,
      label: fits ? label : '',
      isHit: pos <= marks[1] && end >= firstChanged,
    };
  });
  return Plot.plot({
    ...MARGINS,
    width,
    height: LANE_HEIGHT * laneEnds.length,
    marginTop: 0,
    marginBottom: 0,
    style: STYLE,
    x: { domain: [from, to], axis: null },
    y: { type: 'band', axis: null, padding: 0.2 },
    marks: [
      Plot.barX(arrows, {
        x1: 'left',
        x2: 'right',
        y: 'lane',
        fill: ({ isHit }) => (isHit ? AMBER : GREY),
        fillOpacity: 0.5,
        r: 3,
        inset: 0.3,
        title: 'title',
      }),
      Plot.text(arrows, {
        x: ({ left, right }) => (left + right) / 2,
        y: 'lane',
        text: 'label',
        fill: INK,
        title: 'title',
      }),
    ],
  });
}

function neighbourhood(variant: Variant, { contigs, finestStep }: Surroundings): HTMLElement {
  const contig = contigs.find(({ name }) => name === variant.contig);
  const marks = [Number(variant.pos), Number(variant.end_pos)];
  const { step, firstBin, lastBin } = windowAround(
    marks[0],
    marks[1],
    finestStep,
    contig?.length ?? 0,
  );
  const depths = Array.from({ length: lastBin - firstBin + 1 }, (_, i) => [
    Math.min((firstBin + i + 0.5) * step, contig?.length ?? 0),
    contig?.depths[tileKey(step, firstBin + i)]?.[(firstBin + i) % TILE_BINS],
  ]);
  if (!contig || depths.some(([, depth]) => depth === undefined))
    return element('p', 'none', 'The depth here is left out, to keep this file small.');
  const domain = [firstBin * step, Math.min(contig.length, (lastBin + 1) * step)];
  const genes = contig.genes.filter(([pos, end]) => pos <= domain[1] && end > domain[0]);
  const plot = responsivePlot((width) => {
    const depth = Plot.plot({
      ...MARGINS,
      width,
      height: 160,
      marginTop: 8,
      marginBottom: 24,
      style: STYLE,
      x: { domain, ticks: width / 110, tickFormat: format, label: null },
      y: {
        domain: [0, Math.max(1, ...depths.map(([, depth]) => Number(depth)))],
        nice: true,
        grid: true,
        ticks: 4,
        label: null,
      },
      marks: [
        Plot.areaY(depths, { x: '0', y: '1', fill: PALE }),
        Plot.line(depths, { stroke: BLUE, strokeWidth: 1 }),
        Plot.ruleX(marks, { stroke: RED }),
      ],
    });
    return element('div', '', depth, genes.length > 0 ? genePlot(genes, domain, marks, width) : '');
  });
  const title = `Depth${genes.length > 0 ? ' and genes' : ''} around it, at every ${format(step)}th base`;
  return element('div', '', element('h4', '', title), plot);
}

export function evidence(columns: string[], row: Cell[], surroundings: Surroundings): HTMLElement {
  const variant = Object.fromEntries(columns.map((column, i) => [column, row[i] ?? undefined]));
  const about = element('div', '', alleleTable(variant), facts(variant));
  return element('div', 'opened', about, neighbourhood(variant, surroundings));
}
