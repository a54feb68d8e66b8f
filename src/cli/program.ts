import { Command, CommanderError } from 'commander';
import { BandseqError, version } from '../api.js';
import { ClosedPipe, print } from '../system/stdout.js';
import { tuneV8 } from './v8-flags.js';
import { printProblem, printToStderr } from './messages.js';

type AddCommand = (program: Command) => void;

/** In the order of the help. A run loads only its own command. */
const COMMANDS: Record<string, () => Promise<AddCommand>> = {
  index: async () => (await import('./index.js')).addIndex,
  query: async () => (await import('./query.js')).addQuery,
  annotate: async () => (await import('./annotate.js')).addAnnotate,
  count: async () => (await import('./count.js')).addCount,
  enrich: async () => (await import('./enrich.js')).addEnrich,
  screen: async () => (await import('./screen.js')).addScreen,
  breakpoints: async () => (await import('./breakpoints.js')).addBreakpoints,
  network: async () => (await import('./network.js')).addNetwork,
  sql: async () => (await import('./sql.js')).addSql,
  export: async () => (await import('./export.js')).addExport,
  report: async () => (await import('./report.js')).addReport,
  info: async () => (await import('./info.js')).addInfo,
  verify: async () => (await import('./verify.js')).addVerify,
  task: async () => (await import('./task.js')).addTask,
  merge: async () => (await import('./merge.js')).addMerge,
  plan: async () => (await import('./plan.js')).addPlan,
  demo: async () => (await import('./demo.js')).addDemo,
};

const EXIT_FAILED = 1;
const EXIT_USAGE = 2;

/** Prints the error, unless commander already has, and returns the exit code. */
function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
  if (error instanceof ClosedPipe) return Number(process.exitCode ?? 0);
  const isExpected = error instanceof BandseqError;
  const message = isExpected
    ? error.commandLineMessage
    : `unexpected ${String(error)}; this may be a bug in bandseq ${version}, so run again with BANDSEQ_DEBUG=1 and report what it prints`;
  printProblem(message);
  if (process.env.BANDSEQ_DEBUG) console.error(error);
  return isExpected && error.code === 'BAD_USAGE' ? EXIT_USAGE : EXIT_FAILED;
}

function handleProcessEvents(): void {
  process.on('uncaughtException', (error) => process.exit(reportFailure(error)));
  // Leaving through exit() removes scratch folders and rolls an open transaction back.
  process.on('SIGINT', () => process.exit(130));
  process.on('SIGTERM', () => process.exit(143));
}

async function buildProgram(args: string[]): Promise<Command> {
  const program = new Command('bandseq')
    .description(
      'Index a reference once, query it with sample after sample, and explore the results in SQL.',
    )
    .version(version)
    .showHelpAfterError('(add --help for usage)')
    .addHelpText('after', '\nExample:\n  bandseq demo')
    .configureOutput({ writeOut: print, writeErr: printToStderr })
    .exitOverride();
  // A config file may have sections for other commands, and those are checked too.
  const hasConfig = args.some((arg) => arg.startsWith('--config'));
  const names =
    Object.hasOwn(COMMANDS, args[0] ?? '') && !hasConfig ? [args[0]] : Object.keys(COMMANDS);
  for (const name of names) (await COMMANDS[name]())(program);
  for (const command of program.commands)
    command.option('--config <file>', 'take flags from a YAML or JSON file; those given here win');
  if (hasConfig) (await import('./config.js')).useConfig(program);
  program.hook('preAction', (_, command) => {
    const memory = command.getOptionValue('memory') as number | undefined;
    if (command.options.some(({ long }) => long === '--threads'))
      tuneV8(hasConfig || memory !== undefined, memory);
  });
  return program;
}

export async function runProgram(args: string[]): Promise<void> {
  handleProcessEvents();
  try {
    await (await buildProgram(args)).parseAsync(args, { from: 'user' });
  } catch (error) {
    // An input that is still open, such as a pipe, must not keep a failed run alive.
    process.exit(reportFailure(error));
  }
}
