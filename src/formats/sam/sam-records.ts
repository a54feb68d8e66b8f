import { showNumber } from '../../system/numbers.js';
import { BASE_OF_LETTER, NOT_A_BASE } from '../../seq/bases.js';
import { cigarOp, KIND_LETTERS } from '../../seq/cigar.js';
import { inputName } from '../input.js';
import { CARRIAGE_RETURN, decodeName, LINE_FEED, showText } from '../text.js';
import {
  AlignmentRecords,
  MAX_ALIGNMENT_BYTES,
  NO_CONTIG,
  NO_TAG,
  PHRED_OFFSET,
} from './alignment-records.js';
import { MAX_POSITION, parseHeader } from './sam-header.js';

const COLUMNS = 'QNAME FLAG RNAME POS MAPQ CIGAR RNEXT PNEXT TLEN SEQ QUAL'.split(' ');
const [QNAME, FLAG, RNAME, POS, MAPQ, CIGAR, RNEXT, PNEXT, TLEN, SEQ, QUAL, TAGS] =
  Array(12).keys();
const [TAB, AT, STAR, EQUALS, MINUS, PLUS, ZERO, COLON, DOT] = Buffer.from('\t@*=-+0:.');
const TAG_PREFIX_BYTES = 'NM:i:'.length;
const MAX_OPERATION_LENGTH = 2 ** 28 - 1;
const NO_LINE = -1;

const KIND_OF_LETTER = new Int8Array(256).fill(-1);
Buffer.from(KIND_LETTERS).forEach((letter, kind) => (KIND_OF_LETTER[letter] = kind));

export class SamRecords extends AlignmentRecords {
  private line = 0;
  /** Column `i` of the line in hand is [starts[i], starts[i + 1] - 1). The line ends at `stop`. */
  private readonly starts = new Int32Array(TAGS + 1);
  private stop = 0;
  /** So many bytes from `at` on are known to hold no line feed. */
  private searched = 0;
  /** True when the file's last line has no line end. */
  private lacksFinalLineEnd = false;
  private headerText = '';
  private hasContigList = false;
  private readonly contigNumbers = new Map<string, number>();
  private lastContig = NO_CONTIG;

  readHeader(): boolean {
    while (
      this.at < this.filled &&
      [AT, LINE_FEED, CARRIAGE_RETURN].includes(this.bytes[this.at])
    ) {
      const from = this.nextLine();
      if (from === NO_LINE) return false;
      const text = decodeName(this.bytes, from, this.stop);
      if (!/^(@[A-Za-z]{2}(\s|$)|$)/.test(text))
        throw this.error(`is ${showText(text)}, which is no SAM header line; expected SAM or BAM`);
      if (this.headerText.length + text.length > MAX_ALIGNMENT_BYTES)
        throw this.error('makes the header too long to read');
      this.headerText += `${text}\n`;
    }
    if (this.at === this.filled && !this.finished) return false;
    this.header = parseHeader(this.path, this.headerText);
    this.header.contigs.forEach(({ name }, contig) => this.contigNumbers.set(name, contig));
    this.hasContigList = this.contigNumbers.size > 0;
    return true;
  }

  next(): boolean {
    let from;
    do from = this.nextLine();
    while (from === this.stop);
    if (from === NO_LINE) return false;
    this.count++;
    this.splitColumns(from);
    this.flag = this.integer(FLAG, 0, 0xffff);
    this.contig = this.contigIn(RNAME);
    this.start = this.integer(POS, 0, MAX_POSITION) - 1;
    this.mapq = this.integer(MAPQ, 0, 0xff);
    this.readCigar();
    this.mateContig = this.is(RNEXT, EQUALS) ? this.contig : this.contigIn(RNEXT);
    this.mateStart = this.integer(PNEXT, 0, MAX_POSITION) - 1;
    this.templateLength = this.integer(TLEN, -MAX_POSITION, MAX_POSITION);
    this.length = this.is(SEQ, STAR) ? 0 : this.width(SEQ);
    if (this.hasQualities() && this.width(QUAL) !== this.length)
      throw this.malformed(`has ${this.length} bases but ${this.width(QUAL)} qualities`);
    this.checkCigarAndSetEnd();
    return true;
  }

  name(): string {
    return this.text(QNAME);
  }

  hasQualities(): boolean {
    return !this.is(QUAL, STAR);
  }

  tagText(tag: string): string | undefined {
    const from = this.findText(tag);
    return from === NO_TAG ? undefined : this.bytes.toString('utf8', from, this.fieldEnd(from));
  }

  tags(): string[] {
    return this.bytes.toString('utf8', this.starts[TAGS], this.stop).split('\t').filter(Boolean);
  }

  override finish(): void {
    super.finish();
    if (this.at === this.filled || this.bytes[this.filled - 1] === LINE_FEED) return;
    this.feed(Uint8Array.of(LINE_FEED));
    this.lacksFinalLineEnd = true;
    this.warnings.push({
      code: 'truncated_input',
      message: `${inputName(this.path)}: the last line has no line end; the file may be truncated`,
    });
  }

  protected get location(): string {
    return `line ${showNumber(this.line)}`;
  }

  protected copyLetters(out: Uint8Array, at: number): void {
    const { bytes, length } = this;
    const from = this.starts[SEQ];
    for (let i = 0; i < length; i++) {
      const base = BASE_OF_LETTER[bytes[from + i]];
      if (base !== NOT_A_BASE) out[at + i] = base;
      else if (bytes[from + i] === DOT) out[at + i] = 0;
      else throw this.notABase(bytes[from + i]);
    }
  }

  protected copyQualities(out: Uint8Array, at: number): void {
    this.applyQualities(this.starts[QUAL], PHRED_OFFSET, out, at);
  }

