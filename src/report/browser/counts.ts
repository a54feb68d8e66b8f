// Figures of read counts, which span several orders of magnitude and may be 0.
import * as Plot from '@observablehq/plot';
import type { Figures } from '../model.js';
import { element, responsivePlot } from './element.js';
import { BLUE, countAxis, format, legend, RED, SOFT, STYLE } from './theme.js';

export function histograms({ names, starts, shares }: Figures['histograms']): HTMLElement {
  const top = Math.max(...shares.flat());
  const range = (bin: number): string =>
    [...new Set([starts[bin], starts[bin + 1] - 1])].map(format).join('–');
  const plots = shares.map((heights, sample) => {
    const plot = responsivePlot((width) => {
      const every = 2 * Math.ceil((22 * heights.length) / width);
      return Plot.plot({
        width,
        height: 130,
        style: STYLE,
        marginTop: 8,
        marginLeft: 36,
        marginRight: 6,
        marginBottom: 34,
        x: {
          type: 'band',
          ticks: [...heights.keys()].filter((bin) => bin % every === 0),
          tickFormat: (bin) => format(starts[bin]),
          label: 'reads',
        },
        y: {
          domain: [0, top],
          nice: true,
          grid: true,
          ticks: 3,
          tickFormat: (share) => `${share}%`,
          label: null,
        },
        marks: [
          Plot.barY(heights, {
            x: (_, bin) => bin,
            y: (share) => share,
            fill: (_, bin) => (bin === 0 ? RED : BLUE),
            title: (share, bin) => `${range(bin)} reads: ${format(share)}% of guides`,
            tip: true,
          }),
        ],
      });
    });
    const zero = element(
      'span',
      'kind',
      `${format(Number(heights[0].toPrecision(3)))}% with no read`,
    );
    return element('div', '', element('h4', '', names[sample], zero), plot);
  });
  return element('div', 'tracks small', ...plots);
}

export function amplicons({ bars, minDepth }: Figures['amplicons']): HTMLElement {
  // Names such as nCoV-2019_7 differ only in their numbers.
  const label = (i: number): string => /\d+(?=\D*$)/.exec(bars[i][0])?.[0] ?? String(i + 1);
  const position = { x: (_: unknown, i: number) => i, y: '1' };
  const fill = ([, , isDropout]: (typeof bars)[number]): string => (isDropout ? RED : BLUE);
  const plot = responsivePlot((width) => {
    const every = Math.ceil((28 * bars.length) / width);
    return Plot.plot({
      width,
      height: 220,
      style: STYLE,
      marginLeft: 52,
      marginTop: 24,
      marginBottom: 36,
      x: {
        type: 'band',
        round: false,
        ticks: [...bars.keys()].filter((i) => i % every === 0),
        tickFormat: label,
        label: 'amplicon',
      },
      y: { ...countAxis([minDepth, ...bars.map(([, depth]) => depth)]), label: 'reads' },
      marks: [
        Plot.barY(bars, { ...position, fill }),
        Plot.dot(bars, { ...position, filter: '2', fill: RED, r: 2.5 }),
        Plot.ruleY([minDepth], { stroke: SOFT, strokeDasharray: '4 3' }),
        Plot.tip(
          bars,
          Plot.pointerX({
            ...position,
            title: ([name, depth]) => `${name}\n${format(depth)} reads`,
          }),
        ),
      ],
    });
  });
  return element(
    'div',
    '',
    legend([
      ['enough reads', BLUE],
      ['dropout', RED],
    ]),
    plot,
  );
}
