// The entry of a worker thread. It answers each input, in order, with one reply.
import { parentPort } from 'node:worker_threads';
import { movableBuffers, type Reply, type Request, toFailure } from './messages.js';
import { loadStage, type Task } from './stage.js';

let task: Promise<Task<unknown, unknown>>;
let previous = Promise.resolve();

async function handle(request: Request): Promise<void> {
  if ('start' in request) {
    task = loadStage(request.start.module).then((stage) => stage.start(request.start.setup));
    // A failed start is reported with the first input.
    await task.catch(() => undefined);
    return;
  }
  try {
    const output = await (await task)(request.input);
    parentPort?.postMessage({ output } satisfies Reply, [...movableBuffers(output)]);
  } catch (error) {
    parentPort?.postMessage({ failure: toFailure(error) } satisfies Reply);
  }
}

parentPort?.on('message', (request: Request) => {
  previous = previous.then(() => handle(request));
});
