import type { Command } from 'commander';
import { annotate, type AnnotateOptions } from '../api.js';
import { showNumber } from '../system/numbers.js';
import { addSharedFlagsAndExamples, parseList, type SharedFlags } from './flags.js';
import { printSummary } from './messages.js';

export function addAnnotate(program: Command): void {
  const command = program
    .command('annotate')
    .description('give genes and protein changes to samples that are already stored')
    .argument('<annotation>', "the reference's genes: GenBank, GFF3 or GTF, plain or gzipped")
    .option(
      '--sample <names>',
      'only these samples, joined by commas (default: all that the file fits)',
      parseList,
    );
  addSharedFlagsAndExamples(
    command,
    ['db', 'quiet', 'json'],
    'bandseq annotate reference.gbk',
  ).action(async (annotation: string, flags: AnnotateOptions & SharedFlags) => {
    const summary = await annotate({ ...flags, annotation });
    printSummary(
      flags,
      summary,
      summary.samples.map(
        ({ sample, features }) => `Annotated ${sample} with ${showNumber(features)} features`,
      ),
    );
  });
}
