import type { Command } from 'commander';
import { type ExportOptions, exportResults } from '../api.js';
import { finish } from './flags.js';

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('write stored results in a standard format')
    .argument('<kind>', 'vcf or fasta')
    .option('--sample <name>', 'needed when more than one sample fits')
    .option(
      '-o, --output <file>',
      'write here, gzipped if it ends in .gz (default: standard output)',
    );
  finish(command, ['db'], 'bandseq export vcf --sample clone7 -o clone7.vcf').action(
    (kind: ExportOptions['kind'], flags: Partial<ExportOptions>) =>
      exportResults({ output: process.stdout, ...flags, kind }),
  );
}
