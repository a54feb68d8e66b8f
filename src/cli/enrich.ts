import type { Command } from 'commander';
import { type DesignOptions, enrich, type EnrichOptions } from '../api.js';
import { addGeneMapFlag, addSharedFlagsAndExamples, parseList, type SharedFlags } from './flags.js';
import { printSummary } from './messages.js';
import { designLines, enrichLines } from './summaries.js';

/** Names joined by commas; a repeated flag adds to them. */
function parseNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...parseList(text)];
}

export function addNormaliseFlags(command: Command): void {
  command
    .option(
      '--null <guides>',
      'judge genes against the library, or against the controls (default: library)',
    )
    .option(
      '--normalise <method>',
      'scale samples by median, control or total (default: median, or control with --control-guides or --null controls)',
    )
    .option('--control-guides <file>', 'scale by these guides: an id or a gene on each line');
}

export function addEnrich(program: Command): void {
  const command = program
    .command('enrich')
    .description('test each gene of a CRISPR screen for depletion and enrichment')
    .option('--control <samples>', 'the baseline; join replicates with commas', parseNames)
    .option('--treatment <samples>', 'the samples to compare with it', parseNames)
    .option('--paired', 'compare each control replicate with the treatment replicate in its place')
    .option(
      '--design <table>',
      "in place of those: MAGeCK's design matrix, for each gene's effect in each condition",
    )
    .option('--counts <table>', 'a MAGeCK count table (default: the stored samples)')
    .option(
      '--comparison <name>',
      'the name to store results under (default: <treatment>_vs_<control>, or the design file)',
    );
  addNormaliseFlags(addGeneMapFlag(command));
  addSharedFlagsAndExamples(
    command,
    ['db', 'force', 'quiet', 'json'],
    'bandseq enrich --control plasmid --treatment day21a,day21b --comparison dropout',
    'bandseq enrich --counts screen.count.txt --control dmso --treatment drug',
    'bandseq enrich --counts screen.count.txt --design design.tsv',
  ).action(async (flags: (EnrichOptions | DesignOptions) & SharedFlags) => {
    if ('design' in flags) {
      const summary = await enrich(flags);
      return printSummary(flags, summary, designLines(summary));
    }
    const summary = await enrich(flags);
    printSummary(flags, summary, enrichLines(summary));
  });
}
