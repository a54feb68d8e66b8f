import { showNumber } from '../../system/numbers.js';
import {
  BASE_OF_LETTER,
  DEFAULT_QUALITY,
  KNOWN,
  MAX_QUALITY,
  MAX_READ_LENGTH,
  NOT_A_BASE,
} from '../../seq/bases.js';
import type { ReadTextExports } from '../../kernel/bindings.js';
import { Kernel } from '../../kernel/kernel.js';
import { inputError, truncatedError } from '../input.js';
import { CARRIAGE_RETURN, LINE_FEED, showCharacter } from '../text.js';
import {
  BATCH_LONG_BASES,
  BATCH_READS,
  LONG_MATE_BASES,
  longBasesOf,
  MAX_NAME_BYTES,
  MAX_WHOLE_BASES,
  READ_TOO_LONG,
  type ReadBatch,
  takeNames,
} from './read-batch.js';

export type ReadFormat = 'fastq' | 'fasta' | 'lines';

/**
 * What becomes of a read over `MAX_READ_LENGTH`. `shorten` keeps its first `LONG_MATE_BASES`, so
 * that only their count fills a batch, and two files of mates stay in step.
 */
export type LongReads = 'refuse' | 'shorten' | 'keep';

/** The most text that `feed` accepts, and that may wait for the end of its line. */
export const MAX_FEED_BYTES = 1 << 20;
/** Where reads may be long, so much of a line is parsed without waiting for its end. */
const LINE_PART_BYTES = 1 << 16;
/** A FASTQ record is held whole, since its qualities follow all its bases. */
const MAX_HELD_BASES = 1 << 28;

const [AT, PLUS, GREATER, SPACE] = Buffer.from('@+> ');

/** Turns the text of FASTQ, FASTA or one read a line into batches. Records may be wrapped. */
export class ReadParser {
  private readonly kernel = new Kernel<ReadTextExports>(new URL('read-text.wasm', import.meta.url));
  /** Where the kernel has the text and the batch. The bases come last, so that they can grow. */
  private readonly blocks = {
    text: this.kernel.allocate(2 * MAX_FEED_BYTES),
    names: this.kernel.allocate(BATCH_READS * MAX_NAME_BYTES),
    offsets: this.kernel.allocate(4 * (BATCH_READS + 1)),
    nameOffsets: this.kernel.allocate(4 * (BATCH_READS + 1)),
    idLengths: this.kernel.allocate(2 * BATCH_READS),
    bases: this.kernel.allocate(0),
  };
  private capacity = 0;
  private offsets!: Int32Array;
  private nameOffsets!: Int32Array;
  private idLengths!: Uint16Array;
  /** The text not yet parsed is [at, end). */
  private at = this.blocks.text;
  private end = this.at;
  private finished = false;
  /** Set by `takeLine`: where its text stops, less trailing white space, and whether the line goes on. */
  private stop = 0;
  private isMidLine = false;
  /** The line that the record in hand has reached, if there is a record in hand. */
  private expected?: 'header' | 'bases' | 'plus' | 'qualities';
  /** Where that record's next base goes, and how many of its bases have their quality. */
  private out = 0;
  private qualities = 0;
  private count = 0;
  /** Bases of long reads that the batch still has room for. */
  private longRoom = BATCH_LONG_BASES;
  /** The record in hand, or the last one, is FASTA so long that a batch may hold only some of it. */
  private isStreamed = false;
  private recordsBefore = 0;
  /** The lowest character code that is a valid base quality. */
  private readonly minQualityChar: number;

  constructor(
    private readonly path: string,
    private readonly format: ReadFormat,
    private readonly qualityOffset: 33 | 64,
    private readonly longReads: LongReads = 'refuse',
  ) {
    const { blocks, kernel } = this;
    kernel.exports.useBatch(blocks.bases, blocks.offsets);
    kernel.exports.useNames(blocks.names, blocks.nameOffsets, blocks.idLengths);
    this.reserve(BATCH_READS * LONG_MATE_BASES);
    // Solexa's scale, the one that Phred+64 files may be in, goes down to -5.
    this.minQualityChar = qualityOffset === 33 ? 33 : 59;
  }

  /** Adds text, once `parse` has used up what it had. */
  feed(text: Uint8Array): void {
    const { blocks, kernel } = this;
    if (this.end - this.at > MAX_FEED_BYTES)
      throw this.expected === 'bases' && this.longReads === 'refuse'
        ? this.tooLong()
        : this.error(`takes over ${MAX_FEED_BYTES >> 20} MB of text in one line`);
    kernel.bytes.copyWithin(blocks.text, this.at, this.end);
    this.end -= this.at - blocks.text;
    this.at = blocks.text;
    kernel.bytes.set(text, this.end);
    this.end += text.length;
    const held = this.offsets[this.count] + (this.expected ? this.length : 0);
    this.reserve(held + this.end - this.at);
  }

