import * as Plot from '@observablehq/plot';
import type { Clade, Figures } from '../model.js';
import { download } from './download.js';
import { button, element, responsivePlot } from './element.js';
import { BLUE, INK, marginFor, shortened, STYLE } from './theme.js';

function newick({ name, length, children }: Clade): string {
  const label =
    name === undefined ? `(${children.map(newick).join()})` : `'${name.replaceAll("'", "''")}'`;
  return `${label}:${Number(length.toFixed(4))}`;
}

export function tree({ root, unit }: Figures['tree']): HTMLElement {
  const leaves: { name: string; x: number; y: number }[] = [];
  const links: [x1: number, y1: number, x2: number, y2: number][] = [];
  /** Returns the clade's height on the page. */
  const place = ({ name, length, children }: Clade, from: number): number => {
    const x = from + length;
    const below = children.map((child) => place(child, x));
    const [top, bottom] =
      name === undefined ? [below[0], below[below.length - 1]] : [leaves.length, leaves.length];
    const y = (top + bottom) / 2;
    if (name !== undefined) leaves.push({ name, x, y });
    links.push([from, y, x, y], [x, top, x, bottom]);
    return y;
  };
  place(root, 0);
  const plot = responsivePlot((width) =>
    Plot.plot({
      width,
      height: 50 + leaves.length * (leaves.length > 12 ? 17 : 36),
      style: STYLE,
      marginTop: 4,
      marginLeft: 10,
      marginRight: marginFor(leaves.map(({ name }) => name)),
      marginBottom: 36,
      x: { label: unit, domain: [0, Math.max(1, ...leaves.map(({ x }) => x))], ticks: 5 },
      y: { axis: null, domain: [leaves.length - 0.3, -0.5] },
      marks: [
        Plot.link(links, { x1: '0', y1: '1', x2: '2', y2: '3', stroke: INK, strokeWidth: 1.2 }),
        Plot.dot(leaves, { x: 'x', y: 'y', fill: BLUE, title: 'name' }),
        Plot.text(leaves, {
          x: 'x',
          y: 'y',
          dx: 7,
          textAnchor: 'start',
          text: ({ name }) => shortened(name),
          title: 'name',
        }),
      ],
    }),
  );
  const save = button('Newick', () => download('tree.nwk', `${newick(root)};\n`), 'save');
  return element('div', '', element('div', 'tools', save), plot);
}
