// The entry of a `ReaderThread`. It makes only as many batches as it has been asked for.
import { parentPort, workerData } from 'node:worker_threads';
import { BandseqError } from '../../error.js';
import { transferableBuffers } from '../../system/buffers.js';
import { watchScratch } from '../../system/scratch.js';
import { laneBatches, type LaneRequest } from './lane-batches.js';
import { BATCHES_PER_MESSAGE, type Delivery, type ReaderMessage } from './reader-thread.js';

let asked = 0;
let wake: (() => void) | undefined;

function send(message: ReaderMessage): void {
  parentPort?.postMessage(message, [...transferableBuffers(message)]);
}

/** Waking the main thread costs it more than passing a batch on, so a message holds several. */
async function read(request: LaneRequest): Promise<void> {
  let bytes = 0;
  const made: Delivery[] = [];
  try {
    for await (const batch of laneBatches(request, (more) => (bytes += more))) {
      if (asked === 0) await new Promise<void>((resolve) => (wake = resolve));
      made.push({ batch, bytes });
      bytes = 0;
      if (--asked === 0 || made.length === BATCHES_PER_MESSAGE) send(made.splice(0));
    }
    made.push({ bytes });
  } catch (error) {
    made.push({
      failure:
        error instanceof BandseqError
          ? { code: error.code, message: error.template }
          : { message: String(error) },
    });
  }
  send(made);
}

parentPort?.on('message', (batches: number) => {
  asked += batches;
  wake?.();
});
watchScratch((scratch) => send({ scratch }));
void read(workerData as LaneRequest);
