// A thread that reads, inflates, parses and checks one lane. The main thread only passes its batches on.
import { Worker } from 'node:worker_threads';
import { BandseqError, type ErrorCode } from '../../error.js';
import { adoptScratch, removeScratch } from '../../system/scratch.js';
import { inputName } from '../input.js';
import type { LaneBatch, LaneRequest } from './lane-batches.js';

/** `bytes` were read from the files since the batch before. */
export type Delivery =
  { batch?: LaneBatch; bytes: number } | { failure: { code?: ErrorCode; message: string } };
export type ReaderMessage = Delivery[] | { scratch: string };

export const BATCHES_PER_MESSAGE = 4;

/** Parsing allocates little on V8's heap. */
const YOUNG_GENERATION_MB = 4;

export class ReaderThread {
  /** Batches that have been asked for and not yet taken. */
  asked = 0;
  private readonly worker: Worker;
  private readonly arrived: Delivery[] = [];
  private readonly scratch: string[] = [];
  private wake?: () => void;

  constructor(private readonly request: LaneRequest) {
    this.worker = new Worker(new URL('../../reader.cjs', import.meta.url), {
      workerData: request,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    })
      .on('message', (message: ReaderMessage) => this.receive(message))
      .on('error', ({ message }) => this.receive([{ failure: { message } }]))
      .on('exit', (code) => this.receive([{ failure: { message: `exit code ${code}` } }]));
  }

  /** Whether `take` would have to wait. */
  get isBehind(): boolean {
    return this.arrived.length === 0;
  }

  /** Lets the thread make this many more batches. */
  ask(batches: number): void {
    this.asked += batches;
    this.worker.postMessage(batches);
  }

  /** The next batch, or none at the lane's end. An error comes after the batches before it. */
  async take(): Promise<{ batch?: LaneBatch; bytes: number }> {
    if (this.isBehind) await new Promise<void>((resolve) => (this.wake = resolve));
    const [message] = this.arrived.splice(0, 1);
    this.asked--;
    if (!('failure' in message)) return message;
    const { code, message: problem } = message.failure;
    if (code) throw new BandseqError(code, problem);
    const file = inputName(this.request.lane.reads);
    throw new BandseqError('FAILED', `${file}: the thread that reads it stopped: ${problem}`);
  }

  async close(): Promise<void> {
    await this.worker.terminate();
    this.scratch.forEach(removeScratch);
  }

  private receive(message: ReaderMessage): void {
    if ('scratch' in message) return void this.scratch.push(adoptScratch(message.scratch));
    this.arrived.push(...message);
    this.wake?.();
  }
}
