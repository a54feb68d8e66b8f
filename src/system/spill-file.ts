import { closeSync, openSync, readSync, writeFileSync, writev, writevSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { fileError } from '../error.js';
import { makeScratch, removeScratch } from './scratch.js';

/** An open spill file, as any thread of this process can read it. */
export interface SpillHandle {
  parent: string;
  descriptor?: number;
}

/** Fills `out` from byte `from` on. */
export function readSpill<Bytes extends Uint8Array>(
  { parent, descriptor }: SpillHandle,
  out: Bytes,
  from: number,
): Bytes {
  for (let at = 0; at < out.length;) {
    const read =
      descriptor !== undefined && readSync(descriptor, out, at, out.length - at, from + at);
    if (!read) throw fileError(parent, new Error('a temporary file was cut short'), 'FAILED');
    at += read;
  }
  return out;
}

/** A temporary file for data that does not fit in memory. It is created by the first `append`. */
export class SpillFile {
  size = 0;
  private open?: { folder: string; descriptor: number };

  constructor(private readonly parent: string) {}

  get handle(): SpillHandle {
    return { parent: this.parent, descriptor: this.open?.descriptor };
  }

  append(bytes: Uint8Array): void {
    try {
      writeFileSync(this.descriptor(), bytes);
      this.size += bytes.length;
    } catch (error) {
      throw fileError(this.parent, error, 'FAILED');
    }
  }

  appendPieces(pieces: Uint8Array[]): void {
    try {
      this.finishPieces(pieces, writevSync(this.descriptor(), pieces));
    } catch (error) {
      throw fileError(this.parent, error, 'FAILED');
    }
  }

  /** Appends on Node's thread pool. Nothing else may be done with the file until that has ended. */
  async appendInBackground(pieces: Uint8Array[]): Promise<void> {
    try {
      const { bytesWritten } = await promisify(writev)(this.descriptor(), pieces);
      this.finishPieces(pieces, bytesWritten);
    } catch (error) {
      throw fileError(this.parent, error, 'FAILED');
    }
  }

  /** Fills `out` from byte `from` on. */
  read<Bytes extends Uint8Array>(out: Bytes, from: number): Bytes {
    return readSpill(this.handle, out, from);
  }

  close(): void {
    if (!this.open) return;
    closeSync(this.open.descriptor);
    removeScratch(this.open.folder);
    this.open = undefined;
  }

  /** A write that fills the disk is only cut short. The next one throws, with the reason. */
  private finishPieces(pieces: Uint8Array[], written: number): void {
    this.size += written;
    if (written < pieces.reduce((sum, { length }) => sum + length, 0))
      this.append(Buffer.concat(pieces).subarray(written));
  }

  private descriptor(): number {
    if (!this.open) {
      const folder = makeScratch(this.parent);
      this.open = { folder, descriptor: openSync(join(folder, 'spill'), 'w+') };
    }
    return this.open.descriptor;
  }
}
