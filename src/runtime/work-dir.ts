// A work folder names each file by a digest of all that decides its content: the version, the
// stage, its set-up and its input. So a changed file or option cannot meet an old result.
//
//   <stage>/<key>.out   a finished input's output
//   <stage>/<key>.in    an input that waits for `bandseq task`
//   <stage>/<id>.keys   the keys of all the inputs of one run, in order
//   split-job.bandseq   a split job's options
//   split-tasks.bandseq the tasks that it waits for
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BandseqError, fileError } from '../error.js';
import { makeScratch, removeScratch } from '../system/scratch.js';
import { decodeStageFile, encodeStageFile } from './stage-file.js';

/** A file that the job counted on is gone. Running the job again makes it anew. */
export class LostFileError extends BandseqError {
  constructor(path: string) {
    super('FAILED', `${path}: is missing or was damaged; run the job again to redo that part`);
  }
}

export class WorkDir {
  private scratch?: string;

  constructor(readonly folder: string) {}

  has(name: string): boolean {
    return existsSync(join(this.folder, name));
  }

  /** Returns nothing if there is no such file. A damaged one is removed. */
  read<Value>(name: string): Value | undefined {
    try {
      const value = decodeStageFile<Value>(readFileSync(join(this.folder, name)));
      if (value === undefined) this.remove(name);
      return value;
    } catch (error) {
      // Looking first would not do: another process may remove the file at any moment.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw fileError(join(this.folder, name), error, 'FAILED');
    }
  }

  /** As `read`, for a file that was there a moment ago. */
  require<Value>(name: string): Value {
    const value = this.read<Value>(name);
    if (value !== undefined) return value;
    throw new LostFileError(join(this.folder, name));
  }

  /** The file appears whole or not at all. */
  write(name: string, value: unknown): void {
    const path = join(this.folder, name);
    try {
      mkdirSync(dirname(path), { recursive: true });
      const draft = join((this.scratch ??= makeScratch(this.folder)), 'draft');
      writeFileSync(draft, encodeStageFile(value));
      renameSync(draft, path);
    } catch (error) {
      throw fileError(this.folder, error, 'FAILED');
    }
  }

  remove(name: string): void {
    rmSync(join(this.folder, name), { force: true });
  }

  close(): void {
    if (this.scratch) removeScratch(this.scratch);
    this.scratch = undefined;
  }
}
