// The entry of a `ReaderThread`. It makes only as many batches as it has been asked for.
import { parentPort, workerData } from 'node:worker_threads';
import { BandseqError } from '../../error.js';
import { transferableBuffers } from '../../system/buffers.js';
import { watchScratch } from '../../system/scratch.js';
import { laneBatches, type LaneRequest } from './lane-batches.js';
import type { ReaderMessage } from './reader-thread.js';

let asked = 0;
let wake: (() => void) | undefined;

function send(message: ReaderMessage): void {
  parentPort?.postMessage(message, [...transferableBuffers(message)]);
}

async function read(request: LaneRequest): Promise<void> {
  let bytes = 0;
  for await (const batch of laneBatches(request, (more) => (bytes += more))) {
    if (asked === 0) await new Promise<void>((resolve) => (wake = resolve));
    asked--;
    send({ batch, bytes });
    bytes = 0;
  }
  send({ bytes });
}

parentPort?.on('message', (batches: number) => {
  asked += batches;
  wake?.();
});
watchScratch((scratch) => send({ scratch }));
read(workerData as LaneRequest).catch((error: unknown) =>
  send({
    failure:
      error instanceof BandseqError
        ? { code: error.code, message: error.template }
        : { message: String(error) },
  }),
);
