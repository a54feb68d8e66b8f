// BGZF is gzip in small members that state their own size. Any gunzip reads it, and bcftools,
// tabix and samtools can index nothing else.
import { gzipSync } from 'node:zlib';

/** So much text fits a 64 kB member even if it does not compress. */
const BLOCK_BYTES = 0xff00;
const PLAIN_HEADER_BYTES = 10;
/** A gzip header whose extra field "BC" ends in two bytes for the member's size less one. */
const HEADER = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex');

function member(text: Uint8Array): Buffer {
  const block = Buffer.concat([HEADER, gzipSync(text).subarray(PLAIN_HEADER_BYTES)]);
  block.writeUInt16LE(block.length - 1, HEADER.length - 2);
  return block;
}

export async function* bgzfBlocks(
  pieces: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  for await (const piece of pieces) {
    held = Buffer.concat([held, Buffer.from(piece)]);
    for (; held.length >= BLOCK_BYTES; held = held.subarray(BLOCK_BYTES))
      yield member(held.subarray(0, BLOCK_BYTES));
  }
  if (held.length > 0) yield member(held);
  // An empty member marks the end, so that readers can tell a whole file from a cut one.
  yield member(Buffer.alloc(0));
}
