// SAM and BAM as a source of reads to map afresh.
import { type Chunks, inputError } from '../input.js';
import type { Fragments } from '../reads/fragments.js';
import { BATCH_READS } from '../reads/read-batch.js';
import { type AlignmentRecords, readAlignments, type ReadGroup } from './alignments.js';
import { asPair, Collator, type Fragment } from './collate.js';
import { batchOf, groupOf, type PackedRead, mateNumber, takeRead } from './packed-read.js';
import { SECONDARY, SUPPLEMENTARY } from './sam-flags.js';

/** How the reads of a lone file are put into pairs. */
export interface PairingOptions {
  /** Whether the file holds pairs. By default its read names, or its SAM flags, decide. */
  interleaved?: boolean;
  /** Where the mates of a SAM or BAM file wait for each other. By default the system's folder. */
  spillFolder?: string;
}

/** With many read groups, the fullest batch is sent before it is full once this many reads wait. */
const MAX_WAITING_READS = 8 * BATCH_READS;
/**
 * The file is taken not to be grouped by name once the reads that are not next to their mate
 * outnumber the adjacent pairs by this many.
 */
const MAX_EXCESS_UNPAIRED = 16;

/** Gathers fragments into batches, each of one read group and either all pairs or all single. */
class Batcher {
  /** Full batches, for the caller to take. */
  readonly ready: Fragments[] = [];
  readsBatched = 0;
  private readonly groups: (ReadGroup | undefined)[] = [];
  private readonly groupNumbers = new Map<string | undefined, number>();
  /** By twice the group's number, plus one for pairs. */
  private readonly waiting = new Map<number, PackedRead[]>();
  private waitingReads = 0;

  constructor(private readonly lane: number) {}

  groupNumber(records: AlignmentRecords): number {
    const ID = records.tagText('RG') || undefined;
    let number = this.groupNumbers.get(ID);
    if (number === undefined) {
      const declared = records.header.readGroups.find((group) => group.ID === ID);
      number = this.groups.push(ID === undefined ? undefined : (declared ?? { ID })) - 1;
      this.groupNumbers.set(ID, number);
    }
    return number;
  }

  add(fragment: Fragment): void {
    const kind = 2 * groupOf(fragment[0]) + fragment.length - 1;
    let reads = this.waiting.get(kind);
    if (!reads) this.waiting.set(kind, (reads = []));
    for (const read of fragment) reads.push(read);
    this.waitingReads += fragment.length;
    if (reads.length === BATCH_READS) this.emit(kind, reads);
    else if (this.waitingReads > MAX_WAITING_READS) this.emit(...this.fullestFirst()[0]);
  }

  finish(): void {
    for (const [kind, reads] of this.fullestFirst()) this.emit(kind, reads);
  }

  private fullestFirst(): [kind: number, reads: PackedRead[]][] {
    return [...this.waiting].sort(([, a], [, b]) => b.length - a.length);
  }

  private emit(kind: number, reads: PackedRead[]): void {
    this.ready.push({
      lane: this.lane,
      firstRead: this.readsBatched,
      files: [batchOf(reads)],
      interleaved: kind % 2 === 1,
      readGroup: this.groups[kind >> 1],
    });
    this.waiting.delete(kind);
    this.waitingReads -= reads.length;
    this.readsBatched += reads.length;
  }
}

/** Passes on mates that follow each other, and sets the rest aside until the file ends. */
class NeighbourPairer {
  private last?: PackedRead;
  private allowance = MAX_EXCESS_UNPAIRED;

  constructor(
    private readonly batcher: Batcher,
    private readonly collator: Collator,
  ) {}

  add(read: PackedRead): void {
    // In a file sorted by position, only unusual pairs are adjacent: short or unmapped ones.
    // Passing those on first would bias the sample that insert sizes are learnt from.
    if (this.allowance < 0) return this.collator.add(read);
    const pair = this.last && asPair(this.last, read);
    if (pair) {
      this.batcher.add(pair);
      this.allowance++;
    } else this.setAside();
    this.last = pair ? undefined : read;
  }

  setAside(): void {
    if (!this.last) return;
    this.collator.add(this.last);
    this.last = undefined;
    this.allowance--;
  }
}

/** Each primary record's read, once. A read whose mate is not in the file comes as a single one. */
export async function* alignmentFragments(
  lane: number,
  path: string,
  chunks: Chunks,
  { interleaved = true, spillFolder }: PairingOptions,
): AsyncGenerator<Fragments> {
  const batcher = new Batcher(lane);
  const collator = new Collator(spillFolder);
  const pairer = new NeighbourPairer(batcher, collator);
  try {
    for await (const records of readAlignments(path, chunks)) {
      while (records.next()) {
        if (records.flag & (SECONDARY | SUPPLEMENTARY)) continue;
        const read = takeRead(records, batcher.groupNumber(records));
        if (interleaved && mateNumber(read) > 0) pairer.add(read);
        else batcher.add([read]);
      }
      yield* batcher.ready.splice(0);
    }
    pairer.setAside();
    for (const fragment of collator.fragments()) {
      batcher.add(fragment);
      if (batcher.ready.length > 0) yield* batcher.ready.splice(0);
    }
    batcher.finish();
    if (batcher.readsBatched === 0) throw inputError(path, 'holds no reads');
    yield* batcher.ready;
  } finally {
    collator.close();
  }
}
