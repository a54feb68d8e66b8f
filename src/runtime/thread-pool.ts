import { Worker } from 'node:worker_threads';
import { transferableBuffers } from '../system/buffers.js';
import { fromFailure, type Reply, type Request, timeoutError, toFailure } from './messages.js';
import type { Resources } from './stage.js';

/** A worker holds its next tasks while it does one, so it never waits for the main thread. */
const TASKS_PER_WORKER = 4;

/**
 * The hot loops allocate little, so a small young generation in V8's heap costs no time and saves
 * memory.
 */
const YOUNG_GENERATION_MB = 12;

/** Runs the tasks of one stage at a time. */
export interface Executor {
  /** Switches stage. No task may be outstanding. */
  start(
    name: string,
    module: string,
    setup: unknown,
    resources: Resources,
    runsJobs?: boolean,
  ): void;
  submit(inputs: unknown[]): Promise<unknown[]>;
  close(): Promise<void>;
}

interface Job {
  inputs: unknown[];
  resolve(outputs: unknown[]): void;
  reject(error: Error): void;
}

interface Thread {
  worker: Worker;
  jobs: Job[];
  /** Goes off if the first job takes too long. */
  timer?: NodeJS.Timeout;
}

/** Worker threads that all run one stage at a time. If one dies or times out, every task fails. */
export class ThreadPool implements Executor {
  private readonly threads: Thread[];
  private readonly waiting: Job[] = [];
  private stage = 'first';
  private runsJobs = false;
  private failure?: Error;

  constructor(
    size: number,
    private readonly seconds: number,
  ) {
    this.threads = Array.from({ length: size }, () => this.spawn());
  }

  start(
    name: string,
    module: string,
    setup: unknown,
    resources: Resources,
    runsJobs = false,
  ): void {
    this.stage = name;
    this.runsJobs = runsJobs;
    for (const { worker } of this.threads)
      worker.postMessage({ start: [module, setup, resources] } satisfies Request);
  }

  submit(inputs: unknown[]): Promise<unknown[]> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.waiting.push({ inputs, resolve, reject });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }

  private spawn(): Thread {
    // The host program's flags, such as --input-type or a loader, are not meant for this entry.
    const thread: Thread = {
      worker: new Worker(new URL('../worker.cjs', import.meta.url), {
        execArgv: [],
        resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
      }),
      jobs: [],
    };
    thread.worker.on('message', (reply: Reply) => {
      const job = thread.jobs.shift();
      if ('failure' in reply) job?.reject(fromFailure(this.stage, reply.failure));
      else job?.resolve(reply.outputs);
      this.restartTimer(thread);
      this.dispatch();
    });
    thread.worker.on('error', (error) => this.fail(error));
    thread.worker.on('exit', (code) =>
      this.fail(new Error(`a worker thread stopped with exit code ${code}`)),
    );
    return thread;
  }

  private dispatch(): void {
    for (let load = 0; load < (this.runsJobs ? 1 : TASKS_PER_WORKER); load++) {
      for (const thread of this.threads) {
        const { worker, jobs } = thread;
        const job = jobs.length === load && this.waiting.shift();
        if (!job) continue;
        if (jobs.push(job) === 1) this.restartTimer(thread);
        worker.postMessage({ inputs: job.inputs } satisfies Request, [
          ...transferableBuffers(job.inputs),
        ]);
      }
    }
  }

  private restartTimer(thread: Thread): void {
    clearTimeout(thread.timer);
    if (thread.jobs.length === 0 || this.runsJobs) return;
    const delay = Math.min(2 ** 31 - 1, 1000 * this.seconds * thread.jobs[0].inputs.length);
    // The timer waits one turn of the event loop, in case the reply came while this thread was
    // busy.
    const [job] = thread.jobs;
    thread.timer = setTimeout(
      () =>
        setImmediate(
          () => thread.jobs[0] === job && this.fail(timeoutError(this.stage, this.seconds)),
        ),
      delay,
    ).unref();
  }

  private fail(error: unknown): void {
    this.failure ??= fromFailure(this.stage, toFailure(error));
    for (const jobs of [this.waiting, ...this.threads.map((thread) => thread.jobs)]) {
      for (const job of jobs.splice(0)) job.reject(this.failure);
    }
  }
}
