import type { Command } from 'commander';
import { report, type ReportOptions } from '../api.js';
import { addSharedFlagsAndExamples, type SharedFlags } from './flags.js';
import { printSummary } from './messages.js';
import { reportLines } from './summaries.js';

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('write the results as one HTML file that needs no network')
    .option('-o, --output <file>', 'write here (default: bandseq-report.html)');
  addSharedFlagsAndExamples(
    command,
    ['db', 'quiet', 'json'],
    'bandseq report -o report.html',
  ).action(async (flags: ReportOptions & SharedFlags) => {
    const summary = await report(flags);
    printSummary(flags, summary, reportLines(summary));
  });
}
