// Written by hand because @gmod/bam reads by file position, which a pipe lacks, and makes an object
// of each record. Node's zlib has already inflated the BGZF.
import { showNumber } from '../../system/numbers.js';
import { BASE_OF_LETTER, NOT_A_BASE } from '../../seq/bases.js';
import { SOFT_CLIP } from '../../seq/cigar.js';
import { inputError } from '../input.js';
import { decodeName } from '../text.js';
import { AlignmentRecords, MAX_ALIGNMENT_BYTES, NO_CONTIG, NO_TAG } from './alignment-records.js';
import { type AlignedContig, parseHeader } from './sam-header.js';

export const BAM_MAGIC = [...Buffer.from('BAM\x01')];
/** The letter of each 4-bit base. */
export const BAM_LETTERS = '=ACMGRSVTWYHKDBN';

/** A record's fixed fields, little-endian. Its name, CIGAR, bases, qualities and tags follow. */
export const FIELD_OFFSETS = {
  CONTIG: 4,
  START: 8,
  NAME_BYTES: 12,
  MAPQ: 13,
  BIN: 14,
  CIGAR_LENGTH: 16,
  FLAG: 18,
  LENGTH: 20,
  MATE_CONTIG: 24,
  MATE_START: 28,
  TEMPLATE_LENGTH: 32,
  NAME: 36,
};
const { CONTIG, START, NAME_BYTES, MAPQ, CIGAR_LENGTH, FLAG } = FIELD_OFFSETS;
const { LENGTH, MATE_CONTIG, MATE_START, TEMPLATE_LENGTH, NAME } = FIELD_OFFSETS;
const NO_QUALITY = 0xff;
const DAMAGED = 'the file is damaged, copy it again';

const BASE_OF_NIBBLE = Uint8Array.from(Buffer.from(BAM_LETTERS), (code) => BASE_OF_LETTER[code]);

/** A tag is two letters, a type and a value. An array's value is a type, a count and the items. */
const [CHARACTER, TEXT, HEX, ARRAY, FLOAT] = Buffer.from('AZHBf');
const [INT8, UINT8, INT16, UINT16, INT32, UINT32] = Buffer.from('cCsSiI');
const NUMBER_BYTES = new Uint8Array(256);
NUMBER_BYTES[INT8] = NUMBER_BYTES[UINT8] = 1;
NUMBER_BYTES[INT16] = NUMBER_BYTES[UINT16] = 2;
NUMBER_BYTES[INT32] = NUMBER_BYTES[UINT32] = NUMBER_BYTES[FLOAT] = 4;

export class BamRecords extends AlignmentRecords {
  /** Where the parts of the record in hand start. It ends at `at`. */
  private nameAt = 0;
  private cigarAt = 0;
  private basesAt = 0;
  private qualitiesAt = 0;
  private tagsAt = 0;

  readHeader(): boolean {
    const textEnd = this.skipSizedField(BAM_MAGIC.length);
    // This runs again after each chunk until the whole header is there, so no contig is decoded
    // until the end of the list has been found.
    const starts = [textEnd + 4];
    const contigCount = this.headerNumber(textEnd);
    for (let i = 0; i < contigCount && starts[i] <= this.filled; i++)
      starts.push(this.skipSizedField(starts[i]) + 4);
    const end = starts.pop() as number;
    if (end > this.filled) {
      if (this.finished) throw this.truncated('its header');
      return false;
    }
    const contigs = starts.map((from): AlignedContig => {
      const lengthAt = this.skipSizedField(from);
      return { name: this.text(from + 4, lengthAt), length: this.view.getUint32(lengthAt, true) };
    });
    this.header = parseHeader(this.path, this.text(BAM_MAGIC.length + 4, textEnd), contigs);
    this.at = end;
    return true;
  }