  /** Says that no more text will come. */
  finish(): void {
    this.feed(Uint8Array.of(LINE_FEED));
    this.finished = true;
  }

  /** Returns the next full batch, or after `finish` the last short one. */
  parse(): ReadBatch | undefined {
    while (this.expected || this.startRecord()) {
      if (this.advance()) this.endRecord();
      else if (this.finished) throw truncatedError(this.path, this.record);
      else return this.isStreamed && this.length > MAX_WHOLE_BASES ? this.takeStart() : undefined;
    }
    return this.isFull || (this.finished && this.count > 0) ? this.takeBatch() : undefined;
  }

  private get isFull(): boolean {
    const { count } = this;
    // An even count keeps interleaved mates together.
    return count === BATCH_READS || (this.longRoom <= 0 && count % 2 === 0) || this.isStreamed;
  }

  private reserve(bases: number): void {
    if (bases <= this.capacity) return;
    const { kernel, blocks } = this;
    kernel.allocate(bases - this.capacity);
    this.capacity = bases;
    this.offsets = kernel.view(Int32Array, blocks.offsets, BATCH_READS + 1);
    this.nameOffsets = kernel.view(Int32Array, blocks.nameOffsets, BATCH_READS + 1);
    this.idLengths = kernel.view(Uint16Array, blocks.idLengths, BATCH_READS);
  }

  /**
   * The kernel parses the usual four-line records. It stops at any other record, and at one that is
   * incomplete or fills the batch, which the code here then takes line by line.
   */
  private takePlainRecords(): void {
    if (this.format !== 'fastq' || this.longRoom <= 0) return;
    const { at, end, count, qualityOffset, minQualityChar } = this;
    const { plainRecords, stoppedAt, longRoom } = this.kernel.exports;
    const room = this.longReads === 'keep' ? this.longRoom : 0;
    this.count = plainRecords(at, end, count, qualityOffset, minQualityChar, room);
    this.longRoom -= room - longRoom.value;
    this.at = stoppedAt.value;
  }

  /** Goes to the next record that the kernel leaves. False if the batch is full or the text used up. */
  private startRecord(): boolean {
    this.takePlainRecords();
    const { bytes } = this.kernel;
    while (this.at < this.end && bytes[this.at] <= SPACE) this.at++;
    if (this.isFull || this.at === this.end) return false;
    const mark = this.format === 'fastq' ? AT : GREATER;
    if (this.format !== 'lines' && bytes[this.at] !== mark) {
      throw this.error(
        `starts with ${showCharacter(bytes[this.at])}, not ${showCharacter(mark)}; a line is missing or extra before it`,
      );
    }
    this.expected = this.format === 'lines' ? 'bases' : 'header';
    this.out = this.blocks.bases + this.offsets[this.count];
    this.qualities = 0;
    return true;
  }

  private endRecord(): void {
    const { length, longReads } = this;
    const kept = longReads === 'shorten' ? Math.min(length, LONG_MATE_BASES) : length;
    if (longReads === 'keep') this.longRoom -= longBasesOf(length);
    this.offsets[this.count + 1] = this.offsets[this.count] + kept;
    this.count++;
    this.expected = undefined;
  }

  /** Parses the record in hand as far as the text goes. True at the record's end. */
  private advance(): boolean {
    for (;;) {
      const { at, format, isMidLine } = this;
      const mark = at < this.end ? this.kernel.bytes[at] : undefined;
      if (!isMidLine && this.expected === 'qualities' && this.qualities === this.length)
        return true;
      if (!isMidLine && this.expected === 'bases') {
        if (format === 'fastq' && mark === PLUS) this.expected = 'plus';
        if (format === 'fasta' && (mark === undefined ? this.finished : mark === GREATER))
          return true;
      }
      if (!this.takeLine()) return false;
      if (this.expected === 'bases') this.addBases(at);
      else if (this.expected === 'qualities') this.addQualities(at, isMidLine);
      else if (this.expected === 'header' && !isMidLine) this.addName(at + 1);
      if (this.isMidLine) continue;
      if (format === 'lines') return true;
      if (this.expected === 'header') this.expected = 'bases';
      else if (this.expected === 'plus') this.expected = 'qualities';
    }
  }

  /** Steps over a line, or over as much of a long one as there is. False if it needs more text. */
  private takeLine(): boolean {
    const { at, kernel } = this;
    const end = kernel.exports.lineEnd(at, this.end);
    let stop = end;
    while (stop > at && isPadding(kernel.bytes[stop - 1])) stop--;
    const goesOn = end === this.end;
    if (goesOn && (this.longReads === 'refuse' || stop - at < LINE_PART_BYTES)) return false;
    this.stop = stop;
    this.isMidLine = goesOn;
    this.at = goesOn ? stop : end + 1;
    return true;
  }

