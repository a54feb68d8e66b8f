// Scales are given indexes and not names, since Plot would read some names as colours, numbers or
// dates.
import * as Plot from '@observablehq/plot';
import type { Figures } from '../model.js';
import { element, responsivePlot } from './element.js';
import {
  AMBER,
  BLUE,
  CHARACTER_WIDTH,
  format,
  GREY,
  INK,
  legend,
  marginFor,
  PALE,
  PAPER,
  SERIES,
  shortened,
  STYLE,
} from './theme.js';

const PART_COLOURS = [BLUE, '#5fa3d8', '#9ccbe9', '#3fae8f', AMBER, GREY];

function nameAxis(names: string[]): Plot.ScaleOptions {
  const tickFormat = (i: number): string => shortened(names[i]);
  return { type: 'band', domain: names.keys(), tickFormat, tickSize: 0, label: null };
}

export function bars({ names, values, parts, unit }: Figures['bars']): HTMLElement {
  if (names.length === 0) return element('p', 'none', 'None.');
  const cells = values.flatMap((row, i) => row.map((value, part) => ({ i, part, value })));
  const plot = responsivePlot((width) =>
    Plot.plot({
      width,
      height: 45 + names.length * (names.length > 6 ? 23 : 42),
      style: STYLE,
      marginLeft: marginFor(names),
      marginBottom: 36,
      x: { label: unit, grid: true, ticks: 5, nice: parts.length === 1 },
      y: { ...nameAxis(names), padding: 0.25 },
      marks: [
        Plot.barX(cells, {
          x: 'value',
          y: 'i',
          fill: ({ part }) => PART_COLOURS[part],
          title: ({ i, part, value }) => `${names[i]}\n${parts[part]}: ${format(value)} (${unit})`,
          tip: true,
        }),
      ],
    }),
  );
  if (parts.length === 1) return plot;
  return element('div', '', legend(parts.map((part, i) => [part, PART_COLOURS[i]])), plot);
}

export function lines({ names, series, x, y }: Figures['lines']): HTMLElement {
  const colour = (i: number): string => SERIES[i % SERIES.length];
  const points = series.flatMap((line, i) => line.map((point) => [...point, i]));
  const plot = responsivePlot((width) =>
    Plot.plot({
      width,
      height: 220,
      style: STYLE,
      marginTop: 26,
      marginBottom: 36,
      x: { label: x },
      y: { label: y, grid: true, zero: true, ticks: 5 },
      marks: [
        series.map((line, i) => Plot.line(line, { stroke: colour(i), curve: 'monotone-x' })),
        Plot.tip(points, Plot.pointer({ x: '0', y: '1', title: (point) => names[point[2]] })),
      ],
    }),
  );
  return element('div', '', legend(names.map((name, i) => [name, colour(i)])), plot);
}

export function matrix({ names, values, unit }: Figures['matrix']): HTMLElement {
  const cells = values.flatMap((row, y) =>
    row.flatMap((value, x) => (value === null ? [] : [{ x, y, value }])),
  );
  const max = Math.max(1, ...cells.map(({ value }) => value));
  const min = Math.min(0.5, ...cells.map(({ value }) => value));
  const margin = marginFor(names);
  const plot = responsivePlot((width) => {
    const size = Math.min(72, (width - margin) / names.length);
    const isDeep = (value: number): boolean => value - min > 0.65 * (max - min);
    return Plot.plot({
      width: margin + size * names.length,
      height: 0.7 * margin + 10 + Math.max(13, Math.min(size, 40)) * names.length,
      style: STYLE,
      margin: 0,
      marginLeft: margin,
      marginBottom: 0.7 * margin + 10,
      x: { ...nameAxis(names), tickRotate: -40, padding: 0.04 },
      y: { ...nameAxis(names), padding: 0.04 },
      marks: [
        Plot.cell(cells, {
          x: 'x',
          y: 'y',
          fill: BLUE,
          fillOpacity: ({ value }) => 0.1 + (0.9 * (value - min)) / (max - min),
          title: ({ x, y, value }) => `${names[y]}\n${names[x]}\n${unit}: ${format(value)}`,
          tip: true,
        }),
        Plot.text(size < CHARACTER_WIDTH * format(max).length + 26 ? [] : cells, {
          x: 'x',
          y: 'y',
          text: ({ value }) => format(value),
          fill: ({ value }) => (isDeep(value) ? PAPER : INK),
        }),
      ],
    });
  });
  const keys = legend([
    [`${unit}: ${format(min)}`, PALE],
    [format(max), BLUE],
  ]);
  return element('div', '', keys, plot);
}
