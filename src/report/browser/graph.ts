import * as Plot from '@observablehq/plot';
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { Figures } from '../model.js';
import { element, responsivePlot } from './element.js';
import { BLUE, INK, PALE, PAPER, shortened, STYLE } from './theme.js';

export function graph({ edges }: Figures['graph']): HTMLElement {
  if (edges.length === 0) return element('p', 'none', 'None.');
  const names = [...new Set(edges.flatMap(([regulator, target]) => [regulator, target]))];
  const nodes = names.map((name) => ({
    name,
    targets: edges.filter(([regulator]) => regulator === name).length,
    index: undefined,
  }));
  const links = edges.map(([regulator, target]) => ({
    source: nodes[names.indexOf(regulator)],
    target: nodes[names.indexOf(target)],
  }));
  forceSimulation(nodes)
    .force('link', forceLink(links).distance(45))
    .force('charge', forceManyBody().strength(-110))
    .force('collide', forceCollide(24))
    .force('x', forceX().strength(0.13))
    .force('y', forceY().strength(0.17))
    .stop()
    .tick(300);
  return responsivePlot((width) =>
    Plot.plot({
      width,
      height: 390,
      style: { ...STYLE, fontSize: '10px' },
      margin: 24,
      axis: null,
      r: { type: 'identity' },
      marks: [
        Plot.arrow(links, {
          x1: ({ source }) => source.x,
          y1: ({ source }) => source.y,
          x2: ({ target }) => target.x,
          y2: ({ target }) => target.y,
          stroke: '#8793a0',
          strokeWidth: 1,
          inset: 7,
          headLength: 9,
          bend: 12,
        }),
        Plot.dot(nodes, {
          x: 'x',
          y: 'y',
          r: ({ targets }) => Math.min(8, 3.5 + Math.sqrt(targets)),
          fill: ({ targets }) => (targets > 0 ? BLUE : PALE),
          stroke: BLUE,
          strokeWidth: 0.8,
          title: 'name',
          tip: true,
        }),
        Plot.text(nodes, {
          x: 'x',
          y: 'y',
          dy: -12,
          text: ({ name }) => shortened(name, 12),
          fill: INK,
          stroke: PAPER,
        }),
      ],
    }),
  );
}
