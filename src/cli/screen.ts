import type { Command } from 'commander';
import { screen, type ScreenOptions } from '../api.js';
import { addCountFlags } from './count.js';
import { addNormaliseFlags } from './enrich.js';
import { addSharedFlagsAndExamples, parsePaths, type SharedFlags } from './flags.js';
import { printSummary } from './messages.js';
import { withProgress } from './progress.js';
import { countLines, enrichLines } from './summaries.js';

export function addScreen(program: Command): void {
  const command = program
    .command('screen')
    .description('count two samples of a CRISPR screen, test the genes and write a table')
    .requiredOption('-u, --control <reads>', 'unsorted reads; join lanes with commas', parsePaths)
    .requiredOption('-s, --experiment <reads>', 'sorted reads, likewise', parsePaths)
    .requiredOption('-g, --library <library>', 'the guide library, or its index')
    .requiredOption('-o, --output <prefix>', 'write <prefix>_gene_enrichment_calculation.csv')
    .option('--db <file>', 'the results database (default: <prefix>.sqlite)');
  addCountFlags(command);
  addNormaliseFlags(command);
  addSharedFlagsAndExamples(
    command,
    ['threads', 'force', 'quiet', 'json'],
    'bandseq screen -u unsorted.fq.gz -s sorted_L1.fq.gz,sorted_L2.fq.gz -g brie.csv -o run1',
  ).action(async (flags: ScreenOptions & SharedFlags) => {
    const summary = await withProgress(flags, (onProgress) => screen({ ...flags, onProgress }));
    printSummary(flags, summary, [
      ...countLines(summary.count),
      ...enrichLines(summary.enrichment),
      `Wrote ${summary.table} and ${summary.db}`,
    ]);
  });
}
