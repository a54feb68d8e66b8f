import type { Command } from 'commander';
import { type ExportOptions, exportResults } from '../api.js';
import { finish } from './flags.js';

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('write stored results in a standard format')
    .argument('<kind>', 'vcf, fasta, counts or genes')
    .option(
      '--sample <name>',
      'needed when more than one sample fits; counts takes a,b (default: all)',
    )
    .option('--comparison <name>', 'for genes: needed when there is more than one')
    .option('--mageck', "for genes: write the columns of MAGeCK's gene_summary")
    .option(
      '-o, --output <file>',
      'write here, gzipped if it ends in .gz; a table is TSV, or CSV if named .csv (default: standard output)',
    );
  finish(
    command,
    ['db'],
    'bandseq export vcf --sample clone7 -o clone7.vcf',
    'bandseq export genes --comparison dropout -o genes.csv',
  ).action((kind: ExportOptions['kind'], flags: Partial<ExportOptions>) =>
    exportResults({ output: process.stdout, ...flags, kind }),
  );
}
