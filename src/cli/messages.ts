import { showNumber } from '../system/numbers.js';
import { print } from '../system/stdout.js';
import type { SharedFlags } from './flags.js';

/** Lines of a label and a value, with the values aligned. */
export function labelled(rows: [label: string, value: string | number][]): string[] {
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.map(
    ([label, value]) =>
      `  ${label.padEnd(width)}  ${typeof value === 'number' ? showNumber(value) : value}`,
  );
}

export function printJson(result: object): void {
  print(`${JSON.stringify(result, null, 2)}\n`);
}

/** Writes to standard error. Messages that nobody can read are no reason to lose a run. */
export function tell(text: string): void {
  if (process.stderr.listenerCount('error') === 0) process.stderr.on('error', () => undefined);
  process.stderr.write(text);
}

/** One line on standard error, whatever control characters a name in it holds. */
export function complain(message: string): void {
  tell(`bandseq: ${message.replace(/\p{Cc}+/gu, ' ')}\n`);
}

/** Warnings and the summary go to standard error; with --json the result goes to standard output. */
export function summarise(flags: SharedFlags, result: object, lines: string[]): void {
  if (flags.json) printJson(result);
  else if (!flags.quiet) tell(`${lines.join('\n')}\n`);
  for (const warning of (result as { warnings?: string[] }).warnings ?? [])
    complain(`warning: ${warning}`);
}
