import { version } from '../version.js';
import type { StageRun } from './runner.js';
import { digestOf } from './stage-file.js';
import type { WorkDir } from './work-dir.js';

/** The files of one run of one stage in a work folder. */
export class Checkpoints {
  /** The keys of the inputs seen so far, in order. */
  keys: string[] = [];
  private readonly identity: string;
  private readonly listing?: string;

  constructor(
    readonly files: WorkDir,
    private readonly stage: string,
    { setup, source, from }: StageRun<unknown, unknown>,
  ) {
    this.identity = digestOf([version, stage, setup, from?.id]);
    if (source !== undefined) this.listing = `${stage}/${digestOf([this.identity, source])}.keys`;
  }

  /** Notes the next input, and returns its key. */
  add(input: unknown): string {
    this.keys.push(`${this.stage}/${digestOf([this.identity, input])}`);
    return this.keys[this.keys.length - 1];
  }

  /** Takes the keys of an earlier run on the same source, if each has a file with one of these endings. */
  loadKeys(...endings: string[]): boolean {
    const keys = this.listing && this.files.read<string[]>(this.listing);
    if (!keys || !keys.every((key) => endings.some((ending) => this.files.has(key + ending))))
      return false;
    this.keys = keys;
    return true;
  }

  /** Call after the last input. Returns a digest that identifies all their outputs together. */
  saveKeys(): string {
    if (this.listing) this.files.write(this.listing, this.keys);
    return digestOf(this.keys);
  }
}
