// A FuzzyIndex is a chain of pages that only grows; page n is in shard n % shards. A page holds
// whole entries and is one LevelDB write, so a killed writer leaves a shorter chain that is still
// valid. The manifest records the chain's length and checksum at the last close, so a missing page
// can be told from the end of the chain.
import { accessSync, constants } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { BandseqError, fileError } from '../../error.js';
import { FuzzyShards } from './fuzzy-shards.js';
import { decodePages, encodePage, pageKey } from './index-pages.js';
import { checkIndexTarget } from './index-writer.js';
import { flushLevel } from './level-folder.js';
import {
  isIndex,
  makeManifest,
  type Manifest,
  msgpack,
  readManifest,
  replaceManifest,
} from './manifest.js';

export interface EntryPage {
  ids: string[];
  sequences: string[];
  /** The same number for each entry. */
  keys: Int32Array;
}

interface Chain {
  pages: number;
  /** That of the last page. */
  checksum: number;
  sequences: number;
  bytes: number;
}

export interface FuzzyDescription<Parameters> extends Chain {
  parameters: Parameters;
}

interface Sharded {
  shards: number;
}

interface PageSink {
  add(page: EntryPage): void;
}

/** What the store leaves to its user. */
interface Opener<Parameters, Content> {
  /** The parameters of a new index. */
  create(): Parameters;
  /** Throws if those of an existing index will not do. */
  check(stored: Parameters): void;
  emptyContent(parameters: Parameters): Content;
}

const SECTION = 'entries';
const PAGES_PER_READ = 64;
const NO_PAGES: Chain = { pages: 0, checksum: 0, sequences: 0, bytes: 0 };
/** A reader's copy is inconsistent if the writer compacts during it, and is then made again. */
const COPY_ATTEMPTS = 6;

function damaged(folder: string, what: string, cause?: unknown): BandseqError {
  const message = `${folder}: the index is damaged (${what}); copy it again or insert its sequences into a new folder`;
  return new BandseqError('BAD_INDEX', message, { cause });
}

function readDescription<Parameters>(folder: string): FuzzyDescription<Parameters> {
  const { kind, description } = readManifest(folder) as Manifest<FuzzyDescription<Parameters>>;
  if (kind === 'fuzzy') return description;
  throw new BandseqError(
    'BAD_INDEX',
    `${folder}: is a ${kind} index, not a FuzzyIndex; choose another folder`,
  );
}

export class FuzzyStore<Parameters extends Sharded> {
  readonly parameters: Parameters;
  private readonly chain = { ...NO_PAGES };

  constructor(
    private readonly folder: string,
    readonly readOnly: boolean,
    private readonly shards: FuzzyShards,
    private readonly saved: FuzzyDescription<Parameters>,
  ) {
    this.parameters = saved.parameters;
  }

  async load(sink: PageSink): Promise<void> {
    const { chain, saved, folder } = this;
    for await (const value of this.values()) {
      const [page] = decodePages([value], chain.checksum);
      if (!page) {
        if (chain.pages >= saved.pages) return;
        throw damaged(
          folder,
          `page ${pageKey(SECTION, chain.pages)} ${value ? 'fails its checksum' : 'is missing'}`,
        );
      }
      const [ids, sequences, keys] = msgpack.unpack(page.bytes) as [string[], string[], Uint8Array];
      sink.add({ ids, sequences, keys: new Int32Array(new Uint8Array(keys).buffer) });
      this.extend(page.checksum, ids.length, page.bytes.length);
      if (chain.pages === saved.pages && chain.checksum !== saved.checksum)
        throw damaged(folder, 'its pages belong to another index');
    }
  }

  async append({ ids, sequences, keys }: EntryPage): Promise<void> {
    const { pages, checksum } = this.chain;
    const keyBytes = Buffer.from(keys.buffer, keys.byteOffset, keys.byteLength);
    const bytes = Buffer.from(msgpack.pack([ids, sequences, keyBytes]));
    const page = encodePage(bytes, checksum);
    try {
      await this.shards.stores[pages % this.parameters.shards].put(
        pageKey(SECTION, pages),
        page.value,
      );
    } catch (error) {
      throw fileError(this.folder, error, 'FAILED');
    }
    this.extend(page.checksum, ids.length, bytes.length);
  }

