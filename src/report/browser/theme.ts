import type { ScaleOptions } from '@observablehq/plot';
import { element } from './element.js';

// Colours that differ in the dark are variables of page.css.
export const BLUE = 'var(--blue)';
export const PALE = 'var(--pale)';
export const RED = '#d1493f';
export const AMBER = '#dd9420';
export const GREY = 'var(--grey)';
export const INK = 'var(--ink)';
export const SOFT = 'var(--soft)';
export const PAPER = 'var(--paper)';
export const SERIES = [BLUE, AMBER, '#2b9a78', RED, '#8461b5', '#55b4d4', '#94603a', '#d772ad'];
export const STYLE = { fontSize: '11px', fontFamily: 'inherit', overflow: 'visible' };
/** The approximate width of a label's character, in pixels. */
export const CHARACTER_WIDTH = 6.8;

export function format(value: number): string {
  if (value !== 0 && Math.abs(value) < 0.001) return value.toExponential(1);
  return value.toLocaleString('en-US', { maximumFractionDigits: 3 });
}

export function shortened(name: string, maxLength = 18): string {
  return name.length > maxLength
    ? `${name.slice(0, maxLength / 2 - 1)}…${name.slice(-maxLength / 2)}`
    : name;
}

export function marginFor(names: string[]): number {
  return 14 + CHARACTER_WIDTH * Math.max(...names.map((name) => shortened(name).length));
}

export function legend(entries: [label: string, colour: string][]): HTMLElement {
  const keys = entries.map(([label, colour]) => {
    const swatch = element('i', '');
    swatch.style.background = colour;
    return element('span', '', swatch, label);
  });
  return element('div', 'legend', ...keys);
}

/** A logarithmic axis that starts at 0. */
export function countAxis(counts: number[]): ScaleOptions {
  const top = Math.max(10, ...counts);
  const powers = Array.from({ length: Math.floor(Math.log10(top)) + 1 }, (_, power) => 10 ** power);
  return {
    type: 'symlog',
    domain: [0, 1.2 * top],
    ticks: [0, ...powers, ...(powers.length < 4 ? powers.map((power) => 3 * power) : [])].filter(
      (tick) => tick <= 1.2 * top,
    ),
    tickFormat: format,
    grid: true,
  };
}
