// What an opened gene shows: its guides' counts in every sample.
import * as Plot from '@observablehq/plot';
import type { GuideCounts } from '../model.js';
import { element, responsivePlot } from './element.js';
import { table } from './table.js';
import {
  CHARACTER_WIDTH,
  countAxis,
  format,
  legend,
  marginFor,
  SERIES,
  shortened,
  STYLE,
} from './theme.js';

const MAX_LINES = 200;

export function guideCounts(gene: string, { samples, sizes, genes }: GuideCounts): HTMLElement {
  const guides = genes.find(([name]) => name === gene)?.[1];
  if (!guides)
    return element('p', 'none', 'This gene’s guides are left out, to keep this file small.');
  const colour = (guide: number): string => SERIES[guides.length > SERIES.length ? 0 : guide];
  const points = guides.slice(0, MAX_LINES).flatMap(([name, ...counts], guide) =>
    sizes.map((size, sample) => {
      const title = `${name}\n${samples[sample]}: ${format(counts[sample])} reads`;
      return { guide, sample, reads: counts[sample] / size, title };
    }),
  );
  const position = { x: 'sample', y: 'reads' };
  const plot = responsivePlot((width) => {
    const labelWidth = marginFor(samples) + CHARACTER_WIDTH;
    const isCrowded = labelWidth * samples.length > width - 60;
    const marginBottom = isCrowded ? 0.65 * labelWidth + 10 : 26;
    return Plot.plot({
      width,
      height: 190 + marginBottom,
      style: STYLE,
      marginLeft: 56,
      marginTop: 24,
      marginBottom,
      x: {
        type: 'point',
        tickFormat: (i) => shortened(samples[i]),
        tickRotate: isCrowded ? -35 : 0,
        label: null,
      },
      y: { ...countAxis(points.map(({ reads }) => reads)), label: 'normalised reads' },
      marks: [
        Plot.line(points, {
          ...position,
          z: 'guide',
          stroke: ({ guide }) => colour(guide),
          strokeOpacity: guides.length > 20 ? 0.2 : 0.8,
        }),
        Plot.dot(points, {
          ...position,
          fill: ({ guide }) => colour(guide),
          r: 2.5,
          title: 'title',
          tip: true,
        }),
      ],
    });
  });
  const keys =
    guides.length <= SERIES.length
      ? legend(guides.map(([name], guide) => [name, colour(guide)]))
      : element(
          'p',
          'note',
          guides.length > MAX_LINES ? `The first ${MAX_LINES} guides are drawn.` : '',
        );
  const columns = ['guide', ...samples, 'lfc'].slice(0, guides[0]?.length);
  return element(
    'div',
    'opened',
    element('div', '', keys, plot),
    table({ columns, rows: guides }, gene),
  );
}
