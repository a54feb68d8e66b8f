#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { BandseqError, version } from '../api.js';
import { addBreakpoints } from './breakpoints.js';
import { addConfig } from './config.js';
import { addCount } from './count.js';
import { addDemo } from './demo.js';
import { addEnrich } from './enrich.js';
import { addExport } from './export.js';
import { addIndex } from './index.js';
import { addInfo } from './info.js';
import { addNetwork } from './network.js';
import { addPlan } from './plan.js';
import { addQuery } from './query.js';
import { addReport } from './report.js';
import { addScreen } from './screen.js';
import { addSql } from './sql.js';
import { addTasks } from './tasks.js';
import { addVerify } from './verify.js';

const EXIT_FAILED = 1;
const EXIT_USAGE = 2;

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
  const isOurs = error instanceof BandseqError;
  const message = isOurs
    ? error.message
    : `unexpected ${String(error)}; this may be a bug in bandseq ${version}, so run again with BANDSEQ_DEBUG=1 and report what it prints`;
  process.stderr.write(`bandseq: ${message.replace(/\p{Cc}+/gu, ' ')}\n`);
  if (process.env.BANDSEQ_DEBUG) console.error(error);
  return isOurs && error.code === 'BAD_USAGE' ? EXIT_USAGE : EXIT_FAILED;
}

// A reader that has seen enough, such as head, closes the pipe: that is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.stderr.write(`bandseq: standard output: ${error.message}\n`);
  process.exit(error.code === 'EPIPE' ? process.exitCode : EXIT_FAILED);
});
// Messages that nobody can read are no reason to lose a run.
process.stderr.on('error', () => undefined);
process.on('uncaughtException', (error) => process.exit(exitCodeOf(error)));
// Leaving through exit() removes scratch folders and rolls an open transaction back.
process.on('SIGINT', () => process.exit(130));
process.on('SIGTERM', () => process.exit(143));

const program = new Command('bandseq')
  .description(
    'Index a reference once, query it with sample after sample, and explore the results in SQL.',
  )
  .version(version)
  .showHelpAfterError('(add --help for usage)')
  .addHelpText('after', '\nExample:\n  bandseq demo')
  .exitOverride();
for (const add of [
  addIndex,
  addQuery,
  addCount,
  addEnrich,
  addScreen,
  addBreakpoints,
  addNetwork,
  addSql,
  addExport,
  addReport,
  addInfo,
  addVerify,
  addTasks,
  addPlan,
  addDemo,
])
  add(program);
addConfig(program);

try {
  await program.parseAsync();
} catch (error) {
  // An input that is still open, such as a pipe, must not keep a failed run alive.
  process.exit(exitCodeOf(error));
}
