/**
 * - `BAD_USAGE`: an option or argument is wrong, whatever the files hold.
 * - `BAD_INPUT`: a file is missing, unreadable or malformed.
 * - `BAD_INDEX`, `BAD_DATABASE`: not ours, unfinished, damaged or of a newer format.
 * - `EXISTS`: the output is already there and `force` was not given.
 * - `FAILED`: the run could not finish, as on a full disk or with a dead worker.
 */
export type ErrorCode =
  'BAD_USAGE' | 'BAD_INPUT' | 'BAD_INDEX' | 'BAD_DATABASE' | 'EXISTS' | 'FAILED';

/**
 * Marks from Unicode's private use area hold an option's two names until an error is made. They
 * start with NUL, which no path or argument can hold, so a user's file name is never taken for one.
 */
const NAMED_OPTION = /\0\uf8f0(.*?)\uf8f1(.*?)\uf8f2/g;

/**
 * Names an option in an error's message. A program reads `name`, and a user of the command line
 * reads `flag`, which by default is the name with dashes: `minDepth` and `--min-depth`.
 */
export function option(
  name: string,
  flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`,
): string {
  return `\0\uf8f0${name}\uf8f1${flag}\uf8f2`;
}

/** The one error that bandseq throws on purpose. Its message is a single line for the user. */
export class BandseqError extends Error {
  override readonly name = 'BandseqError';
  // Private, so that printing or serialising the error does not show the marks.
  readonly #template: string;

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message.replace(NAMED_OPTION, '`$1`'), options);
    this.#template = message;
  }

  /**
   * The message as it was given. Use this to pass the error on, or to quote it in another.
   * @internal
   */
  get template(): string {
    return this.#template;
  }

  /**
   * The message with flags in place of options.
   * @internal
   */
  get commandLineMessage(): string {
    return this.template.replace(NAMED_OPTION, '$2');
  }
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder; check the path',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'is a folder, not a file',
  ENOTDIR: 'part of the path is a file, not a folder',
  ENOSPC: 'the disk is full; free some space and run again',
  EDQUOT: 'the disk quota is used up; free some space and run again',
  EROFS: 'is on a read-only file system',
};

/** Turns a failed file operation into a message for the user. A `BandseqError` is returned as it is. */
export function fileError(
  path: string,
  cause: unknown,
  code: ErrorCode = 'BAD_INPUT',
): BandseqError {
  if (cause instanceof BandseqError) return cause;
  const { code: systemCode = '', message } = cause as { code?: string; message: string };
  return new BandseqError(code, `${path}: ${SYSTEM_CAUSES[systemCode] ?? message}`, { cause });
}

/** Checks a numeric option; `name` is what the message calls it, usually `option('x')`. */
export function checkRange(name: string, value: number, min: number, max: number): number {
  if (value >= min && value <= max) return value;
  const range = max === Infinity ? `at least ${min}` : `from ${min} to ${max}`;
  throw new BandseqError('BAD_USAGE', `${name} must be ${range}, not ${value}`);
}

/** As `checkRange`, for an option that counts something. */
export function checkInteger(name: string, value: number, min: number, max = Infinity): number {
  if (Number.isInteger(value)) return checkRange(name, value, min, max);
  throw new BandseqError('BAD_USAGE', `${name} must be a whole number, not ${value}`);
}

/** Checks an option that takes one of a few words. */
export function checkChoice<T extends string>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new BandseqError('BAD_USAGE', `${name} must be one of ${choices.join(', ')}, not ${value}`);
}

/** A doubt about results that were stored all the same. `code` is stable; docs/warnings.md lists them. */
export interface Warning {
  code: string;
  message: string;
}

/** Warnings as the public summaries give them. */
export function messagesOf(warnings: Warning[]): string[] {
  return warnings.map(({ message }) => message);
}
