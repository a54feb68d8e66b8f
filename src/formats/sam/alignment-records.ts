import type { Warning } from '../../error.js';
import { DEFAULT_QUALITY, KNOWN, MAX_QUALITY } from '../../seq/bases.js';
import { inputError, truncatedError } from '../input.js';
import { showCharacter, showText } from '../text.js';
import { REVERSE, UNMAPPED } from './sam-flags.js';
import type { AlignmentHeader } from './sam-header.js';

/** The most that the header or one record may take: a read of some 100 megabases. */
export const MAX_ALIGNMENT_BYTES = 1 << 28;
export const PHRED_OFFSET = 33;
export const NO_CONTIG = -1;
export const NO_TAG = -1;

/** One bit for each kind of CIGAR operation, in the order MIDNSHP=X from the lowest. */
const CONSUMES_QUERY = 0b110010011;
const CONSUMES_REFERENCE = 0b110001101;
const LAST_KIND = 8;

/**
 * A cursor over SAM or BAM records. Its fields describe the record that `next` last reached.
 * Positions are 0-based, and -1 where the record has none. Names, bases and tags are decoded,
 * and checked, only when asked for.
 */
export abstract class AlignmentRecords {
  header: AlignmentHeader = { text: '', contigs: [], readGroups: [] };
  readonly warnings: Warning[] = [];
  /** Records reached so far. */
  count = 0;
  flag = 0;
  /** An index into `header.contigs`, or `NO_CONTIG`. */
  contig = NO_CONTIG;
  /** The alignment covers [start, end) of the contig, which it may overhang. */
  start = -1;
  end = -1;
  mapq = 0;
  /** The first `cigarLength` are the operations, packed as in seq/cigar.ts. */
  cigar = new Uint32Array(64);
  cigarLength = 0;
  mateContig = NO_CONTIG;
  mateStart = -1;
  templateLength = 0;
  /** The number of bases stored; 0 for a sequence of `*`. */
  length = 0;

  /** The bytes not yet parsed are [at, filled). */
  protected bytes = Buffer.alloc(0);
  protected view = new DataView(this.bytes.buffer);
  protected at = 0;
  protected filled = 0;
  protected finished = false;

  constructor(readonly path: string) {}

  /** Moves to the next record. False when this batch is used up. */
  abstract next(): boolean;
  abstract name(): string;
  /** The value of an optional field of any type, as SAM writes it. */
  abstract tagText(tag: string): string | undefined;
  /** All optional fields as SAM writes them, such as `NM:i:1`. */
  abstract tags(): string[];
  /** Sets `header` and returns true once all of it has been fed. */
  abstract readHeader(): boolean;
  abstract hasQualities(): boolean;
  /** The line or record in hand, as messages name it. */
  protected abstract get location(): string;
  /** Writes base bytes at `DEFAULT_QUALITY`. */
  protected abstract copyLetters(out: Uint8Array, at: number): void;
  protected abstract copyQualities(out: Uint8Array, at: number): void;
  /** Where the value of a text field starts, or `NO_TAG`. */
  protected abstract findText(tag: string): number;

  /** As samtools has it, a record with no position or CIGAR is unmapped whatever its flag says. */
  get isMapped(): boolean {
    return !(this.flag & UNMAPPED) && this.contig >= 0 && this.start >= 0 && this.cigarLength > 0;
  }

  /** The value of an optional field that must be a number, such as NM or AS. */
  tagNumber(tag: string): number | undefined {
    const text = this.tagText(tag);
    if (text === undefined) return undefined;
    if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
    throw this.error(`has ${showText(text)} in its ${tag} tag, where a number should be`);
  }

