import type { Command } from 'commander';
import { query, type QueryOptions, type QuerySummary } from '../api.js';
import { finish, parseNumber, parsePaths, type SharedFlags } from './flags.js';
import { count, labelled, percent, summarise } from './messages.js';
import { withProgress } from './progress.js';

export function queryLines({
  sample,
  reads,
  matched,
  meanDepth,
  covered,
  variants,
  breakpoints,
}: QuerySummary): string[] {
  return [
    `Stored sample ${sample}`,
    ...labelled([
      ['reads', reads],
      ['mapped', `${count(matched)} (${percent(matched / reads)})`],
      ['mean depth', meanDepth.toFixed(1)],
      ['covered', percent(covered)],
      ['variants', variants],
      ['breakpoints', breakpoints],
    ]),
  ];
}

export function addQuery(program: Command): void {
  const command = program
    .command('query')
    .description("map a sample's reads, and store its consensus and variants")
    .argument('<index>', 'the folder that bandseq index wrote')
    .argument(
      '<reads>',
      'FASTQ, FASTA or one read a line, plain or gzipped; - is standard input; join lanes with commas',
      parsePaths,
    )
    .argument('[mates]', 'the second file of each lane', parsePaths)
    .option('--sample <name>', "the name to store results under (default: the first file's stem)")
    .option(
      '--ties <rule>',
      'a read with tied places votes at one of them, or at all (default: one)',
    )
    .option('--keep-matches', "store each read's matches")
    .option('--min-depth <n>', 'votes that a position needs for a base (default: 2)', parseNumber)
    .option(
      '--min-quality <n>',
      'the quality that a variant needs to pass (default: 20)',
      parseNumber,
    )
    .option(
      '--min-fraction <share>',
      'also report minor alleles with this share of the votes, such as 0.05',
      parseNumber,
    );
  finish(
    command,
    ['interleaved', 'db', 'threads', 'force', 'quiet', 'json'],
    'bandseq query ecoli.index reads_1.fq.gz reads_2.fq.gz --sample clone7',
    'bandseq query ecoli.index L1_1.fq.gz,L2_1.fq.gz L1_2.fq.gz,L2_2.fq.gz --sample clone8',
  ).action(
    async (
      index: string,
      reads: string[],
      mates: string[] | undefined,
      flags: QueryOptions & SharedFlags,
    ) => {
      const summary = await withProgress(flags, (onProgress) =>
        query({ ...flags, index, reads, mates, onProgress }),
      );
      summarise(flags, summary, queryLines(summary));
    },
  );
}
