import { showNumber } from '../system/numbers.js';

export function counted(value: number, noun: string): string {
  return `${value === 0 ? 'no' : showNumber(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/** Says so if only some were kept; `which` tells how they were chosen. */
export function capped(shown: number, total: number, which: string): string {
  return shown < total ? ` Showing ${showNumber(shown)} of ${showNumber(total)}: ${which}.` : '';
}
