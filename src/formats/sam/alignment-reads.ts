// SAM and BAM as a source of reads to map afresh.
import { MAX_READ_LENGTH } from '../../seq/bases.js';
import { type Chunks, inputError } from '../input.js';
import type { Fragments } from '../reads/fragments.js';
import {
  BATCH_LONG_BASES,
  BATCH_READS,
  LONG_MATE_BASES,
  longBasesOf,
  READ_TOO_LONG,
} from '../reads/read-batch.js';
import { type AlignmentRecords, readAlignments, type ReadGroup } from './alignments.js';
import { asPair, Collator, type Fragment } from './collate.js';
import {
  batchOf,
  groupOf,
  lengthOf,
  type PackedRead,
  mateNumber,
  shortened,
  takeRead,
} from './packed-read.js';
import { SECONDARY, SUPPLEMENTARY } from './sam-flags.js';

/** How the reads of a lone file are put into pairs. */
export interface PairingOptions {
  /** Whether the file holds pairs. By default its read names, or its SAM flags, decide. */
  interleaved?: boolean;
  /** Where the mates of a SAM or BAM file wait for each other. By default the system's folder. */
  spillFolder?: string;
  /** Otherwise a read over `MAX_READ_LENGTH` is an error. Of a mate, only `LONG_MATE_BASES` are kept. */
  takesLongReads?: boolean;
}

/** With many read groups, the fullest batch is sent before it is full once this many reads wait. */
const MAX_WAITING_READS = 8 * BATCH_READS;
const MAX_WAITING_LONG_BASES = 8 * BATCH_LONG_BASES;
/**
 * The file is taken not to be grouped by name once the reads that are not next to their mate
 * outnumber the adjacent pairs by this many.
 */
const MAX_EXCESS_UNPAIRED = 16;

interface Waiting {
  reads: PackedRead[];
  longBases: number;
}

/** Gathers fragments into batches, each of one read group and either all pairs or all single. */
class Batcher {
  /** Full batches, for the caller to take. */
  readonly ready: Fragments[] = [];
  readsBatched = 0;
  private readonly groups: (ReadGroup | undefined)[] = [];
  private readonly groupNumbers = new Map<string | undefined, number>();
  /** By twice the group's number, plus one for pairs. */
  private readonly waiting = new Map<number, Waiting>();
  private waitingReads = 0;
  private waitingLongBases = 0;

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
    let batch = this.waiting.get(kind);
    if (!batch) this.waiting.set(kind, (batch = { reads: [], longBases: 0 }));
    for (const read of fragment) batch.reads.push(read);
    this.waitingReads += fragment.length;
    const longBases = fragment.length === 1 ? longBasesOf(lengthOf(fragment[0])) : 0;
    batch.longBases += longBases;
    this.waitingLongBases += longBases;
    if (batch.reads.length === BATCH_READS || batch.longBases >= BATCH_LONG_BASES)
      this.emit(kind, batch);
    else if (this.waitingReads > MAX_WAITING_READS) this.emit(...this.fullestFirst()[0]);
    else if (this.waitingLongBases > MAX_WAITING_LONG_BASES)
      this.emit(...this.fullestFirst(({ longBases }) => longBases)[0]);
  }

  finish(): void {
    for (const [kind, batch] of this.fullestFirst()) this.emit(kind, batch);
  }

  private fullestFirst(
    size = ({ reads }: Waiting): number => reads.length,
  ): [kind: number, batch: Waiting][] {
    return [...this.waiting].sort(([, a], [, b]) => size(b) - size(a));
  }

  private emit(kind: number, { reads, longBases }: Waiting): void {
    this.ready.push({
      lane: this.lane,
      firstRead: this.readsBatched,
      files: [batchOf(reads)],
      interleaved: kind % 2 === 1,
      readGroup: this.groups[kind >> 1],
    });
    this.waiting.delete(kind);
    this.waitingReads -= reads.length;
    this.waitingLongBases -= longBases;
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
  { interleaved = true, spillFolder, takesLongReads }: PairingOptions,
): AsyncGenerator<Fragments> {
  const batcher = new Batcher(lane);
  const collator = new Collator(spillFolder);
  const pairer = new NeighbourPairer(batcher, collator);
  try {
    for await (const records of readAlignments(path, chunks)) {
      while (records.next()) {
        if (records.flag & (SECONDARY | SUPPLEMENTARY)) continue;
        if (!takesLongReads && records.length > MAX_READ_LENGTH)
          throw records.error(
            `${READ_TOO_LONG}, so if it is a stray, drop it with "samtools view -h -e 'length(seq) <= ${MAX_READ_LENGTH}'"`,
          );
        const read = takeRead(records, batcher.groupNumber(records));
        if (interleaved && mateNumber(read) > 0) pairer.add(shortened(read, LONG_MATE_BASES));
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
