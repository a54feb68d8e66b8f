import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import murmur from 'murmurhash3js-revisited';
import { BandseqError, fileError, option } from '../../error.js';
import { isScratch, makeScratch, removeScratch } from '../../system/scratch.js';
import { encodePage, PAGE_BYTES, pageKey, shardFolder } from './index-pages.js';
import { type LevelStore, openLevel, sealLevel, spaceError } from './level-folder.js';
import {
  isIndex,
  makeManifest,
  type Manifest,
  MANIFEST_FILE,
  readManifest,
  replaceManifest,
  type Section,
} from './manifest.js';

const PAGES_PER_BATCH = 32;

function isIndexPart(name: string): boolean {
  return name === MANIFEST_FILE || /^shard-\d{3}$/.test(name);
}

function isFuzzyIndex(folder: string): boolean {
  try {
    return readManifest(folder).kind === 'fuzzy';
  } catch {
    // Replacing a damaged index is what `force` is for.
    return false;
  }
}

/** Refuses a place where a new index would overwrite something that it should not. */
export function checkIndexTarget(folder: string, force: boolean): void {
  if (!existsSync(folder)) return;
  if (isIndex(folder)) {
    if (isFuzzyIndex(folder)) {
      throw new BandseqError(
        'EXISTS',
        `${folder}: holds a FuzzyIndex, whose sequences may exist nowhere else; choose another folder, or delete this one yourself`,
      );
    }
    if (force) return;
    throw new BandseqError(
      'EXISTS',
      `${folder}: already holds an index; add ${option('force')} to replace it`,
    );
  }
  if (
    statSync(folder).isDirectory() &&
    readdirSync(folder).every((name) => isIndexPart(name) || isScratch(name))
  )
    return;
  throw new BandseqError(
    'EXISTS',
    `${folder}: exists and is not a bandseq index; choose a new or empty folder`,
  );
}

export class IndexWriter {
  readonly sections: Record<string, Section> = {};
  private open?: { shard: number; store: LevelStore };

  constructor(
    private readonly folder: string,
    readonly shards: number,
  ) {}

  /** Stores a section, by default in the shard that its name hashes to. */
  async write(
    name: string,
    data: ArrayBufferView,
    shard = murmur.x86.hash32(Buffer.from(name)) % this.shards,
  ): Promise<void> {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    const store = await this.shard(shard);
    const puts: { type: 'put'; key: string; value: Uint8Array }[] = [];
    let checksum = 0;
    for (let at = 0; at < bytes.length; at += PAGE_BYTES) {
      const page = encodePage(bytes.subarray(at, at + PAGE_BYTES), checksum);
      checksum = page.checksum;
      puts.push({ type: 'put', key: pageKey(name, at / PAGE_BYTES), value: page.value });
      if (puts.length === PAGES_PER_BATCH) await store.batch(puts.splice(0));
    }
    await store.batch(puts);
    this.sections[name] = { shard, bytes: bytes.length, checksum };
  }

  async close(): Promise<void> {
    const { open } = this;
    this.open = undefined;
    if (open) await sealLevel(open.store);
  }

  private async shard(shard: number): Promise<LevelStore> {
    if (this.open?.shard !== shard) {
      await this.close();
      this.open = { shard, store: await openLevel(shardFolder(this.folder, shard), true) };
    }
    return this.open.store;
  }
}

/**
 * Moves the finished index in, and any old one out. The manifest sorts first, so it is the first
 * to leave and the last to arrive. Other files in the folder are the user's, and stay.
 */
function publish(built: string, target: string, old: string): void {
  if (!existsSync(target)) return renameSync(built, target);
  mkdirSync(old);
  for (const name of readdirSync(target).filter(isIndexPart).sort())
    renameSync(join(target, name), join(old, name));
  for (const name of readdirSync(built).sort().reverse())
    renameSync(join(built, name), join(target, name));
}

/**
 * Writes an index in a scratch folder and renames it into place, so that a build that dies midway
 * never looks finished. `fill` writes the sections and returns the description.
 */
export async function writeIndex<Description>(
  folder: string,
  { kind, shards, force }: { kind: string; shards: number; force: boolean },
  fill: (writer: IndexWriter) => Promise<Description>,
): Promise<Manifest<Description>> {
  let scratch: string | undefined;
  let writer: IndexWriter | undefined;
  try {
    const target = resolve(folder);
    mkdirSync(dirname(target), { recursive: true });
    scratch = makeScratch(existsSync(target) ? target : dirname(target));
    const built = join(scratch, 'new');
    mkdirSync(built);
    writer = new IndexWriter(built, shards);
    const description = await fill(writer);
    await writer.close();
    const manifest = makeManifest({ kind, shards, sections: writer.sections, description });
    replaceManifest(built, manifest);
    checkIndexTarget(folder, force);
    publish(built, target, join(scratch, 'old'));
    return manifest;
  } catch (error) {
    await writer?.close().catch(() => undefined);
    throw fileError(folder, spaceError(error) ?? error, 'FAILED');
  } finally {
    if (scratch) removeScratch(scratch);
  }
}
