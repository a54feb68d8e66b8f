// The public functions pass their arguments through here, so that the code behind them never meets
// an option that is present but undefined, or a required one that is missing.
import { BandseqError, checkChoice, option } from './error.js';
import type { QueryOptions } from './query/genome/options.js';
import type { CountOptions } from './query/guides/options.js';
import type { SplitJob } from './workflows/split.js';

export function required<Value>(name: string, value: Value): Value {
  if (value !== undefined && value !== null) return value;
  throw new BandseqError('BAD_USAGE', `${option(name)} is required`);
}

/** A copy without the options that are undefined. Throws if one of `requiredNames` is missing. */
export function givenOptions<Options extends object>(
  options: Options,
  ...requiredNames: (keyof Options & string)[]
): Options {
  const given = {} as Options;
  for (const name in options) if (options[name] !== undefined) given[name] = options[name];
  for (const name of requiredNames) required(name, given[name]);
  return given;
}

export function givenQueryOptions(options: QueryOptions): QueryOptions {
  return givenOptions(options, 'index', 'reads');
}

export function givenCountOptions(options: CountOptions): CountOptions {
  const given = givenOptions(options, 'library', 'samples');
  return { ...given, samples: given.samples.map((sample) => givenOptions(sample, 'reads')) };
}

/** A job for `split` or `plan`, with its options treated as its own function treats them. */
export function givenJob<Job extends SplitJob>(job: Job, commands: Job['command'][]): Job {
  const given: SplitJob = givenOptions(job, 'command', 'options');
  checkChoice(option('command'), given.command, commands);
  if (given.command === 'query') return { ...job, options: givenQueryOptions(given.options) };
  if (given.command === 'count') return { ...job, options: givenCountOptions(given.options) };
  return { ...job, options: givenOptions(given.options) };
}