  protected findText(tag: string): number {
    const { bytes, stop } = this;
    const first = tag.charCodeAt(0);
    const second = tag.charCodeAt(1);
    for (let at = this.starts[TAGS]; at < stop; at = this.fieldEnd(at) + 1) {
      if (bytes[at] !== first || bytes[at + 1] !== second || bytes[at + 2] !== COLON) continue;
      if (at + TAG_PREFIX_BYTES <= stop && bytes[at + 4] === COLON) return at + TAG_PREFIX_BYTES;
      throw this.malformed(`has a ${tag} tag that is not written as ${tag}:type:value`);
    }
    return NO_TAG;
  }

  /** Steps over a line, sets `stop`, and returns where the line starts. */
  private nextLine(): number {
    const { at, bytes, filled } = this;
    const end = bytes.indexOf(LINE_FEED, at + this.searched);
    if (end < 0 || end >= filled) {
      this.searched = filled - at;
      if (this.searched <= MAX_ALIGNMENT_BYTES) return NO_LINE;
      this.line++;
      throw this.error('is too long to be a SAM record');
    }
    this.line++;
    this.searched = 0;
    this.stop = end > at && bytes[end - 1] === CARRIAGE_RETURN ? end - 1 : end;
    this.at = end + 1;
    return at;
  }

  private fieldEnd(from: number): number {
    const { bytes, stop } = this;
    while (from < stop && bytes[from] !== TAB) from++;
    return from;
  }

  /**
   * As `fieldEnd`, but faster for long fields: `indexOf` costs more to call and far less per byte.
   */
  private longFieldEnd(from: number): number {
    const end = this.bytes.indexOf(TAB, from);
    return end < 0 || end > this.stop ? this.stop : end;
  }

  private splitColumns(from: number): void {
    if (this.bytes[from] === AT)
      throw this.error('is a header line among the records; join SAM files with "samtools merge"');
    this.starts[QNAME] = from;
    for (let column = 0; column < TAGS; column++) {
      if (from > this.stop)
        throw this.malformed(`has ${column} of the ${TAGS} tab-separated columns of a SAM record`);
      from = (column < SEQ ? this.fieldEnd(from) : this.longFieldEnd(from)) + 1;
      this.starts[column + 1] = from;
    }
  }

  private width(column: number): number {
    return this.starts[column + 1] - 1 - this.starts[column];
  }

  private text(column: number): string {
    return decodeName(this.bytes, this.starts[column], this.starts[column + 1] - 1);
  }

  private is(column: number, mark: number): boolean {
    return this.bytes[this.starts[column]] === mark && this.width(column) === 1;
  }

  private integer(column: number, min: number, max: number): number {
    const { bytes } = this;
    const end = this.starts[column + 1] - 1;
    let at = this.starts[column];
    const isNegative = bytes[at] === MINUS;
    if (isNegative || bytes[at] === PLUS) at++;
    let value = at < end ? 0 : NaN;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      value = digit >= 0 && digit <= 9 ? value * 10 + digit : NaN;
    }
    if (isNegative) value = 0 - value;
    if (value >= min && value <= max) return value | 0;
    throw this.badColumn(column, `a whole number from ${min} to ${max}`);
  }

  private contigIn(column: number): number {
    if (this.is(column, STAR)) return NO_CONTIG;
    if (this.isLastContig(column)) return this.lastContig;
    const name = this.text(column);
    let contig = this.contigNumbers.get(name);
    if (contig === undefined) {
      if (name === '') throw this.badColumn(column, 'a contig or "*"');
      if (this.hasContigList)
        throw this.error(`names contig ${showText(name)}, which is not in the header's @SQ lines`);
      contig = this.header.contigs.push({ name }) - 1;
      this.contigNumbers.set(name, contig);
    }
    return (this.lastContig = contig);
  }

  /**
   * Compares bytes with the previous contig name, which saves decoding a string for most records. A
   * name that is not ASCII never matches, and takes the slow path.
   */
  private isLastContig(column: number): boolean {
    if (this.lastContig === NO_CONTIG) return false;
    const { name } = this.header.contigs[this.lastContig];
    if (name.length !== this.width(column)) return false;
    for (let i = 0, at = this.starts[column]; i < name.length; i++, at++)
      if (name.charCodeAt(i) !== this.bytes[at] || this.bytes[at] > 127) return false;
    return true;
  }

  private readCigar(): void {
    this.cigarLength = 0;
    if (this.is(CIGAR, STAR)) return;
    this.reserveCigar(this.width(CIGAR) >> 1);
    const { bytes, cigar } = this;
    const end = this.starts[CIGAR + 1] - 1;
    let at = this.starts[CIGAR];
    do {
      const from = at;
      let length = 0;
      for (; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++)
        length = length * 10 + bytes[at] - ZERO;
      const kind = KIND_OF_LETTER[bytes[at]];
      if (at === from || kind < 0 || length > MAX_OPERATION_LENGTH)
        throw this.badColumn(CIGAR, 'operations such as 100M2D50M');
      cigar[this.cigarLength++] = cigarOp(kind, length);
    } while (++at < end);
  }

  private badColumn(column: number, wanted: string): Error {
    return this.error(
      `has ${showText(this.text(column))} as its ${COLUMNS[column]}; expected ${wanted}`,
    );
  }

  /**
   * Reports a truncated file if the fault is in an unfinished last line, and otherwise `problem`.
   */
  private malformed(problem: string): Error {
    const isCut = this.lacksFinalLineEnd && this.at === this.filled && this.line > 1;
    return isCut ? this.truncated(this.location) : this.error(problem);
  }
}