  private addName(from: number): void {
    const length = Math.min(this.stop - from, MAX_NAME_BYTES);
    const offset = this.nameOffsets[this.count];
    const { copyName } = this.kernel.exports;
    this.idLengths[this.count] = copyName(from, from + length, this.blocks.names + offset);
    this.nameOffsets[this.count + 1] = offset + length;
  }

  private addBases(from: number): void {
    const { stop } = this;
    const length = this.length + stop - from;
    if (this.longReads === 'refuse' && length > MAX_READ_LENGTH) throw this.tooLong();
    if (length > MAX_HELD_BASES)
      throw this.error(`has over ${showNumber(MAX_HELD_BASES)} bases; give it as FASTA`);
    const baseQuality = this.format === 'fastq' ? MAX_QUALITY : DEFAULT_QUALITY;
    if (this.kernel.exports.encodeBases(from, stop, this.out, baseQuality)) this.out += stop - from;
    else this.rareBases(from, baseQuality);
    if (this.length > MAX_WHOLE_BASES)
      this.isStreamed = this.format === 'fasta' && this.longReads === 'keep';
  }

  private addQualities(from: number, continuesLine: boolean): void {
    const { stop, qualities, qualityOffset, minQualityChar } = this;
    // A later line that does not fit is more likely the next record's header.
    const isLaterLine = qualities > 0 && !continuesLine;
    const total = qualities + stop - from;
    if (total > this.length)
      throw this.lengthMismatch(isLaterLine ? qualities : this.isMidLine ? 'more' : total);
    const out = this.out - this.length + qualities;
    if (!this.kernel.exports.applyQualities(from, stop, out, qualityOffset, minQualityChar))
      throw isLaterLine ? this.lengthMismatch(qualities) : this.badQuality();
    this.qualities = total;
  }

  /** The letters that the kernel leaves: U, IUPAC codes, the dot of old files, and spaces. */
  private rareBases(from: number, baseQuality: number): void {
    for (const letter of this.kernel.bytes.subarray(from, this.stop)) {
      if (isPadding(letter)) continue;
      const base = letter === 46 ? 0 : BASE_OF_LETTER[letter];
      if (base === NOT_A_BASE)
        throw this.error(`has ${showCharacter(letter)} where a base should be`);
      this.kernel.bytes[this.out++] = base < KNOWN ? 0 : (baseQuality << 2) | (base & 3);
    }
  }

  private takeBatch(): ReadBatch {
    const { count, offsets, nameOffsets } = this;
    const memory = this.kernel.bytes;
    this.recordsBefore += count;
    this.count = 0;
    this.longRoom = BATCH_LONG_BASES;
    this.isStreamed = false;
    const batch: ReadBatch = {
      count,
      bases: memory.slice(this.blocks.bases, this.blocks.bases + offsets[count]),
      offsets: offsets.slice(0, count + 1),
    };
    if (this.format !== 'lines') {
      // These stay in the parser's memory, and hold only until `parse` is next called.
      batch.names = {
        text: memory.subarray(this.blocks.names, this.blocks.names + nameOffsets[count]),
        offsets: nameOffsets,
        idLengths: this.idLengths,
      };
    }
    return batch;
  }

  /** Ends a batch inside the record in hand, whose rest starts the next one under the same name. */
  private takeStart(): ReadBatch {
    const { blocks, kernel, count, nameOffsets, idLengths } = this;
    this.offsets[++this.count] = this.out - blocks.bases;
    const batch = this.takeBatch();
    const names = takeNames(batch, 0, batch.count);
    const [from, to] = nameOffsets.subarray(count);
    kernel.bytes.copyWithin(blocks.names, blocks.names + from, blocks.names + to);
    nameOffsets[1] = to - from;
    idLengths[0] = idLengths[count];
    this.out = blocks.bases;
    this.recordsBefore--;
    this.isStreamed = true;
    return { ...batch, names, goesOn: true };
  }

  /** The bases so far of the record in hand. */
  private get length(): number {
    return this.out - this.blocks.bases - this.offsets[this.count];
  }

  private get record(): string {
    return `record ${showNumber(this.recordsBefore + this.count + 1)}`;
  }

  private error(problem: string): Error {
    return inputError(this.path, `${this.record} ${problem}`);
  }

  private lengthMismatch(qualities: number | 'more'): Error {
    return this.error(`has ${this.length} bases but ${qualities} qualities`);
  }

  private badQuality(): Error {
    const hint =
      this.qualityOffset === 64
        ? ', as those before it are; if files were joined, give them as separate lanes'
        : '';
    return this.error(`has a character that is not a Phred+${this.qualityOffset} quality${hint}`);
  }

  private tooLong(): Error {
    return this.error(
      `${READ_TOO_LONG}, so if it is a stray, trim the reads first, as with "cutadapt --length ${MAX_READ_LENGTH}"`,
    );
  }
}

function isPadding(byte: number): boolean {
  return byte === CARRIAGE_RETURN || byte === SPACE || byte === 9;
}
