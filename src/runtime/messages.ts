// What passes between the thread pool and its workers.
import { BandseqError, type ErrorCode } from '../error.js';
import type { Resources } from './stage.js';

export type Request =
  { start: [module: string, setup: unknown, resources: Resources] } | { inputs: unknown[] };
export type Reply = { outputs: unknown[] } | { failure: Failure };

export interface Failure {
  code?: ErrorCode;
  message: string;
  stack?: string;
}

export function toFailure(error: unknown): Failure {
  if (!(error instanceof Error)) return { message: String(error) };
  const { name, code, message, stack } = error as BandseqError;
  // By name, since a stage from outside the worker's bundle has another copy of the class.
  return name === 'BandseqError' ? { code, message } : { message, stack };
}

export function fromFailure(stage: string, { code, message, stack }: Failure): BandseqError {
  if (code) return new BandseqError(code, message);
  return new BandseqError('FAILED', `the ${stage} stage failed: ${message}`, { cause: stack });
}

export function stuck(seconds: number): Error {
  return new Error(
    `one chunk ran for over ${seconds} seconds and is taken to be stuck; --task-timeout allows more`,
  );
}
