import type { Command } from 'commander';
import { runTask, type TaskOptions } from '../api.js';
import { addSharedFlagsAndExamples, parseNumber, type SharedFlags } from './flags.js';
import { printSummary } from './messages.js';

export function addTask(program: Command): void {
  const command = program
    .command('task')
    .description('run one task of a job that was given --split')
    .argument('<work-dir>', "the job's --work-dir")
    .argument('<number>', 'the task, from 1', parseNumber);
  addSharedFlagsAndExamples(
    command,
    ['memory', 'taskTimeout', 'quiet', 'json'],
    'bandseq task work "$SLURM_ARRAY_TASK_ID"',
  ).action(async (workDir: string, number: number, flags: TaskOptions & SharedFlags) => {
    const done = await runTask({ ...flags, workDir, task: number });
    printSummary(flags, done, [
      `Task ${number} of the ${done.stage} stage ran ${done.chunks} chunks`,
    ]);
  });
}