  /**
   * Writes `length` base bytes (seq/bases.ts) from `out[at]` on, on the reference's strand.
   * A record that has the `qualityTag`, such as OQ, takes its qualities from there.
   */
  copyBases(out: Uint8Array, at = 0, qualityTag?: string): void {
    if (at + this.length > out.length)
      throw this.error(`has ${this.length} bases, and at most ${out.length - at} can be taken`);
    this.copyLetters(out, at);
    const from = qualityTag ? this.findText(qualityTag) : NO_TAG;
    if (from !== NO_TAG) {
      this.applyQualities(from, PHRED_OFFSET, out, at);
      if (this.bytes[from + this.length] >= PHRED_OFFSET)
        throw this.error(`has more qualities in its ${qualityTag} tag than bases`);
    } else if (this.hasQualities()) this.copyQualities(out, at);
  }

  /** As `copyBases`, but on the strand that was sequenced, as FASTQ has it. */
  copyRead(out: Uint8Array, at = 0, qualityTag?: string): void {
    this.copyBases(out, at, qualityTag);
    if (!(this.flag & REVERSE)) return;
    for (let left = at, right = at + this.length - 1; left <= right; left++, right--) {
      const base = out[left];
      out[left] = out[right] ^ 3;
      out[right] = base ^ 3;
    }
  }

  /** `problem` continues a sentence that starts with the line or record: "has no BX tag". */
  error(problem: string): Error {
    return inputError(this.path, `${this.location} ${problem}`);
  }

  /** Adds bytes. The record in hand is lost. */
  feed(chunk: Uint8Array): void {
    const held = this.filled - this.at;
    if (held + chunk.length > this.bytes.length) {
      const larger = Buffer.alloc(2 * (held + chunk.length));
      this.bytes.copy(larger, 0, this.at, this.filled);
      this.bytes = larger;
      this.view = new DataView(larger.buffer, larger.byteOffset, larger.length);
    } else if (this.at > 0) this.bytes.copyWithin(0, this.at, this.filled);
    this.bytes.set(chunk, held);
    this.at = 0;
    this.filled = held + chunk.length;
  }

  /** Says that no more bytes will come. */
  finish(): void {
    this.finished = true;
  }

  protected applyQualities(from: number, offset: number, out: Uint8Array, at: number): void {
    const { bytes, length } = this;
    for (let i = 0; i < length; i++) {
      const baseQuality = bytes[from + i] - offset;
      if (baseQuality < 0)
        throw this.error(`has ${showCharacter(bytes[from + i])} where quality ${i + 1} should be`);
      const base = out[at + i];
      if (base >= KNOWN) out[at + i] = base ^ QUALITY_CHANGE[baseQuality];
    }
  }

  protected reserveCigar(operations: number): void {
    if (operations > this.cigar.length) this.cigar = new Uint32Array(2 * operations);
  }

  /** Sets `end`, and checks the CIGAR against the sequence. */
  protected checkCigarAndSetEnd(): void {
    const { cigar, cigarLength } = this;
    let readBases = 0;
    let referenceBases = 0;
    for (let i = 0; i < cigarLength; i++) {
      const kind = cigar[i] & 15;
      if (kind > LAST_KIND) throw this.error('has an unknown CIGAR operation');
      readBases += ((CONSUMES_QUERY >> kind) & 1) * (cigar[i] >>> 4);
      referenceBases += ((CONSUMES_REFERENCE >> kind) & 1) * (cigar[i] >>> 4);
    }
    this.end = this.start + referenceBases;
    if (readBases !== this.length && this.length > 0 && this.isMapped)
      throw this.error(`has ${this.length} bases but a CIGAR for ${readBases}`);
  }

  protected notABase(letter: number): Error {
    return this.error(
      letter === '='.charCodeAt(0)
        ? 'has "=" in place of bases that match the reference; use a file with the bases written out'
        : `has ${showCharacter(letter)} where a base should be`,
    );
  }

  protected truncated(location: string): Error {
    return truncatedError(this.path, location);
  }
}

/** By Phred score, the bits to flip in a base at `DEFAULT_QUALITY`. A known base never gets 0. */
const QUALITY_CHANGE = Uint8Array.from(
  { length: 256 },
  (_, baseQuality) => (Math.max(1, Math.min(baseQuality, MAX_QUALITY)) ^ DEFAULT_QUALITY) << 2,
);
