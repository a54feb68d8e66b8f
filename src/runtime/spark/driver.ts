import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { BandseqError, option } from '../../error.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import type { Notice, Order } from './protocol.js';
import { INSTALL_SPARK, loggedCause, missingSoftware, submitProgram } from './submit.js';

/** The longest path that every system takes for a socket. */
const MAX_SOCKET_PATH_BYTES = 100;
/** How long Spark has to stop by itself. */
const STOP_MILLISECONDS = 20_000;

/** spark-submit and the PySpark driver in it. If it dies or nothing runs, every task fails. */
export class SparkDriver {
  /** For the files that orders name. */
  readonly folder = makeScratch();
  /** Tasks that the cluster can run at once. */
  slots = 2;
  failure?: BandseqError;
  private readonly socketFolder =
    Buffer.byteLength(join(this.folder, 'link')) > MAX_SOCKET_PATH_BYTES
      ? makeScratch('/tmp')
      : this.folder;
  private readonly log = join(this.folder, 'log');
  private readonly server: Server;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private readonly clock: NodeJS.Timeout;
  private readonly waiting = new Map<number, (failure?: () => BandseqError) => void>();
  private readonly unsent: Order[] = [];
  private link?: Socket;
  private started = false;
  private closing = false;
  /**
   * Counted in timer ticks and not by the clock, so that time during which this thread was busy
   * does not count as Spark being idle.
   */
  private idleSeconds = 0;

  constructor(
    submitArguments: string[],
    private readonly maxIdleSeconds: number,
  ) {
    // The JVM keeps the driver's standard streams, so the two talk over a socket in a private folder.
    const address = join(this.socketFolder, 'link');
    this.server = createServer((socket) => this.accept(socket))
      .on('error', (error) => this.fail(() => this.errorWithLog(error.message)))
      .listen(address);
    const log = openSync(this.log, 'w');
    // A process group of its own lets one signal reach the JVM and Python.
    this.child = spawn(submitProgram(), [...submitArguments, address, this.folder], {
      stdio: ['ignore', log, log],
      detached: true,
    });
    closeSync(log);
    this.ended = new Promise((resolve) => {
      this.child.on('error', (cause) => {
        this.fail(() => new BandseqError('FAILED', INSTALL_SPARK, { cause }));
        resolve();
      });
      this.child.on('exit', (code, signal) => {
        this.signal('SIGKILL');
        this.fail(() => this.stopped(signal ? `killed by ${signal}` : `exit code ${code}`));
        resolve();
      });
    });
    process.prependListener('exit', this.terminate);
    this.clock = setInterval(() => this.tick(), 1000).unref();
  }

  send(order: Order): void {
    if (this.link) this.link.write(`${JSON.stringify(order)}\n`);
    else this.unsent.push(order);
  }

  /** Resolves, once the task has ended, to a function that throws if it failed. */
  run(order: Order & { do: 'run' }): Promise<() => void> {
    if (this.failure) throw this.failure;
    this.send(order);
    return new Promise((resolve) =>
      this.waiting.set(order.task, (failure) =>
        resolve(() => {
          if (failure) throw failure();
        }),
      ),
    );
  }

  async close(): Promise<void> {
    this.closing = true;
    clearInterval(this.clock);
    if (this.started && !this.failure) this.send({ do: 'stop' });
    else this.terminate();
    const killTimer = setTimeout(() => this.signal('SIGKILL'), STOP_MILLISECONDS);
    await this.ended;
    clearTimeout(killTimer);
    process.off('exit', this.terminate);
    this.link?.destroy();
    this.server.close();
    [this.folder, this.socketFolder].forEach(removeScratch);
  }

  /** On this signal the JVM gives back its executors and removes its files. */
  private readonly terminate = (): void => {
    if (this.child.exitCode === null && this.child.signalCode === null) this.signal('SIGTERM');
  };

  private signal(signal: NodeJS.Signals): void {
    try {
      if (this.child.pid !== undefined) process.kill(-this.child.pid, signal);
    } catch {
      // The whole group has ended already.
    }
  }

  private accept(socket: Socket): void {
    this.link = socket;
    // A broken link means that the driver has ended, and its exit tells why.
    createInterface({ input: socket })
      .on('error', () => undefined)
      .on('line', (line) => this.handleNotice(JSON.parse(line) as Notice));
    socket.on('error', () => undefined);
    for (const order of this.unsent.splice(0)) this.send(order);
  }

  private handleNotice(notice: Notice): void {
    if ('fatal' in notice) return this.fail(() => this.stopped(notice.fatal));
    if ('slots' in notice) {
      this.started = true;
      this.slots = notice.slots;
      if (notice.busy) this.idleSeconds = 0;
      return;
    }
    const { task, error } = notice;
    this.idleSeconds = 0;
    this.waiting.get(task)?.(
      error === undefined ? undefined : () => this.errorWithLog(`a Spark task failed: ${error}`),
    );
    this.waiting.delete(task);
  }

  private tick(): void {
    this.idleSeconds = this.waiting.size === 0 ? 0 : this.idleSeconds + 1;
    if (this.idleSeconds <= this.maxIdleSeconds) return;
    const cause = this.started
      ? `Spark ran no task for ${this.maxIdleSeconds} seconds; check that the cluster has workers with the cores and memory asked for`
      : `Spark did not start in ${this.maxIdleSeconds} seconds; check that the master can be reached and has room`;
    this.fail(() => this.errorWithLog(`${cause}, or raise ${option('sparkWait')}`));
  }

  private stopped(cause: string): BandseqError {
    const log = readFileSync(this.log, 'utf8');
    const missing = !this.link && missingSoftware(log);
    if (missing) return new BandseqError('FAILED', missing);
    // Once Spark has started, its log also has errors that it recovered from, so the first error
    // there may not be the cause.
    return this.errorWithLog(
      this.started
        ? `the Spark driver stopped: ${cause}`
        : `Spark could not start: ${loggedCause(log) ?? cause}`,
    );
  }

  /** An error that points to a copy of the log, which outlasts the run. */
  private errorWithLog(cause: string): BandseqError {
    const kept = join(tmpdir(), `bandseq-spark-${randomUUID().slice(0, 8)}.log`);
    try {
      writeFileSync(kept, readFileSync(this.log), { flag: 'wx', mode: 0o600 });
    } catch {
      return new BandseqError('FAILED', cause);
    }
    return new BandseqError('FAILED', `${cause} (Spark's log: ${kept})`);
  }

  private fail(describe: () => BandseqError): void {
    if (this.failure || this.closing) return;
    const failure = (this.failure = describe());
    for (const settle of this.waiting.values()) settle(() => failure);
    this.waiting.clear();
  }
}
