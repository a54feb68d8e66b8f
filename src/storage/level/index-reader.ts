import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BandseqError, fileError } from '../../error.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { decodePage, PAGE_BYTES, pageKey, shardFolder } from './index-pages.js';
import { type LevelStore, mirrorLevel, openLevel, spaceError } from './level-folder.js';
import { damagedIndex, type Manifest, readManifest } from './manifest.js';

const PAGES_PER_READ = 32;
/** LevelDB maps its tables into memory, and lets go of the pages only when it closes. */
const PAGES_BEFORE_REOPEN = 384;

/** Reads the sections of an index, checking every page, and never writes to its folder. */
export class IndexReader<Description> {
  readonly manifest: Manifest<Description>;
  private readonly stores = new Map<number, Promise<LevelStore>>();
  private scratch?: string;
  private pagesSinceOpening = 0;
  private fetching = 0;

  constructor(readonly folder: string) {
    this.manifest = readManifest(folder) as Manifest<Description>;
  }

  sectionBytes(name: string): number {
    return this.manifest.sections[name].bytes;
  }

  /** Fills `target`, which must be as long as the section. */
  async read<Target extends ArrayBufferView>(name: string, target: Target): Promise<Target> {
    const out = Buffer.from(target.buffer, target.byteOffset, target.byteLength);
    // Into shared memory, `set` would copy a page that is not aligned one byte at a time.
    await this.scan(name, (bytes, offset) => out.fill(bytes, offset, offset + bytes.length));
    return target;
  }

  /** Checks a section's pages in order, and hands each to `take`. */
  async scan(name: string, take?: (bytes: Uint8Array, offset: number) => void): Promise<void> {
    const section = this.manifest.sections[name];
    const pages = Math.ceil(section.bytes / PAGE_BYTES);
    let checksum = 0;
    for (let first = 0; first < pages; first += PAGES_PER_READ) {
      const keys = Array.from({ length: Math.min(PAGES_PER_READ, pages - first) }, (_, i) =>
        pageKey(name, first + i),
      );
      for (const [i, value] of (await this.fetch(section.shard, keys)).entries()) {
        const page = value && decodePage(value, checksum);
        if (!page || page.bytes.length > section.bytes - (first + i) * PAGE_BYTES) {
          throw damagedIndex(
            this.folder,
            `page ${keys[i]} ${value ? 'fails its checksum' : 'is missing'}`,
          );
        }
        take?.(page.bytes, (first + i) * PAGE_BYTES);
        checksum = page.checksum;
      }
    }
    if (checksum !== section.checksum)
      throw damagedIndex(this.folder, `${name} belongs to another index`);
  }

  /** The reader opens again if it is read from after this. */
  async close(): Promise<void> {
    const { scratch } = this;
    const stores = [...this.stores.values()];
    this.stores.clear();
    this.scratch = undefined;
    this.pagesSinceOpening = 0;
    await Promise.allSettled(stores.map(async (store) => (await store).close()));
    if (scratch) removeScratch(scratch);
  }

  private async fetch(shard: number, keys: string[]): Promise<(Uint8Array | undefined)[]> {
    if (this.pagesSinceOpening > PAGES_BEFORE_REOPEN && this.fetching === 0) await this.close();
    this.pagesSinceOpening += keys.length;
    this.fetching++;
    try {
      const store = this.stores.get(shard) ?? this.openShard(shard);
      this.stores.set(shard, store);
      return await (await store).getMany(keys, { fillCache: false });
    } catch (error) {
      if (error instanceof BandseqError) throw error;
      const full = spaceError(error);
      if (full) throw fileError(tmpdir(), full, 'FAILED');
      throw damagedIndex(this.folder, `shard ${shard} cannot be read`, error);
    } finally {
      this.fetching--;
    }
  }

  private async openShard(shard: number): Promise<LevelStore> {
    this.scratch ??= makeScratch();
    const mirror = join(this.scratch, String(shard));
    mirrorLevel(shardFolder(this.folder, shard), mirror);
    return openLevel(mirror, false);
  }
}

/** Opens an index for the length of `use`. */
export async function withIndex<Description, Result>(
  folder: string,
  use: (reader: IndexReader<Description>) => Promise<Result>,
): Promise<Result> {
  const reader = new IndexReader<Description>(folder);
  try {
    return await use(reader);
  } finally {
    await reader.close();
  }
}
