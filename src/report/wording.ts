import { showNumber } from '../system/numbers.js';

export function pluralise(value: number, noun: string): string {
  return `${value === 0 ? 'no' : showNumber(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/**
 * A sentence that says that only some are shown, or nothing if all are. `which` tells how they were
 * chosen.
 */
export function truncationNote(shown: number, total: number, which: string): string {
  return shown < total ? ` Showing ${showNumber(shown)} of ${showNumber(total)}: ${which}.` : '';
}
