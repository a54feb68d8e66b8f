import type { SharedFlags } from './flags.js';

export function count(value: number): string {
  return value.toLocaleString('en-US');
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** Lines of a label and a value, with the values aligned. */
export function labelled(rows: [label: string, value: string | number][]): string[] {
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.map(
    ([label, value]) =>
      `  ${label.padEnd(width)}  ${typeof value === 'number' ? count(value) : value}`,
  );
}

/** Warnings and the summary go to standard error; with --json the result goes to standard output. */
export function summarise(flags: SharedFlags, result: object, lines: string[]): void {
  if (flags.json) process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
  else if (!flags.quiet) process.stderr.write(`${lines.join('\n')}\n`);
  for (const warning of (result as { warnings?: string[] }).warnings ?? [])
    process.stderr.write(`bandseq: warning: ${warning.replace(/\p{Cc}+/gu, ' ')}\n`);
}
