import { Command, InvalidArgumentError, type Option } from 'commander';
import { BandseqError, info, plan, type Plan, type PlanJob, type PlanOptions } from '../api.js';
import { isFolder } from '../system/folder.js';
import { showNumber } from '../system/numbers.js';
import { print } from '../system/stdout.js';
import { addCountFlags, addSampleFlags } from './count.js';
import {
  addSharedFlagsAndExamples,
  parseList,
  parseNumber,
  parsePaths,
  type SharedFlags,
} from './flags.js';
import { alignRows, printJson } from './messages.js';
import { withProgress } from './progress.js';
import { addQueryFlags } from './query.js';

type PlanFlags = PlanOptions & SharedFlags & { mates?: string[]; barcodes?: string };
type SetUp = Plan['setUps'][number];

const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

function parseDuration(text: string): number {
  const [, amount, unit = 's'] = /^\s*(\d+\.?\d*)\s*(s|m|min|h|d)?\s*$/i.exec(text) ?? [];
  if (amount === undefined)
    throw new InvalidArgumentError('It must be a time, such as 90s, 30m or 2h.');
  return Number(amount) * UNIT_SECONDS[unit[0].toLowerCase()];
}

function parseNumbers(text: string): number[] {
  return parseList(text).map(parseNumber);
}

function showDuration(seconds: number): string {
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function pluralise(amount: number, noun: string): string {
  return `${showNumber(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

function setUpRow({ nodes, cores, price, seconds, cost }: SetUp): [string, string] {
  return [
    `${pluralise(nodes, 'node')} of ${pluralise(cores, 'core')} at ${price}`,
    `${showDuration(seconds)}, costing ${cost < 1 ? cost.toPrecision(2) : cost.toFixed(2)}`,
  ];
}

function adviceLines({ setUps, cheapest, fastest, enough }: Plan, flags: PlanFlags): string[] {
  const { deadline, budget } = flags;
  const choice = (title: string, limit: string | undefined, setUp?: SetUp): string =>
    `${title}${limit ? ` within ${limit}` : ''}: ${setUp ? setUpRow(setUp).join(', ') : 'none'}`;
  const time = deadline === undefined ? undefined : showDuration(deadline);
  const lines =
    setUps.length === 0
      ? ['Give --price for the time and cost on rented nodes.']
      : [
          'On rented nodes',
          ...alignRows(setUps.map(setUpRow)),
          choice('Cheapest', time, cheapest),
          choice('Fastest', budget === undefined ? undefined : `a budget of ${budget}`, fastest),
        ];
  const reason = time ? 'meets the deadline' : 'takes at most twice as long as the fastest';
  if (enough) lines.push(`One machine is enough: ${enough} ${reason}.`);
  else if (time) lines.push('This machine would miss the deadline.');
  return lines;
}

function planLines(result: Plan, flags: PlanFlags): string[] {
  const { reads, bytes, work, local } = result;
  return [
    `Work for about ${showNumber(Number(reads.toPrecision(3)))} reads in ${showNumber(Math.ceil(bytes / 1e6))} MB`,
    ...alignRows([
      ['start-up', showDuration(work.startUp)],
      ['serial', `${showDuration(work.reading)} reading, ${showDuration(work.storing)} storing`],
      ['parallel', `${showDuration(work.matching + work.calling)} of CPU`],
    ]),
    'On this machine',
    ...alignRows(
      local.map(({ threads, seconds }) => [pluralise(threads, 'thread'), showDuration(seconds)]),
    ),
    ...adviceLines(result, flags),
  ];
}

async function commandFor(index: string): Promise<PlanJob['command']> {
  const about = isFolder(index) ? await info(index) : {};
  return 'kind' in about && about.kind === 'genome' ? 'query' : 'count';
}

function jobOf(
  command: PlanJob['command'],
  index: string,
  files: string[],
  { mates, ...flags }: PlanFlags & Pick<PlanJob['options'], 'onProgress'>,
): PlanJob {
  const [reads, second = []] = [files, mates].map((list) => list?.map(parsePaths) ?? []);
  if (command === 'query') {
    if (reads.length < 1 || reads.length > 2)
      throw new BandseqError('BAD_USAGE', 'a query takes reads and mates; join lanes with commas');
    return { command, options: { ...flags, index, reads: reads[0], mates: reads[1] } };
  }
  if (mates && mates.length !== files.length)
    throw new BandseqError('BAD_USAGE', '--mates needs one argument for each argument of reads');
  const samples = reads.map((lanes, i) => ({
    name: flags.barcodes === undefined ? `${i + 1}` : undefined,
    reads: lanes,
    mates: second[i],
  }));
  return { command, options: { ...flags, library: index, samples } };
}

/** The flags of `query` or `count` that describe the job, which a plan takes too. */
function jobFlags(name: PlanJob['command']): readonly Option[] {
  const command = new Command();
  return (name === 'query' ? addQueryFlags(command) : addCountFlags(addSampleFlags(command)))
    .options;
}

export function addPlan(program: Command): void {
  const command = program
    .command('plan')
    .description('time a sample of a query or a count, and predict its time and cost')
    .argument('<index>', "a genome's index, or a guide library or its index")
    .argument('[reads...]', 'as for query or count')
    .option('--price <list>', 'the price of a node-hour, for each type of node', parseNumbers)
    .option('--cores <list>', 'the cores of each type (default: as --threads)', parseNumbers)
    .option('--node-start <time>', 'paid time before a node works (default: 60s)', parseDuration)
    .option('--max-nodes <n>', 'the most nodes to consider (default: 64)', parseNumber)
    .option('--deadline <time>', 'name the cheapest set-up within this, such as 2h', parseDuration)
    .option('--budget <amount>', 'name the fastest set-up within this', parseNumber)
    .option('--sample-seconds <n>', "each trial's length (default: 2 to 20)", parseNumber);
  for (const option of [...jobFlags('query'), ...jobFlags('count')]) command.addOption(option);
  addSharedFlagsAndExamples(
    command,
    ['interleaved', 'threads', 'memory', 'quiet', 'json'],
    'bandseq plan human.index r_1.fq.gz r_2.fq.gz --ploidy 2 --price 0.68 --cores 16 --deadline 2h',
    'bandseq plan library.csv day0.fq.gz day21.fq.gz',
  ).action(async (index: string, files: string[], flags: PlanFlags) => {
    const kind = await commandFor(index);
    const inapplicable = jobFlags(kind === 'query' ? 'count' : 'query').find(
      (option) => command.getOptionValueSource(option.attributeName()) === 'cli',
    );
    if (inapplicable) {
      const what = kind === 'query' ? "a genome's index" : "not a genome's index";
      throw new BandseqError(
        'BAD_USAGE',
        `${inapplicable.long} does not apply: ${index} is ${what}`,
      );
    }
    const result = await withProgress(flags, (onProgress) =>
      plan(jobOf(kind, index, files, { ...flags, onProgress }), flags),
    );
    // The plan is this command's result, so it goes to standard output and not to standard error.
    if (flags.json) printJson(result);
    else print(`${planLines(result, flags).join('\n')}\n`);
  });
}
