import type { Command } from 'commander';
import { type ExportOptions, exportResults } from '../api.js';
import { STDOUT } from '../system/stdout.js';
import { addSharedFlagsAndExamples, parseNumber } from './flags.js';

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('write stored results in a standard format')
    .argument(
      '<kind>',
      'vcf, fasta, alignment (core SNPs), distances, coverage, breakpoints, counts, genes, guides, qc (for MultiQC), edges or vertices',
    )
    .option(
      '--sample <names>',
      'needed when more than one sample fits; vcf, alignment, distances, counts and qc take a,b and by default all',
    )
    .option('--full', 'for alignment: every position of the reference, as Gubbins takes it')
    .option(
      '--mask <bed>',
      'for alignment and distances: leave these regions out; with --full they are N',
    )
    .option(
      '--assembly <file>',
      'for breakpoints: write its contigs cut at them, as FASTA or to a .bed',
    )
    .option('--min-weight <n>', 'for edges and vertices: leave out weaker edges', parseNumber)
    .option('--comparison <name>', 'for genes and guides: needed when there is more than one')
    .option(
      '--mageck',
      "for genes and guides: write the columns of MAGeCK's gene_summary or sgrna_summary",
    )
    .option(
      '-o, --output <file>',
      'write here, gzipped if it ends in .gz; a table is TSV, or CSV if named .csv; breakpoints are BED, or .csv, .tsv or .parquet; a network is CSV, or .tsv (default: standard output)',
    );
  addSharedFlagsAndExamples(
    command,
    ['db'],
    'bandseq export vcf --sample clone7 -o clone7.vcf',
    'bandseq export distances --sample clone7,clone8,clone9 -o distances.csv',
    'bandseq export alignment --full --mask phages.bed -o full.aln',
    'bandseq export breakpoints --assembly draft.fa -o cut.fa',
    'bandseq export qc -o bandseq_mqc.json',
    'bandseq export genes --comparison dropout -o genes.csv',
  ).action((kind: ExportOptions['kind'], flags: Partial<ExportOptions>) =>
    exportResults({ output: STDOUT, ...flags, kind }),
  );
}
