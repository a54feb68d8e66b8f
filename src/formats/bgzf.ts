// BGZF is gzip in small members that state their own size. Any gunzip reads it, and bcftools,
// tabix and samtools can index nothing else.
import { gzipSync } from 'node:zlib';

/** So much text fits a 64 kB member even if it does not compress. */
export const BLOCK_BYTES = 0xff00;
const PLAIN_HEADER_BYTES = 10;
/** A gzip header whose extra field "BC" ends in two bytes for the member's size less one. */
const HEADER = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex');
/** How much of each end of a stream `isCutBgzf` needs. */
export const EDGE_BYTES = 32;

function member(text: Uint8Array, level?: number): Buffer {
  const gzip = gzipSync(text, { level, chunkSize: 1 << 16 });
  const block = Buffer.concat([HEADER, gzip.subarray(PLAIN_HEADER_BYTES)]);
  block.writeUInt16LE(block.length - 1, HEADER.length - 2);
  return block;
}

/** An empty member marks the end, so that readers can tell a whole file from a cut one. */
export function endBlock(): Buffer {
  return member(Buffer.alloc(0));
}

/** Member `i` holds the `BLOCK_BYTES` from `i * BLOCK_BYTES` on. `level` is zlib's. */
export function bgzfMembers(bytes: Uint8Array, level?: number): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / BLOCK_BYTES) }, (_, i) =>
    member(bytes.subarray(i * BLOCK_BYTES, (i + 1) * BLOCK_BYTES), level),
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

/** A BGZF stream cut between two members is still sound gzip. Only its last bytes tell. */
export function isCutBgzf(first: Buffer, last: Buffer): boolean {
  const isBgzf = /^1f8b0804.{16}42430200/.test(first.toString('hex', 0, EDGE_BYTES));
  // The checksum and length of no data. Plain gzip joined on to BGZF follows a whole stream.
  return isBgzf && !/(0300|0000ffff)0{16}$/.test(last.toString('hex'));
}
