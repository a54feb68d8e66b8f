// What passes between the thread pool and its workers.
import { BandseqError, type ErrorCode } from '../error.js';

export type Request = { start: { module: string; setup: unknown } } | { input: unknown };
export type Reply = { output: unknown } | { failure: Failure };

export interface Failure {
  code?: ErrorCode;
  message: string;
  stack?: string;
}

export function toFailure(error: unknown): Failure {
  if (error instanceof BandseqError) return { code: error.code, message: error.message };
  return error instanceof Error
    ? { message: error.message, stack: error.stack }
    : { message: String(error) };
}

export function fromFailure(stage: string, { code, message, stack }: Failure): BandseqError {
  if (code) return new BandseqError(code, message);
  return new BandseqError('FAILED', `the ${stage} stage failed: ${message}`, { cause: stack });
}

/** Smaller buffers are copied: they may belong to Node's shared pool. */
const LEAST_TO_MOVE = 1 << 14;

/** The buffers in a value that can move to another thread in place of being copied. */
export function movableBuffers(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof ArrayBuffer && value.buffer.byteLength >= LEAST_TO_MOVE)
      found.add(value.buffer);
  } else if (typeof value === 'object' && value !== null) {
    for (const part of Object.values(value)) movableBuffers(part, found);
  }
  return found;
}
