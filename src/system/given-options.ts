// The public functions pass their arguments through here, so that the code behind them never meets
// an option that is present but undefined, or a required one that is missing.
import { BandseqError, option } from '../error.js';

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
