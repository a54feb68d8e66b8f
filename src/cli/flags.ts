import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';

export interface SharedFlags {
  quiet?: boolean;
  json?: boolean;
}

const SHARED = {
  db: ['--db <file>', 'the results database (default: bandseq.sqlite)'],
  force: ['--force', 'replace what is stored under the same name'],
  json: ['--json', 'print the summary as JSON on standard output'],
  quiet: ['--quiet', 'print only warnings and errors'],
  threads: ['--threads <n>', 'threads to use (default: all cores)', parseNumber],
} satisfies Record<string, [string, string, ((text: string) => number)?]>;

export function parseNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

/** Paths joined by commas, unless the whole text names a file. */
export function parsePaths(text: string): string[] {
  return existsSync(text) ? [text] : text.split(',').filter((path) => path !== '');
}

/** Ends a command's definition with the shared flags that it takes, and its examples. */
export function finish(
  command: Command,
  shared: (keyof typeof SHARED)[],
  ...examples: string[]
): Command {
  for (const name of shared) {
    const [flags, help, parse] = SHARED[name];
    if (parse) command.option(flags, help, parse);
    else command.option(flags, help);
  }
  return command.addHelpText(
    'after',
    `\nExample${examples.length > 1 ? 's' : ''}:\n${examples.map((line) => `  ${line}`).join('\n')}`,
  );
}
