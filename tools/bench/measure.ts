import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './scratch.js';
import { run, sh } from './shell.js';

export interface Measurement {
  seconds: number;
  /** Peak resident memory; for a pipeline, that of its largest process. */
  peakBytes: number;
  stdout: string;
  /** Where the command ran and left its files. */
  folder: string;
}

/** Runs a bash command in a new folder under GNU time. */
export function measure(command: string): Measurement {
  const folder = scratchFolder();
  const report = join(scratchFolder(), 'peak-kib');
  const timed = sh`command time -f %M -o ${report} bash -euo pipefail -c ${command}`;
  const start = performance.now();
  const { stdout } = run(timed, { cwd: folder });
  const seconds = (performance.now() - start) / 1000;
  return { seconds, peakBytes: Number(readFileSync(report, 'utf8')) * 1024, stdout, folder };
}

/** The size of a file, or of all that a folder holds, in bytes. */
export function sizeOf(path: string): number {
  return parseInt(run(sh`du -sb ${path}`).stdout);
}
