// tsx shares.ts [--on-cluster] <bandseq's arguments>
// Runs bandseq, and prints as JSON where its CPU time went. Linux only.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { SPARK_ENVIRONMENT, startCluster } from './cluster.js';
import { scratchFolder } from './scratch.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.cjs', import.meta.url));
const POLL_MILLISECONDS = 100;
const TICKS_PER_SECOND = 100;

/** Times are CPU seconds. */
export interface Shares {
  mainThread: number;
  /** All threads of the bandseq command, and the bytes that they read. */
  command: number;
  bytesRead: number;
  /** The JVM and Python of Spark's driver. */
  driver: number;
  /** All that runs under the cluster's workers. */
  executors: number;
}

/** A process may end at any moment, and its files with it. */
function unlessGone<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function readProc(path: string): string {
  return unlessGone(() => readFileSync(`/proc/${path}`, 'utf8')) ?? '';
}

function threadsOf(pid: string): string[] {
  const threads = unlessGone(() => readdirSync(`/proc/${pid}/task`)) ?? [];
  return threads.map((thread) => `${pid}/task/${thread}`);
}

function descendantsOf(pid: string): string[] {
  return threadsOf(pid)
    .flatMap((thread) => readProc(`${thread}/children`).match(/\d+/g) ?? [])
    .flatMap((child) => [child, ...descendantsOf(child)]);
}

function secondsOf(path: string): number {
  const [user = 0, system = 0] = (readProc(`${path}/stat`).split(') ')[1] ?? '')
    .split(' ')
    .slice(11, 13)
    .map(Number);
  return (user + system) / TICKS_PER_SECOND;
}

function bytesOf(thread: string): number {
  return Number(/^rchar: (\d+)/.exec(readProc(`${thread}/io`))?.[1] ?? 0);
}

/** Adds up counters that only grow, each at the last value that was seen. */
class Total {
  private readonly highest = new Map<string, number>();

  constructor(
    private readonly list: () => string[],
    private readonly read: (path: string) => number,
  ) {}

  poll(): number {
    const { highest } = this;
    for (const path of this.list())
      highest.set(path, Math.max(highest.get(path) ?? 0, this.read(path)));
    return [...highest.values()].reduce((sum, value) => sum + value, 0);
  }
}

const words = process.argv.slice(2);
const env = { ...process.env, ...SPARK_ENVIRONMENT };
const cluster = words[0] === '--on-cluster' ? await startCluster(scratchFolder(), env) : undefined;
try {
  const all = [MAIN, ...(cluster ? [...words.slice(1), ...cluster.flags] : words)];
  const child = spawn(process.execPath, all, { env, stdio: ['ignore', 'ignore', 'inherit'] });
  const pid = String(child.pid);
  const totals: Record<keyof Shares, Total> = {
    mainThread: new Total(() => [`${pid}/task/${pid}`], secondsOf),
    command: new Total(() => [pid], secondsOf),
    bytesRead: new Total(() => threadsOf(pid), bytesOf),
    driver: new Total(() => (cluster ? descendantsOf(pid) : []), secondsOf),
    executors: new Total(() => cluster?.workers.flatMap(descendantsOf) ?? [], secondsOf),
  };
  const poll = (): object =>
    Object.fromEntries(Object.entries(totals).map(([name, total]) => [name, total.poll()]));
  const timer = setInterval(poll, POLL_MILLISECONDS);
  [process.exitCode] = (await once(child, 'exit')) as [number];
  clearInterval(timer);
  console.log(JSON.stringify(poll()));
} finally {
  await cluster?.stop();
}
