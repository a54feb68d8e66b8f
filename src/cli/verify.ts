import type { Command } from 'commander';
import { BandseqError, verify } from '../api.js';
import { print } from '../system/stdout.js';
import { finish, type SharedFlags } from './flags.js';
import { complain, printJson } from './messages.js';

/** What is too damaged to open is one more finding, so that --json always gives a verdict. */
function unopened(error: unknown): { kind: null; ok: false; problems: string[] } {
  if (error instanceof BandseqError && ['BAD_INDEX', 'BAD_DATABASE'].includes(error.code))
    return { kind: null, ok: false, problems: [error.commandLineMessage] };
  throw error;
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('read all of an index or a results database, and name any damage')
    .argument('<path>', 'the index folder or the database file');
  finish(command, ['json'], 'bandseq verify bandseq.sqlite').action(
    async (path: string, flags: SharedFlags) => {
      const found = await (flags.json ? verify(path).catch(unopened) : verify(path));
      if (!found.ok) process.exitCode = 1;
      if (flags.json) printJson(found);
      else if (found.ok) print(`${path}: ok\n`);
      else for (const problem of found.problems) complain(`${path}: ${problem}`);
    },
  );
}
