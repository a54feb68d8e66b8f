// What passes between the thread pool and its workers.
import { BandseqError, type ErrorCode, option } from '../error.js';
import type { Resources } from './stage.js';

export type Request =
  { start: [module: string, setup: unknown, resources: Resources] } | { inputs: unknown[] };
export type Reply = { outputs: unknown[] } | { failure: Failure };

/** An error as plain data, which can cross to another thread or process. */
export interface Failure {
  /** Only a `BandseqError` has a code and a template. */
  code?: ErrorCode;
  template?: string;
  /** Fit to print as it is, since Spark may quote it in its own log. */
  message: string;
  stack?: string;
}

export function toFailure(error: unknown): Failure {
  if (!(error instanceof Error)) return { message: String(error) };
  // Told by name, since a stage from outside the worker's bundle has another copy of the class.
  if (error.name !== 'BandseqError') return { message: error.message, stack: error.stack };
  const { code, template, commandLineMessage } = error as BandseqError;
  return { code, template, message: commandLineMessage };
}

export function fromFailure(
  stage: string,
  { code, template, message, stack }: Failure,
): BandseqError {
  if (code) return new BandseqError(code, template ?? message);
  return new BandseqError('FAILED', `the ${stage} stage failed: ${message}`, { cause: stack });
}

export function timeoutError(stage: string, seconds: number): BandseqError {
  return new BandseqError(
    'FAILED',
    `the ${stage} stage failed: one chunk ran for over ${seconds} seconds and is taken to be stuck; ${option('taskTimeout')} allows more`,
  );
}
