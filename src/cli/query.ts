import { type Command, Option } from 'commander';
import { BandseqError, query, type QueryOptions, split } from '../api.js';
import {
  addSharedFlagsAndExamples,
  parseList,
  parseNumber,
  parsePaths,
  RUN_FLAGS,
  type SharedFlags,
} from './flags.js';
import { printProblem, printSummary } from './messages.js';
import { withProgress } from './progress.js';
import { printSplitState } from './split.js';
import { queryLines } from './summaries.js';

type QueryFlags = QueryOptions & SharedFlags & { sampleSheet?: string; readGroup?: string[] };

/** A flag that may be given again, for more values. */
function repeatable(flags: string, help: string, parse: (text: string) => string[]): Option {
  return new Option(flags, help).argParser((text, earlier: string[] = []) => [
    ...earlier,
    ...parse(text),
  ]);
}

/**
 * The flags that say how reads are mapped and called. A flag added here needs nothing else in this
 * folder: it reaches `query` under its camel-case name, and `plan`, --split and --config take it.
 * Call its value `<file>` or `<bed>` if it is a path, so that a config file's folder applies to it.
 */
export function addQueryFlags(command: Command): Command {
  return command
    .option('--ploidy <n>', '1, or 2 for genotypes (default: 1)', parseNumber)
    .option('--targets <file>', 'call only within this BED file or interval list')
    .addOption(
      repeatable(
        '--ignore-contigs <names>',
        'do not call these, joined by commas; * is any text',
        parseList,
      ),
    )
    .option('--primers <bed>', "an amplicon scheme's primers, whose bases do not vote")
    .option('--no-primers', 'never take the reads for amplicons')
    .option(
      '--min-depth <n>',
      'votes that a position needs for a base (default: 2; for amplicons, 5 to 20)',
      parseNumber,
    )
    .option(
      '--min-quality <n>',
      'the quality that a variant needs to pass (default: 20)',
      parseNumber,
    )
    .option(
      '--min-agreement <share>',
      'the share of the votes that a haploid call needs (default: 0.8)',
      parseNumber,
    )
    .option(
      '--min-mapq <n>',
      'the mapping quality that a read needs to decide a call (default: 10; with --ties all, 0)',
      parseNumber,
    )
    .option(
      '--min-base-quality <n>',
      'the quality that a base needs to vote (default: 6)',
      parseNumber,
    )
    .option('--iupac', 'give a mixed haploid position an IUPAC code, and not N')
    .option(
      '--min-fraction <share>',
      'also report minor alleles with this share of the votes, such as 0.05',
      parseNumber,
    )
    .option('--read-type <type>', 'short, long or assembly (default: the data decides)')
    .option(
      '--ties <rule>',
      'a read with tied places votes at one of them, or at all (default: one)',
    )
    .option(
      '--duplicates <rule>',
      'auto, mark or keep (default: auto with --bam or --ploidy 2, else keep)',
    )
    .option('--recalibrate', 'learn the real base qualities from the reads')
    .addOption(
      repeatable(
        '--known-sites <file>',
        'a VCF of sites to leave out when recalibrating; turns that on',
        parsePaths,
      ),
    )
    .addOption(
      repeatable('--known-indels <file>', 'a VCF of indels to realign reads to', parsePaths),
    )
    .option('--keep-matches', "store each read's matches")
    .option(
      '--bam <file>',
      'also write sorted, indexed alignments (.bam or .sam); with a sheet, a folder',
    );
}

async function runSheet(index: string, sampleSheet: string, flags: QueryFlags): Promise<void> {
  const samples = await withProgress(flags, (onProgress) =>
    query({ ...flags, index, sampleSheet, onProgress, onNotice: printProblem }),
  );
  const warnings = samples.flatMap(({ sample, warnings }) =>
    warnings.map((warning) => `sample ${sample}: ${warning}`),
  );
  printSummary(flags, { samples, warnings }, samples.flatMap(queryLines));
}

async function runQuery(
  index: string,
  reads: string[] | undefined,
  mates: string[] | undefined,
  flags: QueryFlags,
): Promise<void> {
  const { sampleSheet, readGroup: readGroups, ...options } = flags;
  if (
    sampleSheet !== undefined &&
    (reads || readGroups || flags.sample !== undefined || flags.split)
  ) {
    throw new BandseqError(
      'BAD_USAGE',
      '--sample-sheet takes the place of the reads, --sample and --read-group, and cannot be split',
    );
  }
  if (sampleSheet !== undefined) return runSheet(index, sampleSheet, flags);
  if (!reads) throw new BandseqError('BAD_USAGE', 'give a file of reads, or --sample-sheet');
  if (flags.split)
    return printSplitState(
      flags,
      await split({ command: 'query', options: { ...options, index, reads, mates, readGroups } }),
    );
  const summary = await withProgress(flags, (onProgress) =>
    query({ ...options, index, reads, mates, readGroups, onProgress }),
  );
  printSummary(flags, summary, queryLines(summary));
}

export function addQuery(program: Command): void {
  const command = program
    .command('query')
    .description("map a sample's reads, and store its consensus, variants and breakpoints")
    .argument('<index>', 'the folder that bandseq index wrote')
    .argument(
      '[reads]',
      'FASTQ, FASTA, SAM, BAM or one read a line; - is standard input; join lanes with commas',
      parsePaths,
    )
    .argument('[mates]', 'the second file of each lane', parsePaths)
    .option('--sample <name>', "the name to store results under (default: the first file's stem)")
    .option('--sample-sheet <file>', 'run each sample of this table, in place of the reads');
  addQueryFlags(command).addOption(
    repeatable(
      '--read-group <fields>',
      'such as ID:run1,LB:lib1; once, or once for each lane',
      (text) => [text],
    ),
  );
  addSharedFlagsAndExamples(
    command,
    ['interleaved', 'db', ...RUN_FLAGS, 'force', 'quiet', 'json'],
    'bandseq query ecoli.index reads_1.fq.gz reads_2.fq.gz --sample clone7',
    'bandseq query ecoli.index L1_1.fq.gz,L2_1.fq.gz L1_2.fq.gz,L2_2.fq.gz --sample clone8',
    'bandseq query human.index --sample-sheet samples.csv --ploidy 2 --targets exome.bed',
  ).action(runQuery);
}
