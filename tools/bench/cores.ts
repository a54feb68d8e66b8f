// The cores suite: how much of a job's CPU time is serial, and so how many cores it can use.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { countCommand, queryCommand, scratchIndex } from './bandseq.js';
import type { Contender, Race } from './race.js';
import { scratchFolder } from './scratch.js';
import { sh } from './shell.js';
import { ecoliSample } from './simulated-reads.js';
import { wholeScreen } from './simulated-screen.js';

/** CPU seconds, as thread-clocks.cts writes them. */
interface Clocks {
  all: number;
  main: number;
  threads: Record<string, number>;
}
type Marks = Record<'started' | 'read' | 'ended', Clocks> & { afterReader?: Clocks };

const INFLATE = `fs.createReadStream(process.argv[1], { highWaterMark: 1 << 20 })
  .pipe(zlib.createGunzip({ chunkSize: 1 << 20 })).resume()`;

function describeStage(name: string, to: Clocks, from = { all: 0, main: 0 }): string {
  const [all, main] = [to.all - from.all, to.main - from.main];
  return `${name}: ${main.toFixed(2)} of ${all.toFixed(2)} s (${((100 * main) / all).toFixed(1)}%)`;
}

function describeThreads({ started, read, afterReader, ended }: Marks): string {
  if (!afterReader) return `${describeStage('main thread', ended)}; too small for a reader thread`;
  const reader = Object.keys(read.threads).find((id) => !(id in afterReader.threads));
  return [
    describeStage('main thread', ended),
    describeStage('loading', started),
    describeStage('first stage', read, started),
    describeStage('after it', ended, read),
    `reader thread: ${read.threads[reader ?? '']?.toFixed(2)} s`,
  ].join('; ');
}

function race(title: string, command: string, reads: string, preload: string): Race {
  const clocked = (name: string, line: string, describe: (marks: Marks) => string): Contender => ({
    name,
    command: line.replace(sh`${process.execPath}`, () => sh`${process.execPath} -r ${preload}`),
    check: ({ folder }) => ({
      accuracy: describe(JSON.parse(readFileSync(join(folder, 'clocks.json'), 'utf8'))),
    }),
  });
  return {
    title,
    contenders: [
      clocked('bandseq, 2 threads', command, describeThreads),
      clocked(
        'Node, inflating one file',
        sh`${process.execPath} -e ${INFLATE} ${reads}`,
        ({ ended }) => `${(ended.all - ended.main).toFixed(2)} s off the main thread`,
      ),
    ],
    notes: ['The column for accuracy gives the CPU times of the first run.'],
  };
}

export function cores({ screenReads }: { screenReads: number }): Race[] {
  const preload = join(scratchFolder(), 'thread-clocks.cjs');
  const source = fileURLToPath(new URL('thread-clocks.cts', import.meta.url));
  buildSync({ entryPoints: [source], outfile: preload });
  const { reference, reads } = ecoliSample('fourfold');
  const screen = wholeScreen(screenReads);
  const query = queryCommand(scratchIndex(reference), reads, 2);
  const count = countCommand(screen.library, [screen.reads], '--threads', 2);
  return [
    race('Serial work in a query of E. coli at 120x', query, reads[0], preload),
    race('Serial work in a count', count, screen.reads, preload),
  ];
}
