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
import { BATCH_READS, MAX_NAME_BYTES, READ_TOO_LONG, type ReadBatch } from './read-batch.js';

export type ReadFormat = 'fastq' | 'fasta' | 'lines';

/** The most text that one record may take, and the most that `feed` accepts. */
export const MAX_RECORD_BYTES = 1 << 20;

const [AT, PLUS, GREATER, SPACE] = Buffer.from('@+> ');
/** What a step returns, in place of an address, when the text runs out before the record does. */
const NEEDS_TEXT = -1;

/** Turns the text of FASTQ, FASTA or one read a line into batches. Records may be wrapped. */
export class ReadParser {
  private readonly kernel: ReadTextExports;
  private readonly memory: Uint8Array;
  /** Where the kernel has the text, and the batch's bases and names. */
  private readonly blocks: { text: number; bases: number; names: number };
  /** The text not yet parsed is [at, end). */
  private at: number;
  private end: number;
  private finished = false;
  /** Set by `nextLine`: where the line stops, less trailing white space. */
  private stop = 0;
  /** Where the next base of the record in hand goes. */
  private out = 0;
  private count = 0;
  private recordsBefore = 0;
  private readonly offsets: Int32Array;
  private readonly nameOffsets: Int32Array;
  private readonly idLengths: Uint16Array;
  /** The lowest character code that is a valid base quality. */
  private readonly minQualityChar: number;

  constructor(
    private readonly path: string,
    private readonly format: ReadFormat,
    private readonly qualityOffset: 33 | 64,
  ) {
    const kernel = new Kernel<ReadTextExports>(new URL('read-text.wasm', import.meta.url));
    this.blocks = {
      text: kernel.allocate(2 * MAX_RECORD_BYTES),
      bases: kernel.allocate(BATCH_READS * MAX_READ_LENGTH),
      names: kernel.allocate(BATCH_READS * MAX_NAME_BYTES),
    };
    this.at = this.end = this.blocks.text;
    const [offsets, nameOffsets, idLengths] = [4, 4, 2].map((bytes) =>
      kernel.allocate(bytes * (BATCH_READS + 1)),
    );
    kernel.exports.useBatch(this.blocks.bases, offsets);
    kernel.exports.useNames(this.blocks.names, nameOffsets, idLengths);
    ({ exports: this.kernel, bytes: this.memory } = kernel);
    this.offsets = kernel.view(Int32Array, offsets, BATCH_READS + 1);
    this.nameOffsets = kernel.view(Int32Array, nameOffsets, BATCH_READS + 1);
    this.idLengths = kernel.view(Uint16Array, idLengths, BATCH_READS);
    // Solexa's scale, the one that Phred+64 files may be in, goes down to -5.
    this.minQualityChar = qualityOffset === 33 ? 33 : 59;
  }

  /** Adds text, once `parse` has used up what it had. */
  feed(text: Uint8Array): void {
    if (this.end - this.at > MAX_RECORD_BYTES)
      throw this.error(
        `takes over ${MAX_RECORD_BYTES >> 20} MB of text, the limit for a record; a read may have ${MAX_READ_LENGTH} bases`,
      );
    this.memory.copyWithin(this.blocks.text, this.at, this.end);
    this.end -= this.at - this.blocks.text;
    this.at = this.blocks.text;
    this.memory.set(text, this.end);
    this.end += text.length;
  }

  /** Says that no more text will come. */
  finish(): void {
    this.feed(Uint8Array.of(LINE_FEED));
    this.finished = true;
  }

  /** Returns the next full batch, or after `finish` the last short one. */
  parse(): ReadBatch | undefined {
    while (this.takePlainRecords() < BATCH_READS) {
      while (this.at < this.end && this.memory[this.at] <= SPACE) this.at++;
      if (this.at === this.end) break;
      this.out = this.blocks.bases + this.offsets[this.count];
      const next =
        this.format === 'fastq'
          ? this.fastq()
          : this.format === 'fasta'
            ? this.fasta()
            : this.line();
      if (next === NEEDS_TEXT) {
        if (this.finished) throw truncatedError(this.path, this.record);
        break;
      }
      this.at = next;
      this.offsets[++this.count] = this.out - this.blocks.bases;
    }
    return this.count === BATCH_READS || (this.finished && this.count > 0)
      ? this.takeBatch()
      : undefined;
  }

