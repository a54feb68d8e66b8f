import type { Command } from 'commander';
import { merge, runTask, type SplitState, type TaskOptions } from '../api.js';
import { print } from '../system/stdout.js';
import { countLines } from './count.js';
import { finish, parseNumber, type SharedFlags } from './flags.js';
import { summarise } from './messages.js';
import { networkLines } from './network.js';
import { queryLines } from './query.js';

function storedLines(state: Extract<SplitState, { summary: unknown }>): string[] {
  if (state.command === 'query') return queryLines(state.summary);
  return state.command === 'count' ? countLines(state.summary) : networkLines(state.summary);
}

/** The number of tasks goes to standard output, for a script to pass to its scheduler. */
export function reportSplit(flags: SharedFlags, state: SplitState): void {
  if (!flags.json) print(`${state.tasks}\n`);
  if ('stage' in state)
    return summarise(flags, state, [
      `The ${state.stage} stage waits: run bandseq task for 1 to ${state.tasks}, then bandseq merge`,
    ]);
  summarise(flags, { tasks: 0, ...state.summary }, storedLines(state));
}

export function addTask(program: Command): void {
  const task = program
    .command('task')
    .description('run one task of a job that was given --split')
    .argument('<work-dir>', "the job's --work-dir")
    .argument('<number>', 'the task, from 1', parseNumber);
  finish(
    task,
    ['memory', 'taskTimeout', 'quiet', 'json'],
    'bandseq task work "$SLURM_ARRAY_TASK_ID"',
  ).action(async (workDir: string, number: number, flags: TaskOptions & SharedFlags) => {
    const done = await runTask({ ...flags, workDir, task: number });
    summarise(flags, done, [`Task ${number} of the ${done.stage} stage ran ${done.chunks} chunks`]);
  });
}

export function addMerge(program: Command): void {
  const command = program
    .command('merge')
    .description(
      'go on with a split job: print how many tasks wait, or store the results and print 0',
    )
    .argument('<work-dir>', "the job's --work-dir");
  finish(command, ['quiet', 'json'], 'bandseq merge work').action(
    async (workDir: string, flags: SharedFlags) => reportSplit(flags, await merge(workDir)),
  );
}
