import { showNumber } from '../system/numbers.js';
import { print } from '../system/stdout.js';
import type { SharedFlags } from './flags.js';

/** Lines of a label and a value, with the values aligned. */
export function alignRows(rows: [label: string, value: string | number][]): string[] {
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.map(
    ([label, value]) =>
      `  ${label.padEnd(width)}  ${typeof value === 'number' ? showNumber(value) : value}`,
  );
}

export function printJson(result: object): void {
  print(`${JSON.stringify(result, null, 2)}\n`);
}

/** Writes to standard error. A write that fails, as on a closed pipe, must not stop the run. */
export function printToStderr(text: string): void {
  if (process.stderr.listenerCount('error') === 0) process.stderr.on('error', () => undefined);
  process.stderr.write(text);
}

/**
 * Prints an error or a warning. Control characters in names become spaces, to keep it to one line.
 */
export function printProblem(message: string): void {
  printToStderr(`bandseq: ${message.replace(/\p{Cc}+/gu, ' ')}\n`);
}

/** Warnings and the summary go to standard error; with --json the result goes to standard output. */
export function printSummary(flags: SharedFlags, result: object, lines: string[]): void {
  if (flags.json) printJson(result);
  else if (!flags.quiet) printToStderr(`${lines.join('\n')}\n`);
  for (const warning of (result as { warnings?: string[] }).warnings ?? [])
    printProblem(`warning: ${warning}`);
}
