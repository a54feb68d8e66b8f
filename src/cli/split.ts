// What a command with --split prints, and what merge prints after it.
import type { SplitState } from '../api.js';
import { print } from '../system/stdout.js';
import type { SharedFlags } from './flags.js';
import { printSummary } from './messages.js';
import { countLines, networkLines, queryLines } from './summaries.js';

function storedLines(state: Extract<SplitState, { summary: unknown }>): string[] {
  if (state.command === 'query') return queryLines(state.summary);
  return state.command === 'count' ? countLines(state.summary) : networkLines(state.summary);
}

/** The number of tasks goes to standard output, for a script to pass to its scheduler. */
export function printSplitState(flags: SharedFlags, state: SplitState): void {
  if (!flags.json) print(`${state.tasks}\n`);
  if ('stage' in state)
    return printSummary(flags, state, [
      `The ${state.stage} stage waits: run bandseq task for 1 to ${state.tasks}, then bandseq merge`,
    ]);
  printSummary(flags, { tasks: 0, ...state.summary }, storedLines(state));
}
