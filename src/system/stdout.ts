// Standard output, without Node's streams: loading those is a fifth of a short command's time.
import { writeSync } from 'node:fs';
import { BandseqError, fileError } from '../error.js';

/** The output path that means standard output. */
export const STDOUT = '-';

const DESCRIPTOR = 1;
const FULL_PIPE_WAIT_MS = 2;
const sleepCell = new Int32Array(new SharedArrayBuffer(4));

/** A reader that has seen enough, such as head, closed standard output. */
export class ClosedPipe extends BandseqError {}

export function print(piece: string | Uint8Array): void {
  // Only Node's own stream can write Unicode to a Windows console.
  if (process.platform === 'win32' && process.stdout.isTTY) return void process.stdout.write(piece);
  const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(DESCRIPTOR, bytes, at);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE')
        throw new ClosedPipe('FAILED', 'standard output: the reader closed it', { cause: error });
      if (code !== 'EAGAIN') throw fileError('standard output', error, 'FAILED');
      Atomics.wait(sleepCell, 0, 0, FULL_PIPE_WAIT_MS);
    }
  }
}
