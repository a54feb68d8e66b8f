import threads, { MessageChannel, type MessagePort } from 'node:worker_threads';

/** A smaller buffer is as quick to copy to another thread as to transfer. */
const MIN_TRANSFER_BYTES = 1 << 14;

/**
 * Some buffers, such as Node's pool for small Buffers, cannot be transferred. Node 20 copies them
 * instead. Later versions throw, and have this function to recognise them.
 */
const { isMarkedAsUntransferable } = threads as {
  isMarkedAsUntransferable?: (buffer: ArrayBuffer) => boolean;
};

function isTransferable(buffer: ArrayBufferLike): buffer is ArrayBuffer {
  if (!(buffer instanceof ArrayBuffer) || buffer.byteLength < MIN_TRANSFER_BYTES) return false;
  return !isMarkedAsUntransferable?.(buffer);
}

/** The buffers in a value that can move to another thread in place of being copied. */
export function transferableBuffers(
  value: unknown,
  found = new Set<ArrayBuffer>(),
): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (isTransferable(value.buffer)) found.add(value.buffer);
  } else if (typeof value === 'object' && value !== null) {
    for (const part of Object.values(value))
      if (typeof part === 'object') transferableBuffers(part, found);
  }
  return found;
}

let closedPort: MessagePort | undefined;

/**
 * Frees buffers at once, by transferring them to a closed port. Left to the garbage collector, tens
 * of megabytes of them pile up.
 */
export function freeBuffers(buffers: Iterable<ArrayBuffer>): void {
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  closedPort.postMessage(null, [...buffers]);
}
