import type { Command } from 'commander';
import { demo, type DemoOptions, sql } from '../api.js';
import { print, STDOUT } from '../system/stdout.js';
import { addSharedFlagsAndExamples, type SharedFlags } from './flags.js';
import { printSummary } from './messages.js';
import { countLines, queryLines, reportLines } from './summaries.js';

const VARIANTS_SQL = 'SELECT pos, ref, alt, gene, effect, aa_change FROM effects';

const TOP_GENES_SQL = 'SELECT gene, lfc, neg_fdr FROM gene_tests ORDER BY neg_rank LIMIT 7';

async function printQueryAndRows(db: string, query: string): Promise<void> {
  print(`\n$ bandseq sql "${query}" --db ${db}\n`);
  await sql({ db, query, output: STDOUT });
}

export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .description('simulate a mutant, a screen and a network, run them, and write a report')
    .option('-o, --output <folder>', 'where its files go (default: bandseq-demo)');
  addSharedFlagsAndExamples(command, ['threads', 'quiet', 'json'], 'bandseq demo').action(
    async (flags: DemoOptions & SharedFlags) => {
      const summary = await demo(flags);
      const { folder, db, genome, screen, network, report } = summary;
      printSummary(flags, summary, [
        `Simulated a genome and a mutant's reads in ${folder}`,
        ...queryLines(genome),
        `Found ${genome.found} of the ${genome.planted} planted mutations`,
        `Simulated a screen in which ${screen.essential.join(', ')} drop out`,
        ...countLines(screen),
        `Simulated a gene network, and found ${network.found} of its ${network.planted} edges`,
        ...reportLines(report),
      ]);
      if (!flags.json)
        for (const query of [VARIANTS_SQL, TOP_GENES_SQL]) await printQueryAndRows(db, query);
    },
  );
}
