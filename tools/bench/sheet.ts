// The sheet and lanes suites: small isolates on threads and on Spark, and who does the work.
import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DATABASE, scratchIndex } from './bandseq.js';
import { cached } from './cache.js';
import type { Contender, Race } from './race.js';
import type { Shares } from './shares.js';
import { run, sh } from './shell.js';
import { sliceReference } from './simulated-reads.js';

const SHARES = fileURLToPath(new URL('shares.ts', import.meta.url));
const ISOLATES = Array.from({ length: 20 }, (_, i) => `isolate${i + 1}`);
/** 30x of 1 Mb. */
const PAIRS = 100_000;
/** This path leads to the files only from the command's own working folder. */
const UNSHARED = '/proc/self/cwd/reads';

function filesOf(isolate: string): string[] {
  return [1, 2].map((mate) => `${isolate}_${mate}.fq.gz`);
}

/** A folder with the isolates' reads and `sheet.csv`. */
function simulateIsolates(reference: string): string {
  const steps = ISOLATES.flatMap((isolate, i) => [
    sh`wgsim -h -S ${i + 1} -N ${PAIRS} -1 150 -2 150 -e 0.003 -r 0.0005 ${reference} ${isolate}_1.fq ${isolate}_2.fq > /dev/null`,
    sh`gzip -1 ${isolate}_1.fq ${isolate}_2.fq`,
    sh`echo ${[isolate, ...filesOf(isolate)].join()} >> sheet.csv`,
  ]);
  return cached('twenty-isolates', steps.join('\n'), [dirname(reference)]);
}

function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(1)}%`;
}

function describeShares(shares: Shares, inputBytes: number): string {
  const { mainThread, command, driver, executors, bytesRead } = shares;
  const all = command + driver + executors;
  const own =
    executors === 0
      ? `main thread ${percent(mainThread, all)}`
      : `bandseq ${percent(command, all)}, Spark's driver ${percent(driver, all)}; bandseq reads ${percent(bytesRead, inputBytes)} of the input's size`;
  return `${all.toFixed(1)} s of CPU; ${own}`;
}

/** A digest of every table, but for the paths of the inputs. */
function digestTables(folder: string): string {
  const sql = ["UPDATE sample SET inputs = ''", '.sha3sum'];
  return run(sh`sqlite3 ${join(folder, DATABASE)} ${sql}`).stdout;
}

/** Makes contenders that must all give the same tables. `inputsIn` gives the words that name the reads in a folder. */
function contendersFor(
  isolates: string[],
  inputsIn: (folder: string) => string[],
): (name: string, flags: string[], folder?: string) => Contender {
  const reference = sliceReference('ecoli-1mb');
  const [index, reads] = [scratchIndex(reference), simulateIsolates(reference)];
  const sizes = isolates.flatMap(filesOf).map((file) => statSync(join(reads, file)).size);
  const inputBytes = sizes.reduce((sum, size) => sum + size);
  let expected: string | undefined;
  return (name, flags, folder = reads) => {
    const isSpark = flags.length === 0;
    const tsx = [process.execPath, '--import', import.meta.resolve('tsx')];
    const query = ['query', index, ...inputsIn(folder), '--db', DATABASE];
    return {
      name,
      command: sh`ln -s ${reads} reads; ${tsx} ${SHARES} ${isSpark ? ['--on-cluster'] : []} ${query} --quiet ${flags}`,
      needs: isSpark ? ['spark-submit'] : [],
      check: ({ stdout, folder }) => {
        const digest = digestTables(folder);
        if (digest !== (expected ??= digest)) throw new Error(`${name}: the results differ`);
        return { accuracy: describeShares(JSON.parse(stdout) as Shares, inputBytes) };
      },
    };
  };
}

export function sheet(): Race[] {
  const contender = contendersFor(ISOLATES, (folder) => [
    '--sample-sheet',
    join(folder, 'sheet.csv'),
  ]);
  return [
    {
      title: 'A sheet of twenty isolates, each 1 Mb at 30x',
      contenders: [
        contender('2 threads, side by side', ['--threads', '2', '--memory', '2G']),
        contender('2 threads, in turn', ['--threads', '2', '--memory', '350M']),
        contender('Spark, workers read', []),
        contender('Spark, reads shipped', [], UNSHARED),
      ],
      notes: [
        'All tables are identical. The time on Spark includes starting the cluster. 350M is too little for samples to run side by side.',
      ],
    },
  ];
}

export function lanes(): Race[] {
  const isolates = ISOLATES.slice(0, 8);
  const contender = contendersFor(isolates, (folder) =>
    [0, 1].map((mate) => isolates.map((isolate) => join(folder, filesOf(isolate)[mate])).join()),
  );
  return [
    {
      title: 'Eight of the isolates, as the lanes of one sample',
      contenders: [
        contender('2 threads', ['--threads', '2']),
        contender('Spark, workers read', []),
        contender('Spark, reads shipped', [], UNSHARED),
      ],
      notes: ['All tables are identical. The time on Spark includes starting the cluster.'],
    },
  ];
}
