import { Worker } from 'node:worker_threads';
import { fromFailure, movableBuffers, type Reply, type Request, toFailure } from './messages.js';

/** A worker holds its next task while it does one, so it never waits for the main thread. */
const TASKS_A_WORKER = 2;

interface Job {
  input: unknown;
  resolve(output: unknown): void;
  reject(error: Error): void;
}

interface Thread {
  worker: Worker;
  jobs: Job[];
}

/** Worker threads that all run one stage at a time. If one dies, every task fails. */
export class ThreadPool {
  private readonly threads: Thread[];
  private readonly waiting: Job[] = [];
  private stage = 'first';
  private failure?: Error;

  constructor(size: number) {
    this.threads = Array.from({ length: size }, () => this.spawn());
  }

  /** Switches stage. No task may be outstanding. */
  start(name: string, module: string, setup: unknown): void {
    this.stage = name;
    for (const { worker } of this.threads)
      worker.postMessage({ start: { module, setup } } satisfies Request);
  }

  submit(input: unknown): Promise<unknown> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.waiting.push({ input, resolve, reject });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }

  private spawn(): Thread {
    // The host program's flags, such as --input-type or a loader, are not meant for this entry.
    const thread: Thread = {
      worker: new Worker(new URL('worker.js', import.meta.url), { execArgv: [] }),
      jobs: [],
    };
    thread.worker.on('message', (reply: Reply) => {
      const job = thread.jobs.shift();
      if ('failure' in reply) job?.reject(fromFailure(this.stage, reply.failure));
      else job?.resolve(reply.output);
      this.dispatch();
    });
    thread.worker.on('error', (error) => this.fail(error));
    thread.worker.on('exit', (code) =>
      this.fail(new Error(`a worker thread stopped with exit code ${code}`)),
    );
    return thread;
  }

  private dispatch(): void {
    for (let load = 0; load < TASKS_A_WORKER; load++) {
      for (const { worker, jobs } of this.threads) {
        const job = jobs.length === load && this.waiting.shift();
        if (!job) continue;
        jobs.push(job);
        worker.postMessage({ input: job.input } satisfies Request, [...movableBuffers(job.input)]);
      }
    }
  }

  private fail(error: unknown): void {
    this.failure ??= fromFailure(this.stage, toFailure(error));
    for (const jobs of [this.waiting, ...this.threads.map((thread) => thread.jobs)]) {
      for (const job of jobs.splice(0)) job.reject(this.failure);
    }
  }
}
