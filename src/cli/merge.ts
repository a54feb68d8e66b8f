import type { Command } from 'commander';
import { merge } from '../api.js';
import { addSharedFlagsAndExamples, type SharedFlags } from './flags.js';
import { printSplitState } from './split.js';

export function addMerge(program: Command): void {
  const command = program
    .command('merge')
    .description(
      'go on with a split job: print how many tasks wait, or store the results and print 0',
    )
    .argument('<work-dir>', "the job's --work-dir");
  addSharedFlagsAndExamples(command, ['quiet', 'json'], 'bandseq merge work').action(
    async (workDir: string, flags: SharedFlags) => printSplitState(flags, await merge(workDir)),
  );
}
