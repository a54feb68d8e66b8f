// Whether a worker on another machine can read a sample's files itself.
import { resolve } from 'node:path';
import { BandseqError } from '../../error.js';
import { inputFingerprint } from '../input.js';
import { isS3 } from '../s3.js';
import type { Lane } from './lanes.js';

/** One machine can feed about this many cores, so fewer samples or lanes gain nothing from a core each. */
export const CORES_FED = 4;

/** The most bytes that one of these cores may get, and not keep the others waiting for long. */
export function fairShare(totalBytes: number, cores: number): number {
  return (1.5 * totalBytes) / cores;
}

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

const UNSEEN = 'a Spark worker does not see';

export function unseenError(path: string): BandseqError {
  return new BandseqError('FAILED', `${UNSEEN} ${path} as this machine does`);
}

/** Only its code and message come back from a worker. */
export function isUnseenError(error: unknown): error is BandseqError {
  return (
    error instanceof BandseqError && error.code === 'FAILED' && error.message.startsWith(UNSEEN)
  );
}

export function unseenNotice({ message }: BandseqError): string {
  return `${message}, so this machine reads what remains and ships it; a shared disk is faster`;
}
