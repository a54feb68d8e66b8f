// A file with the sample barcode of each read or pair, such as Illumina's I1.
import { showNumber } from '../../system/numbers.js';
import { inputError, inputName, readBytes } from '../input.js';
import { type Fragments, mateOf } from './fragments.js';
import { MateNames } from './mates.js';
import { joinBatches, type ReadBatch, readId, sliceBatch } from './read-batch.js';
import { readBatches } from './reads.js';

/** Hands out the barcodes in batches that match those of the reads, whatever size those have. */
class BarcodeCursor {
  private readonly source: AsyncGenerator<ReadBatch, void>;
  private batch?: ReadBatch;
  /** Barcodes handed out, of `batch` and of the whole file. */
  private used = 0;
  private done = 0;

  constructor(
    private readonly readsPath: string,
    private readonly path: string,
    onBytes?: (bytes: number) => void,
  ) {
    this.source = readBatches(path, readBytes(path, onBytes));
  }

  async take(fragments: Fragments): Promise<ReadBatch> {
    const reads = mateOf(fragments, 0);
    const parts: ReadBatch[] = [];
    for (let taken = 0; taken < reads.count;) {
      const batch = await this.unused();
      if (!batch)
        throw this.outOfStep(
          `ends after record ${showNumber(this.done)}, but ${inputName(this.readsPath)} goes on`,
        );
      const count = Math.min(reads.count - taken, batch.count - this.used);
      this.checkNames(reads, taken, batch, count);
      parts.push(sliceBatch(batch, this.used, count));
      taken += count;
      this.used += count;
      this.done += count;
    }
    return joinBatches(parts);
  }

  async checkEnd(): Promise<void> {
    if (await this.unused())
      throw this.outOfStep(
        `goes on after record ${showNumber(this.done)}, where ${inputName(this.readsPath)} ends`,
      );
  }

  close(): void {
    this.source.return().catch(() => undefined);
  }

  /** A batch with barcodes left in it, unless the file has ended. */
  private async unused(): Promise<ReadBatch | undefined> {
    if (this.batch && this.used < this.batch.count) return this.batch;
    this.used = 0;
    return (this.batch = (await this.source.next()).value ?? undefined);
  }

  private checkNames(
    { file, step }: ReturnType<typeof mateOf>,
    from: number,
    { names }: ReadBatch,
    count: number,
  ): void {
    if (!file.names || !names) return;
    const both = new MateNames(file.names, names);
    for (let i = 0; i < count; i++) {
      const read = step * (from + i);
      if (both.agree(read, this.used + i)) continue;
      const [own, other] = [readId(names, this.used + i), readId(file.names, read)];
      // The reads of a cluster may be numbered in any order, and SAM drops the number.
      if (own.replace(/\/\d$/, '') === other.replace(/\/\d$/, '')) continue;
      throw this.outOfStep(
        `record ${showNumber(this.done + i + 1)} is "${own}", but in ${inputName(this.readsPath)} it is "${other}"`,
      );
    }
  }

  private outOfStep(problem: string): Error {
    return inputError(
      this.path,
      `${problem}; the barcodes are out of step with the reads (give both as the sequencer wrote them)`,
    );
  }
}

/** Gives each batch of `readsPath` its barcodes, checking that the two files keep in step. */
export async function* withBarcodeReads(
  batches: AsyncIterable<Fragments>,
  readsPath: string,
  path: string,
  onBytes?: (bytes: number) => void,
): AsyncGenerator<Fragments> {
  const cursor = new BarcodeCursor(readsPath, path, onBytes);
  try {
    for await (const fragments of batches)
      yield { ...fragments, barcodes: await cursor.take(fragments) };
    await cursor.checkEnd();
  } finally {
    cursor.close();
  }
}
