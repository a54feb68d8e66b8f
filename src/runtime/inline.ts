import { setImmediate } from 'node:timers/promises';
import { createContext, Script } from 'node:vm';
import { fromFailure, timeoutError, toFailure } from './messages.js';
import { type Resources, runTask, startStage, type Task } from './stage.js';
import type { Executor } from './thread-pool.js';

/** Runs tasks in the caller's own thread. */
export class InlineExecutor implements Executor {
  private stage = '';
  private task!: Promise<Task<unknown, unknown>>;
  /** A script's time limit is the one way to stop code that never yields. */
  private readonly script = new Script('work()');
  private readonly context = createContext({});

  constructor(private readonly seconds: number) {}

  start(name: string, module: string, setup: unknown, resources: Resources): void {
    this.stage = name;
    (this.task = startStage(module, setup, resources)).catch(() => undefined);
  }

  async *each(inputs: unknown[]): AsyncGenerator<unknown> {
    try {
      const outputs = runTask(await this.withTimeout(this.task), inputs, (work) => {
        this.context.work = work;
        return this.script.runInContext(this.context, { timeout: Math.ceil(1000 * this.seconds) });
      });
      for (let next; !(next = await this.withTimeout(outputs.next())).done;) {
        yield next.value;
        // Lets signal handlers and timers run between tasks.
        await setImmediate();
      }
    } catch (error) {
      const timedOut = (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
      throw fromFailure(
        this.stage,
        toFailure(timedOut ? timeoutError(this.stage, this.seconds) : error),
      );
    }
  }

  async submit(inputs: unknown[]): Promise<unknown[]> {
    const outputs = [];
    for await (const output of this.each(inputs)) outputs.push(output);
    return outputs;
  }

  async close(): Promise<void> {
    this.context.work = undefined;
  }

  /** The time limit for asynchronous work, such as loading an index. */
  private withTimeout<Value>(work: Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(timeoutError(this.stage, this.seconds)),
        1000 * this.seconds,
      );
      void work.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }
}
