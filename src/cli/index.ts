import type { Command } from 'commander';
import { buildIndex, type IndexOptions } from '../api.js';
import {
  addLibraryFlags,
  addSharedFlagsAndExamples,
  parseNumber,
  type SharedFlags,
} from './flags.js';
import { indexLines } from './info.js';
import { printSummary } from './messages.js';

export function addIndex(program: Command): void {
  const command = program
    .command('index')
    .description('index a reference genome or a guide library')
    .argument(
      '<reference>',
      'a genome (FASTA, GenBank) or guides (CSV, TSV, xlsx, FASTA), plain or gzipped',
    )
    .requiredOption('-o, --output <index>', 'the folder to write')
    .option('--window <n>', "bases in a window (default: by the genome's length)", parseNumber)
    .option(
      '-k, --k <n>',
      "bases in a shingle, up to 16 (default: by the genome's length)",
      parseNumber,
    )
    .option('--bands <n>', 'bands for each window (default: 2; for guides 8)', parseNumber)
    .option(
      '--rows <n>',
      'MinHash values in a band (default: 2 when relative; for guides 10)',
      parseNumber,
    )
    .option('--shards <n>', "LevelDB folders (default: by the genome's length)", parseNumber)
    .option('--embedding <kind>', 'relative or absolute (default: relative; for guides absolute)');
  addSharedFlagsAndExamples(
    addLibraryFlags(command),
    ['memory', 'force', 'quiet', 'json'],
    'bandseq index ecoli.fa.gz -o ecoli.index',
  ).action(async (input: string, flags: IndexOptions & SharedFlags) => {
    const index = await buildIndex({ ...flags, input });
    printSummary(flags, index, [`Wrote ${flags.output}`, ...indexLines(index)]);
  });
}
