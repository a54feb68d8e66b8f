import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BandseqError, fileError } from '../../error.js';
import { freeBuffers, transferableBuffers } from '../../system/buffers.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { decodePages, PAGE_BYTES, pageKey, shardFolder } from './index-pages.js';
import { type LevelStore, mirrorLevel, openLevel, spaceError } from './level-folder.js';
import { damagedIndex, type Manifest, readManifest } from './manifest.js';

const PAGES_PER_READ = 32;
/**
 * LevelDB maps its tables into memory, and lets go of the pages only when it closes. Opening it syncs
 * files to disk, so a large index is opened again only after a share of its pages.
 */
const BEFORE_REOPENING = { pages: 384, share: 1 / 50 };

/** Reads the sections of an index, checking every page, and never writes to its folder. */
export class IndexReader<Description> {
  readonly manifest: Manifest<Description>;
  private readonly stores = new Map<number, Promise<LevelStore>>();
  private scratch?: string;
  private pagesSinceOpening = 0;
  private readonly pagesBeforeReopening: number;
  private fetching = 0;

  constructor(readonly folder: string) {
    this.manifest = readManifest(folder) as Manifest<Description>;
    const bytes = Object.values(this.manifest.sections).reduce((sum, each) => sum + each.bytes, 0);
    const { pages, share } = BEFORE_REOPENING;
    this.pagesBeforeReopening = Math.max(pages, (share * bytes) / PAGE_BYTES);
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

  /** Checks a section's pages in order, and lends each to `take`. */
  async scan(name: string, take?: (bytes: Uint8Array, offset: number) => void): Promise<void> {
    const section = this.manifest.sections[name];
    let [number, checksum] = [0, 0];
    for await (const values of this.fetchSection(name)) {
      const decoded = decodePages(values, checksum);
      for (const value of values) {
        const page = decoded.next().value;
        if (!page || page.bytes.length > section.bytes - number * PAGE_BYTES) {
          throw damagedIndex(
            this.folder,
            `page ${pageKey(name, number)} ${value ? 'fails its checksum' : 'is missing'}`,
          );
        }
        take?.(page.bytes, number * PAGE_BYTES);
        checksum = page.checksum;
        number++;
      }
      freeBuffers(transferableBuffers(values));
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

  /** A section's stored pages, some at a time. LevelDB reads the next ones while the caller has these. */
  private async *fetchSection(name: string): AsyncGenerator<(Uint8Array | undefined)[]> {
    const { shard, bytes } = this.manifest.sections[name];
    const keys = Array.from({ length: Math.ceil(bytes / PAGE_BYTES) }, (_, i) => pageKey(name, i));
    const fetchNext = (): ReturnType<typeof this.fetch> | undefined =>
      keys.length > 0 ? this.fetch(shard, keys.splice(0, PAGES_PER_READ)) : undefined;
    let next = fetchNext();
    try {
      while (next) {
        const values = await next;
        next = fetchNext();
        // A failure is thrown in its turn, so it must not count as unhandled now.
        next?.catch(() => undefined);
        yield values;
      }
    } finally {
      await Promise.allSettled([next]);
    }
  }

  private async fetch(shard: number, keys: string[]): Promise<(Uint8Array | undefined)[]> {
    if (this.pagesSinceOpening > this.pagesBeforeReopening && this.fetching === 0)
      await this.close();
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
