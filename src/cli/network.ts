import { type Command, InvalidArgumentError } from 'commander';
import { network, type NetworkOptions, split } from '../api.js';
import { addSharedFlagsAndExamples, parseNumber, RUN_FLAGS, type SharedFlags } from './flags.js';
import { printSummary } from './messages.js';
import { withProgress } from './progress.js';
import { printSplitState } from './split.js';
import { networkLines } from './summaries.js';

function parseRange(text: string): [number, number] {
  const [, first, last = first] = /^(\d+)(?:[-:](\d+))?$/.exec(text) ?? [];
  if (first === undefined) throw new InvalidArgumentError('It must be like 1-500.');
  return [Number(first), Number(last)];
}

export function addNetwork(program: Command): void {
  const command = program
    .command('network')
    .description('infer a gene regulatory network with GENIE3, or import one')
    .argument('[matrix]', 'expression values: CSV, TSV or xlsx')
    .option('--sample <name>', "the name to store it under (default: the file's stem)")
    .option('--genes-in <side>', 'columns or rows (default: told from the labels)')
    .option('--regulators <file>', 'the candidate regulators, one a line (default: all genes)')
    .option(
      '--method <kind>',
      'forest for Random Forests, or extra for Extra-Trees (default: forest)',
    )
    .option('--trees <n>', 'trees for each target (default: 1000)', parseNumber)
    .option(
      '--candidates <n>',
      'regulators tried at each split: sqrt, all or a number (default: sqrt)',
      (text) => (/^\d/.test(text) ? parseNumber(text) : text),
    )
    .option('--seed <n>', 'for the random draws (default: 1)', parseNumber)
    .option(
      '--target-range <first-last>',
      "run only these of the matrix's genes as targets, counting from 1",
      parseRange,
    )
    .option('--min-weight <n>', 'keep only edges of at least this weight', parseNumber)
    .option('--top <n>', 'keep only this many of the strongest edges', parseNumber)
    .option(
      '--import <files...>',
      'store tables of regulator, target and weight, in place of the matrix',
    );
  addSharedFlagsAndExamples(
    command,
    ['db', ...RUN_FLAGS, 'force', 'quiet', 'json'],
    'bandseq network expression.tsv --regulators tfs.txt --top 100000 --sample liver',
    'bandseq network --import ranking.tsv --min-weight 0.01 --sample published',
  ).action(async (matrix: string | undefined, flags: NetworkOptions & SharedFlags) => {
    const options = { ...flags, matrix };
    if (flags.split) return printSplitState(flags, await split({ command: 'network', options }));
    const summary = await withProgress(flags, (onProgress) => network({ ...options, onProgress }));
    printSummary(flags, summary, networkLines(summary));
  });
}
