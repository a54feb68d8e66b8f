import type { Command } from 'commander';
import { breakpoints, type BreakpointsOptions, type BreakpointsSummary } from '../api.js';
import { showNumber } from '../system/numbers.js';
import { addSharedFlagsAndExamples, parseNumber, type SharedFlags } from './flags.js';
import { alignRows, printSummary } from './messages.js';
import { withProgress } from './progress.js';

type Flags = BreakpointsOptions & SharedFlags;

const NUMBER_FLAGS = [
  ['--min-molecule-size <n>', 'drop shorter molecules (default: 2000 for barcoded reads, else 1)'],
  ['--depth-cutoff <n>', 'depth rule: break where fewer molecules cover a base'],
  ['--max-gap <n>', 'depth rule: keep only dips shorter than this (default: all)'],
  ['--window <n>', 'spanning rule: the bases that a molecule must span (default: 1000)'],
  ['--span <n>', 'spanning rule: break where fewer molecules span a window (default: 2)'],
  ['--min-mapq <n>', 'drop alignments of lower mapping quality (default: 0)'],
  ['--max-read-gap <n>', "barcodes: the largest gap between a molecule's reads (default: 50000)"],
  ['--min-reads <n>', 'barcodes: the least reads in a molecule (default: 4)'],
  ['--max-edits <n>', 'barcodes: drop reads with more edits (default: 4)'],
  ['--min-aligned <share>', 'barcodes: drop reads of which less is aligned (default: 0.65)'],
];

function summaryLines(summary: BreakpointsSummary, flags: Flags): string[] {
  const { depth, spanning } = summary.rules;
  const rows: [string, string | number][] = [
    [summary.barcoded ? 'reads' : 'extents', summary.records],
    ['molecules', summary.molecules],
    ['contigs', summary.contigs],
    ['mean depth', summary.meanDepth.toFixed(1)],
  ];
  const addBreakpointRow = (kind: keyof typeof summary.breakpoints, rule: string): number =>
    rows.push(['breakpoints', `${showNumber(summary.breakpoints[kind])} where ${rule}`]);
  if (depth) addBreakpointRow('low_depth', `the depth dips below ${depth.cutoff}`);
  if (spanning)
    addBreakpointRow(
      'low_span',
      `fewer than ${spanning.span} molecules span ${showNumber(spanning.window)} bases`,
    );
  const lines = [`Stored sample ${summary.sample}`, ...alignRows(rows)];
  if ((flags.depthCutoff ?? flags.window ?? flags.span) === undefined)
    lines.push('That is the default rule; choose one with --window and --span, or --depth-cutoff.');
  return lines;
}

export function addBreakpoints(program: Command): void {
  const command = program
    .command('breakpoints')
    .description('find where too few molecules support an assembly')
    .argument('[extents]', 'a table of extents, BED, or SAM, BAM or PAF of barcoded or long reads')
    .option('--from <sample>', 'in place of a file: a stored sample of long or barcoded reads')
    .option('--assembly <file>', 'FASTA or its .fai: the contigs and their lengths')
    .option('--sample <name>', "the name to store under (default: the file's stem)");
  for (const [flag, help] of NUMBER_FLAGS) command.option(flag, help, parseNumber);
  addSharedFlagsAndExamples(
    command,
    ['db', 'force', 'quiet', 'json'],
    'bandseq breakpoints linked.bam --window 1000 --span 20',
    'bandseq breakpoints molecules.tsv.gz --depth-cutoff 10 --min-molecule-size 2000 --max-gap 5000',
  ).action(async (extents: string | undefined, flags: Flags) => {
    const summary = await withProgress(flags, (onProgress) =>
      breakpoints({ ...flags, extents, onProgress }),
    );
    printSummary(flags, summary, summaryLines(summary, flags));
  });
}
