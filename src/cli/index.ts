import type { Command } from 'commander';
import { buildIndex, type IndexOptions } from '../api.js';
import {
  addLibraryFlags,
  addSharedFlagsAndExamples,
  parseList,
  parseNumber,
  type SharedFlags,
} from './flags.js';
import { indexLines } from './info.js';
import { printSummary } from './messages.js';
import { withProgress } from './progress.js';

export function addIndex(program: Command): void {
  const command = program
    .command('index')
    .description('index a reference genome or a guide library')
    .argument(
      '<reference...>',
      'a genome in one file or several (FASTA, GenBank, GFF3), or guides (CSV, TSV, xlsx, FASTA), plain or gzipped',
    )
    .requiredOption('-o, --output <index>', 'the folder to write')
    .option(
      '--circular <names>',
      'contigs that are circular, joined by commas; * matches any text',
      parseList,
    )
    .option('--annotation <gff3>', "the genome's genes: GFF3, GTF or GenBank, plain or gzipped")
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
    ['threads', 'memory', 'force', 'quiet', 'json'],
    'bandseq index ecoli.fa.gz -o ecoli.index',
    'bandseq index genome.fa --annotation genes.gff3 -o genome.index',
    "bandseq index chromosome.gbk plasmids.fa --circular 'p*' -o strain.index",
  ).action(async (input: string[], flags: IndexOptions & SharedFlags) => {
    const index = await withProgress(flags, (onProgress) =>
      buildIndex({ ...flags, input, onProgress }),
    );
    printSummary(flags, index, [`Wrote ${flags.output}`, ...indexLines(index)]);
  });
}