  async close(): Promise<void> {
    try {
      if (this.readOnly || this.chain.pages === this.saved.pages) return;
      await Promise.all(this.shards.stores.map(flushLevel));
      saveManifest(this.shards.path, { parameters: this.parameters, ...this.chain });
    } catch (error) {
      throw fileError(this.folder, error, 'FAILED');
    } finally {
      await this.shards.close();
    }
  }

  private extend(checksum: number, sequences: number, bytes: number): void {
    this.chain.pages++;
    this.chain.checksum = checksum;
    this.chain.sequences += sequences;
    this.chain.bytes += bytes;
  }

  /** What is stored for each page number from 0 on, without end. */
  private async *values(): AsyncGenerator<Uint8Array | undefined> {
    const { stores } = this.shards;
    for (let first = 0; ; first += PAGES_PER_READ * stores.length) {
      const columns = await Promise.all(
        stores.map((store, shard) => {
          const keys = Array.from({ length: PAGES_PER_READ }, (_, i) =>
            pageKey(SECTION, first + i * stores.length + shard),
          );
          return store.getMany(keys, { fillCache: false });
        }),
      );
      for (let i = 0; i < PAGES_PER_READ; i++) for (const column of columns) yield column[i];
    }
  }
}

function saveManifest(folder: string, description: FuzzyDescription<Sharded>): void {
  const { shards } = description.parameters;
  // A folder keeps its format, so the release that made it can still open it.
  const format = isIndex(folder) ? readManifest(folder).format : undefined;
  replaceManifest(
    folder,
    makeManifest({ kind: 'fuzzy', shards, sections: {}, description }, format),
  );
}

/** Makes an empty index under the lock, unless another process got there first. */
async function create(folder: string, parameters: Sharded): Promise<void> {
  checkIndexTarget(folder, false);
  const shards = new FuzzyShards(folder, false);
  try {
    await shards.open(1, true);
    if (isIndex(folder)) return;
    await shards.open(parameters.shards, true);
    for (const store of shards.stores)
      if ((await store.keys({ limit: 1 }).all()).length > 0)
        throw damaged(folder, 'it has pages but no manifest');
    saveManifest(folder, { parameters, ...NO_PAGES });
  } finally {
    await shards.close();
  }
}

async function load<Parameters extends Sharded, Content extends PageSink>(
  folder: string,
  readOnly: boolean,
  parameters: Parameters,
  content: Content,
): Promise<{ store: FuzzyStore<Parameters>; content: Content }> {
  const shards = new FuzzyShards(folder, readOnly);
  try {
    // The manifest is read before the shards are opened, so that even with a writer at work it
    // lists no page that they lack.
    const saved = readDescription<Parameters>(folder);
    await shards.open(parameters.shards, false);
    const store = new FuzzyStore(folder, readOnly, shards, saved);
    await store.load(content);
    return { store, content };
  } catch (error) {
    await shards.close();
    if (error instanceof BandseqError) throw error;
    const { code = '' } = error as { code?: string };
    if (code === 'ENOENT' || code.startsWith('LEVEL_') || code === '')
      throw damaged(folder, `a shard cannot be read: ${(error as Error).message}`, error);
    throw error;
  }
}

/** Opens or creates a store, and loads its pages. */
export async function openFuzzyStore<Parameters extends Sharded, Content extends PageSink>(
  folder: string,
  readOnly: boolean,
  opener: Opener<Parameters, Content>,
): Promise<{ store: FuzzyStore<Parameters>; content: Content }> {
  try {
    if (!readOnly && !isIndex(folder)) await create(folder, opener.create());
    const { parameters } = readDescription<Parameters>(folder);
    opener.check(parameters);
    if (!readOnly) accessSync(folder, constants.W_OK);
    for (let attempt = 1; ; attempt++) {
      try {
        return await load(folder, readOnly, parameters, opener.emptyContent(parameters));
      } catch (error) {
        if (!readOnly || attempt === COPY_ATTEMPTS) throw error;
        await setTimeout(10 * 2 ** attempt);
      }
    }
  } catch (error) {
    throw fileError(folder, error, 'FAILED');
  }
}
