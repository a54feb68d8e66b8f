// Chooses a format from the name of an output, and guards against overwriting an input.
import { BandseqError } from '../error.js';
import { type Destination, isSameFile } from '../formats/output.js';

/** In lower case, without the dot or a `.gz` after it. A stream has none. */
export function extensionOf(output: Destination): string {
  if (typeof output !== 'string') return '';
  return /\.(\w+)$/.exec(output.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
}

/** The format that the output is named for, or else the first. */
export function formatByName<Format extends string>(
  output: Destination,
  formats: readonly Format[],
): Format {
  return formats.find((format) => format === extensionOf(output)) ?? formats[0];
}

/** Stops an export from replacing a file that it reads. */
export function refuseOverwrite(output: Destination, source: string, what = 'database'): void {
  if (typeof output === 'string' && isSameFile(output, source))
    throw new BandseqError('BAD_USAGE', `${output}: is the ${what} itself; write to another file`);
}
