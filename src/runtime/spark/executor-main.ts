// The entry of the Node process that a Spark executor feeds, over the descriptor that its argument
// names. It outlives a task, so that a stage loads its data once, and ends when that is closed.
import { BandseqError } from '../../error.js';
import { version } from '../../version.js';
import type { BinnedRun } from '../bins.js';
import { InlineExecutor } from '../inline.js';
import { toFailure } from '../messages.js';
import { memoryBudget } from '../options.js';
import type { ShuffleOutput } from '../stage.js';
import { encodeStageFile } from '../stage-file.js';
import { readMessage, writeMessage } from './frames.js';
import {
  decodeValue,
  type ReplyHead,
  type RequestHead,
  type Result,
  type StageHead,
} from './protocol.js';

const link = Number(process.argv[2]);

function reply(head: ReplyHead, ...frames: NodeJS.ArrayBufferView[]): void {
  writeMessage(link, [Buffer.from(JSON.stringify(head)), ...frames]);
}

/** By bin, the records that the input in hand has added to the shuffle so far. */
const added = new Map<number, number>();

function addRun({ bins, counts, offsets, bytes }: BinnedRun): void {
  bins.forEach((bin, i) => added.set(bin, (added.get(bin) ?? 0) + counts[i]));
  reply({ isRun: true }, bins, offsets, bytes);
}

function start(head: StageHead, setup: Buffer): InlineExecutor {
  if (head.version !== version)
    throw new BandseqError(
      'FAILED',
      `a Spark node has bandseq ${version}, and the job has ${head.version}; use one version on all nodes`,
    );
  const executor = new InlineExecutor(head.seconds);
  executor.start(head.name, head.module, decodeValue<{ setup: unknown }>(setup).setup, {
    memory: memoryBudget(head),
    folders: head.folders as Record<string, string>,
    addRun,
  });
  return executor;
}

function inputsOf({ from }: StageHead, frames: Buffer[]): unknown[] {
  if (from === undefined) return frames.map(decodeValue);
  return Array.from({ length: frames.length / 2 }, (_, i) => ({
    ...decodeValue<object>(frames[2 * i]),
    bytes: new Uint8Array(frames[2 * i + 1].buffer),
  }));
}

function sendOutput({ into }: StageHead, whole: unknown): void {
  if (into === undefined) return reply({}, encodeStageFile({ output: whole } satisfies Result));
  const { run, ...output } = whole as ShuffleOutput;
  if (run) addRun(run);
  const tally = { bins: Uint32Array.from(added.keys()), counts: Uint32Array.from(added.values()) };
  added.clear();
  reply({}, encodeStageFile({ output, tally } satisfies Result));
}

let stage: { head: StageHead; executor: InlineExecutor } | undefined;
for (let message; (message = readMessage(link));) {
  const [json, ...frames] = message;
  const { start: head } = JSON.parse(json.toString()) as RequestHead;
  try {
    if (head) {
      stage = { head, executor: start(head, frames[0]) };
      reply({});
    } else if (stage) {
      for await (const output of stage.executor.each(inputsOf(stage.head, frames)))
        sendOutput(stage.head, output);
    } else throw new Error('inputs came before their stage');
  } catch (error) {
    added.clear();
    reply({ failure: toFailure(error) });
  }
}
