import * as Plot from '@observablehq/plot';
import type { Figures, Track } from '../model.js';
import { element, responsivePlot } from './element.js';
import { AMBER, BLUE, CHARACTER_WIDTH, format, legend, PALE, RED, STYLE } from './theme.js';

function plotTrack(track: Track, unit: string, width: number, height: number): Node {
  const { bins, variants = [], breaks } = track;
  const [start, end] = [bins[0][0], bins[bins.length - 1][1]];
  const steps = [...bins.map(([from, , depth]) => [from, depth]), [end, bins[bins.length - 1][2]]];
  const top = 1.08 * Math.max(1, ...bins.map(([, , depth]) => depth));
  const maxVariants = Math.max(1, ...variants);
  const describe = ([from, to, depth]: Track['bins'][number], i: number): string =>
    [
      `${format(from + 1)}–${format(to)}`,
      `${format(depth)} ${unit}`,
      ...(variants[i] ? [`variants: ${format(variants[i])}`] : []),
      ...breaks
        .filter(([pos]) => pos > from && pos <= to)
        .map(([pos, kind]) => `${kind} at ${format(pos)}`),
    ].join('\n');
  return Plot.plot({
    width,
    height,
    style: STYLE,
    marginTop: 8,
    marginBottom: 22,
    marginLeft: 14 + CHARACTER_WIDTH * format(Math.ceil(top)).length,
    x: {
      domain: [start, end],
      ticks: width / 120,
      tickFormat: start === 0 ? '~s' : format,
      label: null,
    },
    y: {
      domain: [0, track.variants ? 1.3 * top : top],
      ticks: 4,
      tickFormat: (depth) => (depth > top ? '' : format(depth)),
      grid: true,
      label: null,
    },
    marks: [
      Plot.areaY(steps, { x: '0', y: '1', curve: 'step-after', fill: PALE }),
      Plot.line(steps, { curve: 'step-after', stroke: BLUE, strokeWidth: 1 }),
      Plot.rect(bins, {
        filter: (_, i) => variants[i] > 0,
        x1: '0',
        x2: '1',
        y1: 1.05 * top,
        y2: (_, i) => top * (1.05 + (0.25 * (variants[i] ?? 0)) / maxVariants),
        fill: AMBER,
        stroke: AMBER,
        strokeWidth: 0.8,
      }),
      Plot.ruleX(breaks, {
        x: '0',
        y1: 0,
        y2: top,
        stroke: RED,
        strokeOpacity: breaks.length > 8 ? 0.2 : 0.9,
      }),
      Plot.dot(breaks, { x: '0', y: 0, symbol: 'triangle', r: 3, fill: RED }),
      Plot.tip(
        bins,
        Plot.pointerX({ x: ([from, to]) => (from + to) / 2, y: '2', title: describe }),
      ),
    ],
  });
}

export function tracks({ tracks: all, unit }: Figures['tracks']): HTMLElement {
  if (all.length === 0) return element('p', 'none', 'None.');
  const keys: [string, string][] = [[`depth in ${unit}`, BLUE]];
  if (all.some(({ variants }) => variants)) keys.push(['passing variants in a bin', AMBER]);
  if (all.some(({ breaks }) => breaks.length > 0)) keys.push(['breakpoint', RED]);
  const plots = all.map((track) =>
    element(
      'div',
      '',
      element('h4', '', track.title),
      responsivePlot((width) => plotTrack(track, unit, width, all.length === 1 ? 190 : 120)),
    ),
  );
  return element('div', '', legend(keys), element('div', 'tracks', ...plots));
}