  next(): boolean {
    const { at, bytes, view } = this;
    if (at + NAME > this.filled) return this.endOfData();
    const end = at + 4 + view.getUint32(at, true);
    if (end > this.filled && end - at <= MAX_ALIGNMENT_BYTES) return this.endOfData();
    this.count++;
    this.flag = view.getUint16(at + FLAG, true);
    this.contig = this.contigAt(at + CONTIG);
    this.start = view.getInt32(at + START, true);
    this.mapq = bytes[at + MAPQ];
    this.mateContig = this.contigAt(at + MATE_CONTIG);
    this.mateStart = view.getInt32(at + MATE_START, true);
    this.templateLength = view.getInt32(at + TEMPLATE_LENGTH, true);
    this.length = view.getUint32(at + LENGTH, true);
    const operations = view.getUint16(at + CIGAR_LENGTH, true);
    this.nameAt = at + NAME;
    this.cigarAt = this.nameAt + bytes[at + NAME_BYTES];
    this.basesAt = this.cigarAt + 4 * operations;
    this.qualitiesAt = this.basesAt + ((this.length + 1) >>> 1);
    this.tagsAt = this.qualitiesAt + this.length;
    this.at = end;
    if (this.tagsAt > end || end > this.filled)
      throw this.error(`has an impossible size; ${DAMAGED}`);
    if (this.start < -1 || this.mateStart < -1)
      throw this.error(`has a negative position; ${DAMAGED}`);
    this.readCigar(this.cigarAt, operations);
    if (this.hasPlaceholderCigar()) this.readLongCigar();
    this.checkCigarAndSetEnd();
    return true;
  }

  name(): string {
    return this.bytes.toString('utf8', this.nameAt, this.cigarAt - 1);
  }

  hasQualities(): boolean {
    return this.length > 0 && this.bytes[this.qualitiesAt] !== NO_QUALITY;
  }

  tagText(tag: string): string | undefined {
    const at = this.findTag(tag);
    return at === NO_TAG ? undefined : this.valueText(at);
  }

  override tagNumber(tag: string): number | undefined {
    const at = this.findTag(tag);
    if (at === NO_TAG) return undefined;
    const type = this.bytes[at + 2];
    return NUMBER_BYTES[type] > 0 ? this.number(type, at + 3) : super.tagNumber(tag);
  }

  tags(): string[] {
    const tags: string[] = [];
    for (let at = this.tagsAt, end; at < this.at; at = end) {
      end = this.tagEnd(at);
      const tag = this.bytes.toString('latin1', at, at + 2);
      const type = this.bytes[at + 2];
      const letter = NUMBER_BYTES[type] > 0 && type !== FLOAT ? 'i' : String.fromCharCode(type);
      if (tag !== 'CG') tags.push(`${tag}:${letter}:${this.valueText(at)}`);
    }
    return tags;
  }

  protected get location(): string {
    return `record ${showNumber(this.count)}`;
  }

  protected copyLetters(out: Uint8Array, at: number): void {
    const { bytes, basesAt, length } = this;
    for (let i = 0; i < length; i++) {
      const base = BASE_OF_NIBBLE[(bytes[basesAt + (i >> 1)] >> ((~i & 1) << 2)) & 15];
      if (base === NOT_A_BASE) throw this.notABase(BAM_LETTERS.charCodeAt(0));
      out[at + i] = base;
    }
  }

  protected copyQualities(out: Uint8Array, at: number): void {
    this.applyQualities(this.qualitiesAt, 0, out, at);
  }

  protected findText(tag: string): number {
    const at = this.findTag(tag);
    return at !== NO_TAG && this.bytes[at + 2] === TEXT ? at + 3 : NO_TAG;
  }

  /** A size or count in the header; 0 if it has not been fed yet. */
  private headerNumber(at: number): number {
    const number = at + 4 <= this.filled ? this.view.getUint32(at, true) : 0;
    if (at + number <= MAX_ALIGNMENT_BYTES) return number;
    throw inputError(this.path, `the header has an impossible size; ${DAMAGED}`);
  }

