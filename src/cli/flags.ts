import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';

export interface SharedFlags {
  quiet?: boolean;
  json?: boolean;
  split?: boolean;
}

const SHARED_FLAGS = {
  db: ['--db <file>', 'the results database (default: bandseq.sqlite)'],
  force: ['--force', 'replace what is stored under the same name'],
  interleaved: ['--no-interleaved', 'take each read of a lone file by itself'],
  json: ['--json', 'print the summary as JSON on standard output'],
  memory: [
    '--memory <size>',
    "memory for data, such as 500M or 8G, beside 200M for Node (default: half the machine's)",
    parseSize,
  ],
  partitions: [
    '--partitions <n>',
    'tasks for each stage, with --split or --spark (default: by the work)',
    parseNumber,
  ],
  spark: ['--spark <master>', 'run on Apache Spark, such as spark://host:7077, yarn or local[4]'],
  sparkOption: [
    '--spark-option <name=value>',
    'for spark-submit, such as executor-cores=4 or spark.speculation=true; may be repeated',
    (text: string, earlier: string[] = []) => [...earlier, text],
  ],
  sparkIndex: [
    '--spark-index <folder>',
    'where every Spark node has the index (default: it is shipped)',
  ],
  sparkWait: [
    '--spark-wait <seconds>',
    'fail if Spark runs no task for this long (default: 300)',
    parseNumber,
  ],
  split: ['--split', 'leave the tasks in --work-dir for bandseq task, and print their number'],
  taskTimeout: [
    '--task-timeout <seconds>',
    'fail if one chunk takes longer (default: 3600)',
    parseNumber,
  ],
  workDir: ['--work-dir <folder>', 'keep finished chunks here, so that a rerun does only the rest'],
  quiet: ['--quiet', 'print only warnings and errors'],
  threads: ['--threads <n>', 'threads to use (default: all cores)', parseNumber],
} satisfies Record<string, [string, string, ((text: string) => unknown)?]>;

export function parseNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

/** The flags of every command that runs stages. */
export const RUN_FLAGS = [
  'threads',
  'memory',
  'workDir',
  'split',
  'spark',
  'sparkOption',
  'sparkIndex',
  'sparkWait',
  'partitions',
  'taskTimeout',
] as const;

/**
 * Bytes from text such as 500M or 1.5GiB. A bare number is megabytes, as in Slurm, unless it is ten
 * million or more: then it can only mean bytes.
 */
function parseSize(text: string): number {
  const [, amount, prefix = '', binary, bytes] =
    /^\s*(\d+\.?\d*)\s*(?:([kmgt])(i)?)?(b)?\s*$/i.exec(text) ?? [];
  if (amount === undefined)
    throw new InvalidArgumentError('It must be a size, such as 500M or 8G.');
  if (prefix === '') return Number(amount) * (bytes || Number(amount) >= 1e7 ? 1 : 1e6);
  return Number(amount) * (binary ? 1024 : 1000) ** (1 + 'kmgt'.indexOf(prefix.toLowerCase()));
}

export function parseList(text: string): string[] {
  return text.split(',').map((item) => item.trim());
}

/** Paths joined by commas, unless the whole text names a file. */
export function parsePaths(text: string): string[] {
  return existsSync(text) ? [text] : text.split(',').filter((path) => path !== '');
}

export function addLibraryFlags(command: Command): Command {
  for (const column of ['id', 'sequence', 'gene']) {
    command.option(
      `--${column}-column <column>`,
      `the library's ${column} column, by name or number from 1 (default: found)`,
    );
  }
  return command;
}

export function addGeneMapFlag(command: Command): Command {
  return command.option(
    '--gene-map <table>',
    "each guide's id or sequence and its gene, such as a CHIP file",
  );
}

/** Ends a command's definition with the shared flags that it takes, and its examples. */
export function addSharedFlagsAndExamples(
  command: Command,
  shared: (keyof typeof SHARED_FLAGS)[],
  ...examples: string[]
): Command {
  for (const name of shared) {
    if (name === 'interleaved')
      command.option(
        '--interleaved',
        'a lone file holds pairs (default: told from the read names)',
      );
    const [flags, help, parse] = SHARED_FLAGS[name];
    if (parse) command.option<unknown>(flags, help, parse as (text: string) => unknown);
    else command.option(flags, help);
  }
  return command.addHelpText(
    'after',
    `\nExample${examples.length > 1 ? 's' : ''}:\n${examples.map((line) => `  ${line}`).join('\n')}`,
  );
}
