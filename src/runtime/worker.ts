// The entry of a worker thread. It answers each bundle of inputs, in order, with one reply.
import { parentPort } from 'node:worker_threads';
import { movableBuffers } from './buffers.js';
import { type Reply, type Request, toFailure } from './messages.js';
import { runTask, startStage, type Task } from './stage.js';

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
    parentPort?.postMessage({ outputs } satisfies Reply, [...movableBuffers(outputs)]);
  } catch (error) {
    parentPort?.postMessage({ failure: toFailure(error) } satisfies Reply);
  }
}

parentPort?.on('message', (request: Request) => {
  previous = previous.then(() => handle(request));
});
