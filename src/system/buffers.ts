import threads, { MessageChannel, type MessagePort } from 'node:worker_threads';

/** Smaller buffers are as quick to copy. */
const LEAST_TO_MOVE = 1 << 14;

/** Such as the pool of small Buffers. Node 20 copies these; later versions refuse, and can tell them. */
const { isMarkedAsUntransferable } = threads as {
  isMarkedAsUntransferable?: (buffer: ArrayBuffer) => boolean;
};

function isMovable(buffer: ArrayBufferLike): buffer is ArrayBuffer {
  if (!(buffer instanceof ArrayBuffer) || buffer.byteLength < LEAST_TO_MOVE) return false;
  return !isMarkedAsUntransferable?.(buffer);
}

/** The buffers in a value that can move to another thread in place of being copied. */
export function movableBuffers(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (isMovable(value.buffer)) found.add(value.buffer);
  } else if (typeof value === 'object' && value !== null) {
    for (const part of Object.values(value))
      if (typeof part === 'object') movableBuffers(part, found);
  }
  return found;
}

let nowhere: MessagePort | undefined;

/** Frees buffers now, by sending them to a closed port. The collector lets tens of megabytes pile up. */
export function release(buffers: Iterable<ArrayBuffer>): void {
  if (!nowhere) (nowhere = new MessageChannel().port1).close();
  nowhere.postMessage(null, [...buffers]);
}