  /** Steps over a size and that many bytes. */
  private skipSizedField(at: number): number {
    return at + 4 + this.headerNumber(at);
  }

  /** Text that may be padded with zeros. */
  private text(from: number, to: number): string {
    return decodeName(this.bytes, from, to).split('\0', 1)[0];
  }

  /** No whole record is left. That is an error if the file has ended inside one. */
  private endOfData(): false {
    if (!this.finished || this.at === this.filled) return false;
    this.count++;
    throw this.truncated(this.location);
  }

  private contigAt(at: number): number {
    const contig = this.view.getInt32(at, true);
    if (contig >= NO_CONTIG && contig < this.header.contigs.length) return contig;
    throw this.error(`names contig number ${contig + 1}, which is not in the header; ${DAMAGED}`);
  }

  private readCigar(from: number, operations: number): void {
    this.reserveCigar(operations);
    for (let i = 0; i < operations; i++) this.cigar[i] = this.view.getUint32(from + 4 * i, true);
    this.cigarLength = operations;
  }

  /** Past 65,535 operations, the record clips the whole read and the CG tag has the real CIGAR. */
  private hasPlaceholderCigar(): boolean {
    const first = this.cigar[0];
    return this.cigarLength > 0 && (first & 15) === SOFT_CLIP && first >>> 4 === this.length;
  }

  private readLongCigar(): void {
    const at = this.findTag('CG');
    if (at !== NO_TAG && this.bytes[at + 2] === ARRAY && NUMBER_BYTES[this.bytes[at + 3]] === 4)
      this.readCigar(at + 8, this.view.getUint32(at + 4, true));
  }

  private findTag(tag: string): number {
    const { bytes } = this;
    const first = tag.charCodeAt(0);
    const second = tag.charCodeAt(1);
    for (let at = this.tagsAt, end; at < this.at; at = end) {
      end = this.tagEnd(at);
      if (bytes[at] === first && bytes[at + 1] === second) return at;
    }
    return NO_TAG;
  }

  private tagEnd(at: number): number {
    const { bytes, at: limit } = this;
    const type = bytes[at + 2];
    let end = at + 3;
    if (NUMBER_BYTES[type] > 0) end += NUMBER_BYTES[type];
    else if (type === CHARACTER) end++;
    else if (type === TEXT || type === HEX) {
      while (end < limit && bytes[end] !== 0) end++;
      end++;
    } else if (type === ARRAY && at + 8 <= limit && NUMBER_BYTES[bytes[at + 3]] > 0)
      end += 5 + NUMBER_BYTES[bytes[at + 3]] * this.view.getUint32(at + 4, true);
    else end = limit + 1;
    if (end > limit) throw this.error(`has a malformed tag; ${DAMAGED}`);
    return end;
  }

  private valueText(at: number): string {
    const { bytes } = this;
    const type = bytes[at + 2];
    if (type === CHARACTER) return String.fromCharCode(bytes[at + 3]);
    if (NUMBER_BYTES[type] > 0) return String(this.number(type, at + 3));
    const end = this.tagEnd(at);
    if (type !== ARRAY) return bytes.toString('utf8', at + 3, end - 1);
    const itemType = bytes[at + 3];
    let text = String.fromCharCode(itemType);
    for (let item = at + 8; item < end; item += NUMBER_BYTES[itemType])
      text += `,${this.number(itemType, item)}`;
    return text;
  }

  private number(type: number, at: number): number {
    const { view } = this;
    switch (type) {
      case UINT8:
        return view.getUint8(at);
      case INT8:
        return view.getInt8(at);
      case UINT16:
        return view.getUint16(at, true);
      case INT16:
        return view.getInt16(at, true);
      case UINT32:
        return view.getUint32(at, true);
      case INT32:
        return view.getInt32(at, true);
      default:
        // Single precision holds seven digits; any more would be noise.
        return Number(view.getFloat32(at, true).toPrecision(7));
    }
  }
}
