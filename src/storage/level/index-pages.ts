// A section is cut into pages. A page's key is the section's name and the page's number, and its
// value is the MessagePack array [checksum, bytes].
import { join } from 'node:path';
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

/** Returns nothing for a damaged page. */
export function decodePage(
  value: Uint8Array,
  previous: number,
): { checksum: number; bytes: Uint8Array } | undefined {
  try {
    const [checksum, bytes] = msgpack.unpack(value) as [number, Uint8Array];
    return murmurBytes(bytes, previous) === checksum ? { checksum, bytes } : undefined;
  } catch {
    return undefined;
  }
}
