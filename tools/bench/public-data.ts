import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** A file of the public data sets, which live outside the project in the folder BANDSEQ_DATA. */
export function dataFile(name: string): string {
  const folder = process.env.BANDSEQ_DATA;
  if (!folder) throw new Error('set BANDSEQ_DATA to the folder of public data sets');
  const path = resolve(folder, name);
  if (!existsSync(path)) throw new Error(`${path}: not found; check BANDSEQ_DATA`);
  return path;
}
