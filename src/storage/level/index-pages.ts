// A section is cut into pages. A page's key is the section's name and the page's number, and its
// value is the MessagePack array [checksum, bytes].
import { join } from 'node:path';
import type { ChecksumExports } from '../../kernel/bindings.js';
import { Kernel } from '../../kernel/kernel.js';
import { murmurBytes } from '../../seq/murmur.js';
import { msgpack } from './manifest.js';

export const PAGE_BYTES = 1 << 16;

export function shardFolder(index: string, shard: number): string {
  return join(index, `shard-${String(shard).padStart(3, '0')}`);
}

export function pageKey(section: string, page: number): string {
  return `${section}/${page.toString(16).padStart(8, '0')}`;
}

/** Each page's checksum is seeded with the one before, so a page out of place is caught too. */
export function encodePage(
  bytes: Uint8Array,
  previous: number,
): { checksum: number; value: Uint8Array } {
  const checksum = murmurBytes(bytes, previous);
  return { checksum, value: Buffer.from(msgpack.pack([checksum, bytes])) };
}

export interface Page {
  checksum: number;
  bytes: Uint8Array;
}

function unpackPage(value?: Uint8Array): Page | undefined {
  try {
    const [checksum, bytes] = value ? (msgpack.unpack(value) as unknown[]) : [];
    return typeof checksum === 'number' && bytes instanceof Uint8Array
      ? { checksum, bytes }
      : undefined;
  } catch {
    return undefined;
  }
}

let hasher: Kernel<ChecksumExports> | undefined;

/** The hashes of four full pages, in a quarter of the time. */
function hashFour(pages: Page[], seeds: number[]): Uint32Array {
  const kernel = (hasher ??= new Kernel(new URL('checksum.wasm', import.meta.url)));
  return kernel.withTemporaryMemory(() => {
    const [hashes, bytes] = [kernel.put(Uint32Array.from(seeds)), kernel.allocate(4 * PAGE_BYTES)];
    for (const [i, page] of pages.entries()) kernel.bytes.set(page.bytes, bytes + i * PAGE_BYTES);
    kernel.exports.hashFourPages(bytes, PAGE_BYTES, hashes);
    return kernel.take(Uint32Array, hashes, 4);
  });
}

/** Decodes pages that follow each other, and stops before the first that is missing or damaged. */
export function* decodePages(
  values: (Uint8Array | undefined)[],
  previous: number,
): Generator<Page, undefined> {
  for (let first = 0; first < values.length; first += 4) {
    const pages = values.slice(first, first + 4).map(unpackPage);
    const full = pages.filter((page): page is Page => page?.bytes.length === PAGE_BYTES);
    const seeds = [previous, ...full.slice(0, 3).map(({ checksum }) => checksum)];
    const hashes = full.length === 4 ? hashFour(full, seeds) : undefined;
    for (const [i, page] of pages.entries()) {
      if (!page || page.checksum !== (hashes?.[i] ?? murmurBytes(page.bytes, previous))) return;
      yield page;
      previous = page.checksum;
    }
  }
}
