// Finds the rows and cells of delimited text as byte ranges, making no strings.
import type { BandseqError } from '../../error.js';
import { inputError } from '../input.js';
import { CARRIAGE_RETURN, LINE_FEED } from '../text.js';

/** A space stands for any run of spaces and tabs. */
export type Separator = '\t' | ';' | ',' | ' ';

export const MAX_LINE_BYTES = 8 << 20;
export const MAX_CELL_BYTES = 64 << 10;
const MAX_COLUMNS = 500_000;

const TAB = 9;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
/** What a spreadsheet shows for a failed formula is data, though it starts as a comment does. */
const SPREADSHEET_ERROR = /^#(N\/A|(NAME|REF|VALUE|NUM|NULL|DIV\/0)[!?])/;
const NEEDS_MORE = -1;

export class TableScanner {
  /** The line on which the current row starts, from 1. */
  line = 0;
  /** The number of cells in the current row, empty ones included. */
  width = 0;
  /** The text on hand, and then a line feed that stops every scanning loop. */
  protected bytes: Buffer = Buffer.of(LINE_FEED);
  /** Cell `i` is `bytes[starts[i]..ends[i])`, without padding and outer quotes. */
  protected starts = new Int32Array(64);
  protected ends = new Int32Array(64);
  protected isComment = false;
  private at = 0;
  private nextLine = 1;
  private innerLines = 0;
  private finished = false;
  private waiting: Buffer[] = [];
  private waitingBytes = 0;
  private readonly separatorByte: number;
  private readonly endsCell = new Uint8Array(256);

  constructor(
    readonly path: string,
    readonly separator: Separator,
  ) {
    this.separatorByte = separator.charCodeAt(0);
    for (const byte of [0, LINE_FEED, CARRIAGE_RETURN, this.separatorByte]) this.endsCell[byte] = 1;
    if (separator === ' ') this.endsCell[TAB] = 1;
  }

  /** A long row is scanned again only when its text has doubled, which keeps the work linear. */
  feed(chunk: Buffer): void {
    this.waiting.push(chunk);
    this.waitingBytes += chunk.length;
    if (this.waitingBytes >= Math.min(this.bytes.length - this.at, 2 << 20)) this.takeWaiting();
  }

  finish(): void {
    this.takeWaiting();
    this.finished = true;
  }

  /** An error about the current row. */
  error(problem: string): BandseqError {
    return inputError(this.path, `line ${this.line}: ${problem}`);
  }

  /** Moves to the next row, be it empty or a comment. False when the text on hand is used up. */
  protected scanRow(): boolean {
    const { bytes, at: from } = this;
    const last = bytes.length - 1;
    if (from >= last) return false;
    this.line = this.nextLine;
    this.isComment =
      bytes[from] === HASH && !SPREADSHEET_ERROR.test(bytes.toString('latin1', from, from + 8));
    const stop = this.scanCells(from);
    const end = stop === NEEDS_MORE ? last : stop;
    if (end - from > MAX_LINE_BYTES)
      throw this.error(`is longer than ${MAX_LINE_BYTES >> 20} MB, the limit for a row`);
    const isReturn = bytes[end] === CARRIAGE_RETURN;
    if (!this.finished && end >= (isReturn ? last - 1 : last)) return false;
    if (end - from > MAX_CELL_BYTES && !this.isComment) this.checkCellSizes();
    this.at = end + (isReturn && bytes[end + 1] === LINE_FEED ? 2 : 1);
    this.nextLine += 1 + this.innerLines;
    return true;
  }

  /** Returns where the row's line end is. */
  private scanCells(from: number): number {
    const { bytes, endsCell, separatorByte } = this;
    const spaced = separatorByte === SPACE;
    let at = from;
    let width = 0;
    this.innerLines = 0;
    for (; ; at++) {
      while (bytes[at] === SPACE || (bytes[at] === TAB && separatorByte !== TAB)) at++;
      let start = at;
      let end = -1;
      if (bytes[at] === QUOTE && !this.isComment) {
        const close = this.closingQuote(at);
        if (close === NEEDS_MORE) return NEEDS_MORE;
        let after = close + 1;
        while (bytes[after] === SPACE && !spaced) after++;
        // Text after the closing quote shows that the quotes were part of the cell.
        if (endsCell[bytes[after]] === 1) {
          for (start = ++at; at < close; at++) if (bytes[at] === LINE_FEED) this.innerLines++;
          end = close;
          at = after;
          while (start < end && bytes[start] <= SPACE) start++;
        }
      }
      if (end < 0) {
        while (endsCell[bytes[at]] === 0) at++;
        end = at;
      }
      while (end > start && bytes[end - 1] <= SPACE) end--;
      if (width === this.starts.length) this.widen();
      this.starts[width] = start;
      this.ends[width] = end;
      if (!spaced || start < at) width++;
      const stop = bytes[at];
      if (stop === LINE_FEED || stop === CARRIAGE_RETURN) break;
      if (stop === 0) throw this.error('holds binary data; save the table as CSV, TSV or xlsx');
    }
    this.width = width;
    return at;
  }

  private closingQuote(open: number): number {
    const { bytes } = this;
    const limit = Math.min(bytes.length - 1, open + MAX_CELL_BYTES + 2);
    for (let at = open + 1; at < limit; at++) {
      if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) return at - 1;
    }
    if (!this.finished && limit === bytes.length - 1) return NEEDS_MORE;
    throw this.error(
      `a quote (") is not closed within ${MAX_CELL_BYTES >> 10} kB, the limit for a cell; close or remove it`,
    );
  }

  private widen(): void {
    if (this.starts.length > MAX_COLUMNS)
      throw this.error(`has more than ${MAX_COLUMNS} columns, the limit for a table`);
    const size = Math.min(2 * this.starts.length, MAX_COLUMNS + 1);
    const [starts, ends] = [new Int32Array(size), new Int32Array(size)];
    starts.set(this.starts);
    ends.set(this.ends);
    [this.starts, this.ends] = [starts, ends];
  }

  private checkCellSizes(): void {
    for (let i = 0; i < this.width; i++) {
      if (this.ends[i] - this.starts[i] > MAX_CELL_BYTES)
        throw this.error(
          `column ${i + 1} is longer than ${MAX_CELL_BYTES >> 10} kB, the limit for a cell`,
        );
    }
  }

  private takeWaiting(): void {
    const rest = this.bytes.subarray(this.at, -1);
    this.bytes = Buffer.concat([rest, ...this.waiting, Buffer.of(LINE_FEED)]);
    this.at = 0;
    this.waiting = [];
    this.waitingBytes = 0;
  }
}
