import * as Plot from '@observablehq/plot';
import type { Figures, Point } from '../model.js';
import { element, responsivePlot } from './element.js';
import {
  BLUE,
  CHARACTER_WIDTH,
  format,
  GREY,
  INK,
  legend,
  PAPER,
  RED,
  shortened,
  STYLE,
} from './theme.js';

const HEIGHT = 340;
const LINE_HEIGHT = 13;
const COLOURS = [BLUE, GREY, RED];

interface Label {
  point: Point;
  /** In pixels. */
  x: number;
  y: number;
  width: number;
}

/** Puts each name at the nearest free place beside its point, toward the middle of the plot. */
function placeLabels(named: Point[], xScale: Plot.Scale, yScale: Plot.Scale): Label[] {
  const [left, right] = xScale.range as number[];
  const [bottom, top] = yScale.range as number[];
  const dots = named.map((point) => ({
    point,
    x: xScale.apply(point[0]) as number,
    y: yScale.apply(point[1]) as number,
    width: 4,
  }));
  const labels: Label[] = [];
  for (const dot of dots.toSorted((a, b) => a.y - b.y)) {
    const width = 1.1 * CHARACTER_WIDTH * shortened(dot.point[2]).length;
    const toward = dot.x < (left + right) / 2 ? 1 : -1;
    const candidates = Array.from({ length: 100 }, (_, i) => ({
      ...dot,
      width,
      x: dot.x + toward * (12 + width / 2 + 22 * (i % 4)),
      y: dot.y + LINE_HEIGHT * ((i >> 2) - 12),
    }));
    const distance = ({ x, y }: Label): number => Math.hypot(x - dot.x, y - dot.y);
    const isFree = (candidate: Label): boolean =>
      candidate.y > top &&
      candidate.y < bottom - LINE_HEIGHT / 2 &&
      [...labels, ...dots].every(
        (other) =>
          Math.abs(other.y - candidate.y) >= LINE_HEIGHT - 1 ||
          Math.abs(other.x - candidate.x) > (other.width + width) / 2 + 3,
      );
    const best = candidates.sort((a, b) => distance(a) - distance(b)).find(isFree);
    if (best) labels.push(best);
  }
  return labels;
}

export function scatter({ points, named, x, y }: Figures['scatter']): HTMLElement {
  if (points.length === 0) return element('p', 'none', 'None.');
  const plot = responsivePlot((width) => {
    const frame = {
      width,
      height: HEIGHT,
      style: STYLE,
      marginTop: 26,
      marginBottom: 36,
      x: { label: x, nice: true, inset: 8, ticks: width / 90 },
      y: { label: y, nice: true, inset: 8, grid: true, ticks: 6 },
    };
    const bare = Plot.plot({ ...frame, marks: [Plot.dot(points)] });
    const [xScale, yScale] = [bare.scale('x'), bare.scale('y')] as Plot.Scale[];
    const labels = placeLabels(named, xScale, yScale).map((label) => {
      const edge = label.x + (Math.sign(xScale.apply(label.point[0]) - label.x) * label.width) / 2;
      const [middle, end] = [label.x, edge].map((pixel) => xScale.invert?.(pixel));
      return { point: label.point, middle, end, y: yScale.invert?.(label.y) };
    });
    const fill = (point: Point): string => COLOURS[point[3] + 1];
    const title = ([a, b, name]: Point): string =>
      `${name}\n${x}: ${format(a)}\n${y}: ${format(b)}`;
    return Plot.plot({
      ...frame,
      x: { ...frame.x, nice: false, domain: xScale.domain },
      y: { ...frame.y, nice: false, domain: yScale.domain },
      marks: [
        Plot.dot(points.toReversed(), { fill, r: 2.4, fillOpacity: 0.65 }),
        Plot.link(labels, {
          x1: ({ point }) => point[0],
          y1: ({ point }) => point[1],
          x2: 'end',
          y2: 'y',
          stroke: '#8793a0',
          strokeWidth: 0.6,
        }),
        Plot.dot(named, { fill, r: 3.4, stroke: INK, strokeWidth: 0.7 }),
        Plot.text(labels, {
          x: 'middle',
          y: 'y',
          text: ({ point }) => shortened(point[2]),
          fill: INK,
          stroke: PAPER,
          fontWeight: 600,
        }),
        Plot.tip([...named, ...points], Plot.pointer({ x: '0', y: '1', title })),
      ],
    });
  });
  const keys = ['depleted', 'no hit', 'enriched'].map((key, i): [string, string] => [
    key,
    COLOURS[i],
  ]);
  return element('div', '', legend(keys), plot);
}
