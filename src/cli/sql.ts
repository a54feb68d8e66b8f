import type { Command } from 'commander';
import { sql, type SqlOutputOptions } from '../api.js';
import { STDOUT } from '../system/stdout.js';
import { addSharedFlagsAndExamples } from './flags.js';

export function addSql(program: Command): void {
  const command = program
    .command('sql')
    .description('run a read-only query on the results; bandseq info lists the views')
    .argument('<query>', 'one SELECT statement')
    .option(
      '--format <format>',
      'table, csv, tsv or json (default: by the extension of -o, or else table)',
    )
    .option('--json', 'the same as --format json')
    .option('-o, --output <file>', 'write here (default: standard output)');
  addSharedFlagsAndExamples(
    command,
    ['db'],
    'bandseq sql "SELECT * FROM variants WHERE filter = \'PASS\'" --format csv',
  ).action(async (query: string, flags: Partial<SqlOutputOptions> & { json?: boolean }) => {
    // JavaScript signal handlers cannot run while SQLite works. Without them, the signal's default
    // action ends the process, so Ctrl-C can stop a slow query.
    for (const signal of ['SIGINT', 'SIGTERM']) process.removeAllListeners(signal);
    await sql({ output: STDOUT, format: flags.json ? 'json' : undefined, ...flags, query });
  });
}
