export function number(value: number): string {
  return value.toLocaleString('en-US');
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function counted(value: number, noun: string): string {
  return `${value === 0 ? 'no' : number(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/** Says so if only some were kept; `which` tells how they were chosen. */
export function capped(shown: number, total: number, which: string): string {
  return shown < total ? ` Showing ${number(shown)} of ${number(total)}: ${which}.` : '';
}
