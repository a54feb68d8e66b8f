// BGZF is gzip in small members that state their own size. Any gunzip reads it, and bcftools,
// tabix and samtools can index nothing else.
import { crc32, deflateRawSync } from 'node:zlib';

/** This much data fits a 64 kB member even if it does not compress. */
export const BLOCK_BYTES = 0xff00;
const PLAIN_HEADER_BYTES = 10;
/** A gzip header whose extra field "BC" ends in two bytes for the member's size less one. */
const HEADER = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex');
export const MAX_MEMBER_BYTES = 1 << 16;
/** The end of that header, before the size. */
const MARK = HEADER.subarray(PLAIN_HEADER_BYTES, -2);

/** The length of the BGZF member at `at`: 0 if it is not one, or nothing if its header is not all there. */
export function memberLength(bytes: Buffer, at: number): number | undefined {
  if (at + HEADER.length > bytes.length) return undefined;
  const isBgzf =
    bytes.readUInt32LE(at) === HEADER.readUInt32LE(0) &&
    MARK.every((byte, i) => bytes[at + PLAIN_HEADER_BYTES + i] === byte);
  const length = bytes.readUInt16LE(at + HEADER.length - 2) + 1;
  return isBgzf && length > HEADER.length ? length : 0;
}

/** Writes at `at` the member that holds `text`, which has been deflated. Returns where it ends. */
export function writeMember(
  text: Uint8Array,
  deflated: Uint8Array,
  out: Buffer,
  at: number,
): number {
  out.set(HEADER, at);
  out.set(deflated, at + HEADER.length);
  const end = out.writeUInt32LE(
    text.length,
    out.writeUInt32LE(crc32(text), at + HEADER.length + deflated.length),
  );
  out.writeUInt16LE(end - at - 1, at + HEADER.length - 2);
  return end;
}

function member(text: Uint8Array): Buffer {
  const out = Buffer.allocUnsafe(MAX_MEMBER_BYTES);
  const deflated = deflateRawSync(text, { chunkSize: MAX_MEMBER_BYTES });
  return out.subarray(0, writeMember(text, deflated, out, 0));
}

/** An empty member marks the end, so that readers can tell a whole file from a cut one. */
export function endBlock(): Buffer {
  return member(Buffer.alloc(0));
}

/** Member `i` holds the `BLOCK_BYTES` from `i * BLOCK_BYTES` on. */
export function bgzfMembers(bytes: Uint8Array): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / BLOCK_BYTES) }, (_, i) =>
    member(bytes.subarray(i * BLOCK_BYTES, (i + 1) * BLOCK_BYTES)),
  );
}

export async function* bgzfBlocks(
  pieces: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  for await (const piece of pieces) {
    held = Buffer.concat([held, Buffer.from(piece)]);
    const whole = held.length - (held.length % BLOCK_BYTES);
    yield* bgzfMembers(held.subarray(0, whole));
    held = held.subarray(whole);
  }
  yield* bgzfMembers(held);
  yield endBlock();
}

/**
 * Whether otherwise valid gzip ends in a BGZF member that holds data, which means that it was cut
 * between two members. `tail` is at least its last `MAX_MEMBER_BYTES`.
 */
export function lacksEndBlock(tail: Buffer): boolean {
  for (let at = tail.indexOf(MARK); at >= 0; at = tail.indexOf(MARK, at + 1)) {
    const sizeAt = at + MARK.length;
    if (sizeAt + 2 > tail.length) break;
    if (at - PLAIN_HEADER_BYTES + tail.readUInt16LE(sizeAt) + 1 === tail.length)
      return tail.readUInt32LE(tail.length - 4) > 0;
  }
  return false;
}
