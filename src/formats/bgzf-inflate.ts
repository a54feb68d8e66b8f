// BGZF members state their own size, so groups of them can be inflated side by side, on Node's
// thread pool. Any other gzip is one stream, in which each byte depends on those before it.
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { MAX_MEMBER_BYTES, memberLength } from './bgzf.js';

type Chunks = AsyncGenerator<Buffer, void>;

const MAX_GROUPS_AT_ONCE = 16;
/** The smallest chunk that zlib accepts. */
const MIN_CHUNK_BYTES = 64;

interface Group {
  members: Buffer;
  /** Nothing, if they are damaged. */
  inflated: Promise<Buffer | undefined>;
}

function startGroup(members: Buffer, size: number): Group {
  const room = Math.max(size, MIN_CHUNK_BYTES);
  const inflating = promisify(gunzip)(members, { chunkSize: room, maxOutputLength: room });
  return { members, inflated: inflating.catch(() => undefined) };
}

/**
 * The members at the start of `bytes` that inflate to about `size`. A member is taken only if
 * another follows it, so a wrong length never cuts one, and the file's end is left to the stream.
 */
function leadingMembers(bytes: Buffer, size: number): { end: number; size: number; more: boolean } {
  let [end, inflated] = [0, 0];
  let length = memberLength(bytes, 0);
  while (length && inflated < size) {
    const next = end + length;
    length = memberLength(bytes, next);
    if (!length) break;
    inflated += Math.min(MAX_MEMBER_BYTES, bytes.readUInt32LE(next - 4));
    end = next;
  }
  return { end, size: inflated, more: length !== 0 };
}

async function* prepend(head: Buffer, rest?: Chunks): Chunks {
  yield head;
  if (rest) yield* rest;
}

/**
 * Inflates gzip in chunks of about `size`. `inOneStream` takes over from where it is not BGZF, and
 * takes any damaged members too, so that it alone decides what is an error.
 */
export async function* inflateBgzf(
  chunks: Chunks,
  size: number,
  inOneStream: (chunks: Chunks) => Chunks,
): Chunks {
  const atOnce = Math.min(MAX_GROUPS_AT_ONCE, availableParallelism() + 1);
  const groups: Group[] = [];
  async function* takeOldest(): Chunks {
    const [{ members, inflated }] = groups.splice(0, 1);
    const bytes = await inflated;
    if (!bytes) yield* inOneStream(prepend(members));
    else if (bytes.length > 0) yield bytes;
  }
  let held: Buffer = Buffer.alloc(0);
  try {
    for (;;) {
      const leading = leadingMembers(held, size);
      if (leading.end > 0) {
        if (groups.push(startGroup(held.subarray(0, leading.end), leading.size)) === atOnce)
          yield* takeOldest();
        held = held.subarray(leading.end);
        continue;
      }
      const next = leading.more && (await chunks.next()).value;
      if (!next) break;
      held = held.length === 0 ? next : Buffer.concat([held, next]);
    }
    while (groups.length > 0) yield* takeOldest();
    yield* inOneStream(prepend(held, chunks));
  } finally {
    // Not awaited: the stream may still be waiting on a pipe.
    chunks.return().catch(() => undefined);
  }
}
