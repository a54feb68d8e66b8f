// The entry of a worker thread. It answers each bundle of inputs, in order, with one reply.
import { getPriority, setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { transferableBuffers } from '../system/buffers.js';
import { type Reply, type Request, toFailure } from './messages.js';
import { runTask, startStage, type Task } from './stage.js';

// Workers run at a lower priority, because they sit idle whenever the threads that read their input
// have to wait for a core. Only Linux gives each thread a priority of its own.
try {
  if (process.platform === 'linux') setPriority(Math.min(19, getPriority() + 10));
} catch {
  // A sandbox may forbid it, and the run is only a little slower.
}

let task: Promise<Task<unknown, unknown>>;
let previous = Promise.resolve();

async function handle(request: Request): Promise<void> {
  if ('start' in request) {
    task = startStage(...request.start);
    // A failed start is reported with the first input.
    await task.catch(() => undefined);
    return;
  }
  try {
    const outputs = [];
    for await (const output of runTask(await task, request.inputs)) outputs.push(output);
    parentPort?.postMessage({ outputs } satisfies Reply, [...transferableBuffers(outputs)]);
  } catch (error) {
    parentPort?.postMessage({ failure: toFailure(error) } satisfies Reply);
  }
}

parentPort?.on('message', (request: Request) => {
  previous = previous.then(() => handle(request));
});
