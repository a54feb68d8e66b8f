import { statSync } from 'node:fs';
import { BandseqError } from '../error.js';
import type { Destination } from '../formats/output.js';

/** Stops an export from replacing the database that it reads. */
export function refuseOverwrite(output: Destination, db: string): void {
  if (typeof output !== 'string') return;
  const [target, source] = [output, db].map((path) =>
    statSync(path, { throwIfNoEntry: false, bigint: true }),
  );
  if (target && source && target.ino === source.ino && target.dev === source.dev) {
    throw new BandseqError('BAD_USAGE', `${output}: is the database itself; write to another file`);
  }
}
