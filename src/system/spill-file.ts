import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../error.js';
import { makeScratch, removeScratch } from './scratch.js';

/** A temporary file for data that does not fit in memory. It is created by the first `append`. */
export class SpillFile {
  size = 0;
  private open?: { folder: string; descriptor: number };

  constructor(private readonly parent: string) {}

  append(bytes: Uint8Array): void {
    try {
      if (!this.open) {
        const folder = makeScratch(this.parent);
        this.open = { folder, descriptor: openSync(join(folder, 'spill'), 'w+') };
      }
      writeFileSync(this.open.descriptor, bytes);
      this.size += bytes.length;
    } catch (error) {
      throw fileError(this.parent, error, 'FAILED');
    }
  }

  /** Fills `out` from byte `from` on. */
  read<Bytes extends Uint8Array>(out: Bytes, from: number): Bytes {
    for (let at = 0; at < out.length;) {
      const read = this.open && readSync(this.open.descriptor, out, at, out.length - at, from + at);
      if (!read)
        throw fileError(this.parent, new Error('a temporary file was cut short'), 'FAILED');
      at += read;
    }
    return out;
  }

  close(): void {
    if (!this.open) return;
    closeSync(this.open.descriptor);
    removeScratch(this.open.folder);
    this.open = undefined;
  }
}
