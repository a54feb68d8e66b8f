import type { Command } from 'commander';
import { BandseqError, verify } from '../api.js';
import { print } from '../system/stdout.js';
import { addSharedFlagsAndExamples, type SharedFlags } from './flags.js';
import { printProblem, printJson } from './messages.js';

/**
 * Reports a file that is too damaged to open as one more problem, so that --json always prints a
 * result.
 */
function failedVerification(error: unknown): { kind: null; ok: false; problems: string[] } {
  if (error instanceof BandseqError && ['BAD_INDEX', 'BAD_DATABASE'].includes(error.code))
    return { kind: null, ok: false, problems: [error.commandLineMessage] };
  throw error;
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('read all of an index or a results database, and name any damage')
    .argument('<path>', 'the index folder or the database file');
  addSharedFlagsAndExamples(command, ['json'], 'bandseq verify bandseq.sqlite').action(
    async (path: string, flags: SharedFlags) => {
      const verification = await (flags.json
        ? verify(path).catch(failedVerification)
        : verify(path));
      if (!verification.ok) process.exitCode = 1;
      if (flags.json) printJson(verification);
      else if (verification.ok) print(`${path}: ok\n`);
      else for (const problem of verification.problems) printProblem(`${path}: ${problem}`);
    },
  );
}
