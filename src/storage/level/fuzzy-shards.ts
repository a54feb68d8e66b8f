import { mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { BandseqError } from '../../error.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { shardFolder } from './index-pages.js';
import { type LevelStore, mirrorLevel, openLevel } from './level-folder.js';

/**
 * Folders that this process writes. LevelDB would refuse a second open too, but in doing so it
 * closes the lock file, and POSIX then drops the first writer's lock.
 */
const locked = new Set<string>();

function inUse(folder: string, cause?: unknown): BandseqError {
  const message = `${folder}: is already open for writing; close it there first, or open it with readOnly`;
  return new BandseqError('FAILED', message, { cause });
}

/** The open shards of a FuzzyIndex: the real ones under the writer's lock, or a reader's copies. */
export class FuzzyShards {
  readonly stores: LevelStore[] = [];
  /** Where the open shards are, whatever the working directory becomes. */
  readonly path: string;

  constructor(
    private readonly folder: string,
    private readonly copies: boolean,
  ) {
    if (copies) {
      this.path = makeScratch();
      return;
    }
    mkdirSync(folder, { recursive: true });
    this.path = realpathSync(folder);
    if (locked.has(this.path)) throw inUse(folder);
    locked.add(this.path);
  }

  /** Opens shards until there are `count`. The lock of the first stands for the whole index. */
  async open(count: number, create: boolean): Promise<void> {
    while (this.stores.length < count) {
      const shard = this.stores.length;
      const path = this.copies ? join(this.path, String(shard)) : shardFolder(this.path, shard);
      if (this.copies) mirrorLevel(shardFolder(this.folder, shard), path, true);
      try {
        this.stores.push(await openLevel(path, create));
      } catch (error) {
        const { cause } = error as { cause?: { code?: string } };
        throw cause?.code === 'LEVEL_LOCKED' ? inUse(this.folder, error) : (cause ?? error);
      }
    }
  }

  async close(): Promise<void> {
    try {
      for (const store of this.stores.splice(0).reverse()) await store.close();
    } finally {
      if (this.copies) removeScratch(this.path);
      else locked.delete(this.path);
    }
  }
}
