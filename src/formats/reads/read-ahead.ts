// Reads large lanes on threads of their own, several at once when one cannot keep the workers busy.
// Batches and errors come in the order of the lanes all the same.
import {
  type BatchOptions,
  type LaneBatch,
  laneBatches,
  type LaneRequest,
} from './lane-batches.js';
import { type Lane, laneBytes } from './lanes.js';
import { BATCHES_PER_MESSAGE, ReaderThread } from './reader-thread.js';

export interface ReadAheadOptions extends BatchOptions {
  /** The threads that wait for the batches. */
  threads: number;
  /** Bytes for the batches of lanes whose turn has not come. */
  memory: number;
  /** Told of the files' bytes, before inflating, as their batches are taken. */
  onBytes?: (bytes: number) => void;
}

/** A thread takes 60 ms to start. That pays once a lane's bytes times the waiting threads reach this. */
const WORTH_A_THREAD = 400e6;
const MAX_LANES_AT_ONCE = 8;
/** A reader's own heap, parsers and chunks. */
const READER_BYTES = 50e6;

interface Turn {
  run: number;
  request: LaneRequest;
  /** Missing for a lane that the caller's own thread reads. */
  start?: () => ReaderThread;
  reader?: ReaderThread;
}

async function listTurns(runs: Lane[][], threads: number, options: BatchOptions): Promise<Turn[]> {
  const turns: Turn[] = [];
  for (const [run, lanes] of runs.entries()) {
    for (const [number, lane] of lanes.entries()) {
      const turn: Turn = { run, request: { ...options, lane, number } };
      // A pipe has no size. It stays here, since a thread cannot be stopped while it waits on one.
      if (threads > 1 && threads * ((await laneBytes([lane])) ?? 0) >= WORTH_A_THREAD)
        turn.start = () => (turn.reader ??= new ReaderThread(turn.request));
      turns.push(turn);
    }
  }
  return turns;
}

function sizeOf({ fragments }: LaneBatch): number {
  return fragments.files.reduce(
    (sum, { bases, offsets, names }) =>
      sum + bases.length + offsets.byteLength + (names?.text.length ?? 0),
    0,
  );
}

/** Asks each of the later lanes for one more batch, as far as the memory goes. */
function advance(later: Turn[], batchBytes: number, memory: number): void {
  for (const { reader } of later) if (reader) memory -= READER_BYTES + reader.asked * batchBytes;
  for (const { start, reader } of later) {
    if (!start) continue;
    memory -= batchBytes + (reader ? 0 : READER_BYTES);
    if (memory < 0) return;
    start().ask(1);
  }
}

async function* takeBatches(
  reader: ReaderThread,
  later: Turn[],
  { memory, onBytes }: ReadAheadOptions,
): AsyncGenerator<LaneBatch> {
  for (let batchBytes = 0; ;) {
    if (reader.asked <= BATCHES_PER_MESSAGE) reader.ask(BATCHES_PER_MESSAGE);
    // Later lanes take memory only while reading is what the job waits for.
    if (reader.isBehind && batchBytes > 0)
      advance(later, batchBytes, memory - reader.asked * batchBytes);
    const { batch, bytes } = await reader.take();
    if (bytes > 0) onBytes?.(bytes);
    if (!batch) return;
    batchBytes = Math.max(batchBytes, sizeOf(batch));
    yield batch;
  }
}

/** The batches of each run's lanes in turn. A run is the lanes of one sample. */
export async function* readAhead(
  runs: Lane[][],
  options: ReadAheadOptions,
): AsyncGenerator<LaneBatch & { run: number }> {
  const { threads, onBytes, interleaved, spillFolder, names, takesLongReads } = options;
  const turns = await listTurns(runs, threads, { interleaved, spillFolder, names, takesLongReads });
  const atOnce = Math.min(MAX_LANES_AT_ONCE, Math.ceil(threads / 2));
  try {
    while (turns.length > 0) {
      const { run, request, start } = turns[0];
      const batches = start
        ? takeBatches(start(), turns.slice(1, atOnce), options)
        : laneBatches(request, onBytes);
      for await (const batch of batches) yield { ...batch, run };
      await turns.shift()?.reader?.close();
    }
  } finally {
    for (const { reader } of turns) await reader?.close();
  }
}
