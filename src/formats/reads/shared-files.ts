// Whether a worker on another machine can read a sample's files itself.
import { resolve } from 'node:path';
import { inputFingerprint } from '../input.js';
import { isS3 } from '../s3.js';
import type { Lane } from './lanes.js';

/** One machine can feed about this many cores, so fewer samples gain nothing from a core each. */
export const CORES_FED = 4;

/** Files as the machine that hands out the work sees them. */
export type Fingerprints = [path: string, fingerprint: string | undefined][];

/** Another machine has another working folder. */
export function absolutePath(path: string): string {
  return isS3(path) ? path : resolve(path);
}

export function absoluteLane({ reads, mates }: Lane): Lane {
  return { reads: absolutePath(reads), mates: mates && absolutePath(mates) };
}

export async function fingerprintsOf(paths: string[]): Promise<Fingerprints> {
  const fingerprints: Fingerprints = [];
  for (const path of paths) fingerprints.push([path, await inputFingerprint(path)]);
  return fingerprints;
}

/** The first file that this machine cannot read, or that is another file here. */
export async function findUnseen(fingerprints: Fingerprints): Promise<string | undefined> {
  for (const [path, fingerprint] of fingerprints)
    if ((await inputFingerprint(path).catch(() => undefined)) !== fingerprint) return path;
  return undefined;
}

export function unseenNotice(path: string): string {
  return `a Spark worker does not see ${path} as this machine does, so this machine reads the remaining samples and ships them; a shared disk is faster`;
}
