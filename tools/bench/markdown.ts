import { availableParallelism, cpus, machine, totalmem, type } from 'node:os';
import type { Standings } from './race.js';

const COLUMNS = ['tool', 'time', 'ratio', 'peak memory', 'accuracy', 'size on disk'];
const ALIGNMENT = ['---', '--:', '--:', '--:', '---', '--:'];

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(bytes < 1e8 ? 1 : 0)} MB`;
}

export function describeMethod(rounds: number): string {
  return [
    `${cpus()[0].model} (${machine()}), ${availableParallelism()} cores,`,
    `${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}, Node ${process.versions.node}.`,
    `Times are medians of alternating runs (${rounds} of each tool).`,
    "The ratio is a row's time over the first row's.",
    'The peak memory of a pipeline is that of its largest process.',
  ].join(' ');
}

export function formatStandings({ title, results, notes }: Standings): string {
  const rows = results.map(({ name, seconds, peakBytes, accuracy, bytes }) => [
    name,
    `${seconds.toFixed(2)} s`,
    (seconds / results[0].seconds).toFixed(2),
    megabytes(peakBytes),
    accuracy ?? '',
    bytes === undefined ? '' : megabytes(bytes),
  ]);
  const table = [COLUMNS, ALIGNMENT, ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  return [`### ${title}`, table.join('\n'), ...notes].join('\n\n');
}
