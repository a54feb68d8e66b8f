import { type Command, Option } from 'commander';
import { BandseqError, count, type CountOptions, type CountSample, split } from '../api.js';
import {
  addGeneMapFlag,
  addLibraryFlags,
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
import { countLines } from './summaries.js';

interface CountFlags extends Omit<CountOptions, 'samples'>, SharedFlags {
  samples?: string[];
  mates?: string[];
}

/** The flags that say which files and reads belong to a sample. */
export function addSampleFlags(command: Command): Command {
  return command
    .option('--mates <files...>', 'the second files of pairs, one argument for each sample')
    .option('--sample-sheet <file>', 'count each sample of this table, in place of the reads')
    .option('--barcodes <table>', 'split the reads into samples by this table of barcodes')
    .option(
      '--barcode-reads <files>',
      "a file of barcodes for each lane, joined by commas (default: each read's start)",
      parsePaths,
    );
}

/** The flags that say how reads are matched to guides. */
export function addCountFlags(command: Command): Command {
  const offset = new Option(
    '--offset <list>',
    'where guides start in a read, from 0, such as 0,1 (default: found in each file)',
  );
  offset.attributeName = () => 'offsets';
  command
    .option(
      '--max-distance <n>',
      'the most edits between a read and its guide, 0 to 3 (default: 3)',
      parseNumber,
    )
    .addOption(offset.argParser((text) => parseList(text).map(parseNumber)))
    .option(
      '--flanks <before,after>',
      "the vector's bases on either side of the guide, such as CACCG,GTTT (default: learnt from each file)",
      (text) => text.split(',').map((flank) => flank.trim()),
    )
    .option(
      '--guide-mate <mate>',
      'the mate that holds the guide: 1, 2 or either (default: found in each file)',
    )
    .option(
      '--search <kind>',
      'exact equals trying every guide; lsh uses MinHash alone (default: exact)',
    );
  return addGeneMapFlag(addLibraryFlags(command));
}

/** Arguments that share a name are lanes of one sample. */
function groupSamples(reads: string[], { samples: names, mates }: CountFlags): CountSample[] {
  for (const [flag, list] of Object.entries({ '--samples': names, '--mates': mates })) {
    if (!list || list.length === reads.length) continue;
    const hint =
      "join a sample's lanes with commas, and give the second files of pairs with --mates";
    throw new BandseqError(
      'BAD_USAGE',
      `${flag} lists ${list.length}, but there are ${reads.length} arguments of reads; ${hint}`,
    );
  }
  const samples = new Map<string | number, { name?: string; reads: string[]; mates: string[] }>();
  for (const [i, files] of reads.entries()) {
    const sample = samples.get(names?.[i] ?? i) ?? { name: names?.[i], reads: [], mates: [] };
    samples.set(names?.[i] ?? i, sample);
    sample.reads.push(...parsePaths(files));
    if (mates) sample.mates.push(...parsePaths(mates[i]));
  }
  return [...samples.values()];
}

export function addCount(program: Command): void {
  const command = program
    .command('count')
    .description("count a CRISPR screen's reads by guide")
    .argument('<library>', 'a guide library (CSV, TSV, xlsx or FASTA), or its index')
    .argument('[reads...]', 'one argument for each sample; join its lanes with commas')
    .option(
      '--samples <names>',
      "the samples' names, joined by commas (default: the files' stems)",
      parseList,
    );
  addSharedFlagsAndExamples(
    addCountFlags(addSampleFlags(command)),
    ['interleaved', 'db', ...RUN_FLAGS, 'force', 'quiet', 'json'],
    'bandseq count library.csv day0.fq.gz day21_L1.fq.gz,day21_L2.fq.gz --samples day0,day21',
    'bandseq count library.csv --sample-sheet samples.csv',
    'bandseq count library.csv run.fq.gz --barcodes conditions.csv --barcode-reads run_I1.fq.gz',
  ).action(async (library: string, reads: string[], flags: CountFlags) => {
    if (reads.length === 0 && flags.sampleSheet === undefined)
      throw new BandseqError('BAD_USAGE', 'give a file of reads, or --sample-sheet');
    const samples = groupSamples(reads, flags);
    if (flags.split)
      return printSplitState(
        flags,
        await split({ command: 'count', options: { ...flags, library, samples } }),
      );
    const summary = await withProgress(flags, (onProgress) =>
      count({ ...flags, library, samples, onProgress, onNotice: printProblem }),
    );
    printSummary(flags, summary, countLines(summary));
  });
}