  /**
   * The kernel parses the usual four-line records. It stops at any other record, and at one that is
   * incomplete, which the slower code here then handles.
   */
  private takePlainRecords(): number {
    if (this.format !== 'fastq') return this.count;
    const { kernel, at, end, qualityOffset, minQualityChar } = this;
    this.count = kernel.plainRecords(at, end, this.count, qualityOffset, minQualityChar);
    this.at = kernel.stoppedAt.value;
    return this.count;
  }

  private fastq(): number {
    const { memory } = this;
    let at = this.header(AT);
    const first = this.out;
    while (at !== NEEDS_TEXT && (at === this.end || memory[at] !== PLUS))
      at = this.bases(at, MAX_QUALITY);
    if (at !== NEEDS_TEXT) at = this.nextLine(at);
    for (let out = first; at !== NEEDS_TEXT && out < this.out;) {
      const from = at;
      at = this.nextLine(from);
      if (at === NEEDS_TEXT) break;
      if (out + this.stop - from > this.out)
        throw this.lengthMismatch(out > first ? out - first : this.stop - from);
      if (
        !this.kernel.applyQualities(from, this.stop, out, this.qualityOffset, this.minQualityChar)
      ) {
        if (out > first) throw this.lengthMismatch(out - first);
        throw this.badQuality();
      }
      out += this.stop - from;
    }
    return at;
  }

  private fasta(): number {
    let at = this.header(GREATER);
    while (at !== NEEDS_TEXT && (at === this.end ? !this.finished : this.memory[at] !== GREATER)) {
      at = this.bases(at, DEFAULT_QUALITY);
    }
    return at;
  }

  private line(): number {
    return this.bases(this.at, DEFAULT_QUALITY);
  }

  /** Returns where the line after the one at `from` starts. */
  private nextLine(from: number): number {
    const end = this.kernel.lineEnd(from, this.end);
    if (end === this.end) return NEEDS_TEXT;
    let stop = end;
    while (stop > from && isPadding(this.memory[stop - 1])) stop--;
    this.stop = stop;
    return end + 1;
  }

  private header(mark: number): number {
    if (this.memory[this.at] !== mark) {
      throw this.error(
        `starts with ${showCharacter(this.memory[this.at])}, not ${showCharacter(mark)}; a line is missing or extra before it`,
      );
    }
    const next = this.nextLine(this.at);
    if (next === NEEDS_TEXT) return next;
    const from = this.at + 1;
    const length = Math.min(this.stop - from, MAX_NAME_BYTES);
    const offset = this.nameOffsets[this.count];
    this.idLengths[this.count] = this.kernel.copyName(
      from,
      from + length,
      this.blocks.names + offset,
    );
    this.nameOffsets[this.count + 1] = offset + length;
    return next;
  }

  /** Appends one line of bases to the record. */
  private bases(from: number, baseQuality: number): number {
    const next = this.nextLine(from);
    if (next === NEEDS_TEXT) return next;
    if (this.length + this.stop - from > MAX_READ_LENGTH) throw this.tooLong();
    if (this.kernel.encodeBases(from, this.stop, this.out, baseQuality))
      this.out += this.stop - from;
    else this.rareBases(from, baseQuality);
    return next;
  }

  /** The letters that the kernel leaves: U, IUPAC codes, the dot of old files, and spaces. */
  private rareBases(from: number, baseQuality: number): void {
    for (const letter of this.memory.subarray(from, this.stop)) {
      if (isPadding(letter)) continue;
      const base = letter === 46 ? 0 : BASE_OF_LETTER[letter];
      if (base === NOT_A_BASE)
        throw this.error(`has ${showCharacter(letter)} where a base should be`);
      this.memory[this.out++] = base < KNOWN ? 0 : (baseQuality << 2) | (base & 3);
    }
  }

  private takeBatch(): ReadBatch {
    const { count, memory, offsets, nameOffsets } = this;
    this.recordsBefore += count;
    this.count = 0;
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

  private lengthMismatch(qualities: number): Error {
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
