// The cursor through which a table's cells are read as text or numbers.
import { isUtf8 } from 'node:buffer';
import type { Warning } from '../../error.js';
import type { BandseqError } from '../../error.js';
import { inputError, inputName } from '../input.js';
import { CONTROL_CHARACTER, decodeName, describeControl, showText } from '../text.js';
import { unguardFormula } from './formula-guard.js';
import { type Separator, TableScanner } from './table-scanner.js';

export interface TableLayout {
  separator: Separator;
  /** Decides what 1,234 and 1.234 mean. */
  decimalMark: '.' | ',';
  /** Rows above this line are a title. */
  firstLine: number;
  /** The first rows, header included, for choosing columns before reading on. */
  sample: string[][];
  /** The comment above the first row, if it has a cell for each column, as "#chrom start end" has. */
  commentedHeader?: string[];
}

const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
/** Either a fraction or a whole number with a thousands separator. */
export const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[+-]?\d{1,3}([.,'\u2019\s]\d{3})+([.,]\d+)?$/;
/**
 * A number of up to this many digits and its power of ten are both exact as doubles, so dividing
 * one by the other gives the correctly rounded value.
 */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, n) => Number(`1e${n}`));
const QUOTE = 34;
const APOSTROPHE = 39;
const MINUS = 45;
const ZERO = 48;

export function looksLikeNumber(text: string): boolean {
  return NUMBER.test(text);
}

/** The label of the sums that people add to a spreadsheet. */
export function isTotal(label: string): boolean {
  return /^(grand )?(totals?|sum):?$/i.test(label);
}

/** Columns count from 0 here, and from 1 in messages. A cell past the row's end is empty. */
export class TableRows extends TableScanner {
  private readonly notes = new Map<string, Warning>();
  private readonly lastTexts: string[] = [];
  private readonly decimalByte: number;

  constructor(
    path: string,
    readonly layout: TableLayout,
    private readonly sourceWarnings: Warning[] = [],
  ) {
    super(path, layout.separator);
    this.decimalByte = layout.decimalMark.charCodeAt(0);
  }

  /** What the user should hear about the rows read so far. */
  get warnings(): Warning[] {
    return [...this.sourceWarnings, ...this.notes.values()];
  }

  /** Moves to the next row that holds something. False when the text on hand is used up. */
  next(): boolean {
    while (this.scanRow()) {
      if (this.isComment) this.skipComment();
      else if (this.line >= this.layout.firstLine && this.filledWidth() > 0) return true;
    }
    return false;
  }

  /** The number of cells up to the last that is not empty. */
  filledWidth(): number {
    let width = this.width;
    while (width > 0 && this.starts[width - 1] === this.ends[width - 1]) width--;
    return width;
  }

  /** A cell that repeats the one above it costs no new string. */
  text(column: number): string {
    if (column >= this.width) return '';
    const { bytes, lastTexts } = this;
    const start = this.starts[column];
    const end = this.ends[column];
    if (bytes[start] === APOSTROPHE && this.separator === ',')
      return unguardFormula(this.decode(start, end));
    const last = lastTexts[column];
    if (last?.length === end - start) {
      let at = end - 1;
      while (at >= start && bytes[at] === last.charCodeAt(at - start)) at--;
      if (at < start) return last;
    }
    for (let at = start; at < end; at++) {
      if (bytes[at] > 127 || bytes[at] === QUOTE) return this.decode(start, end);
    }
    return (lastTexts[column] = bytes.toString('latin1', start, end));
  }

  /** Text that will be stored, and shown in terminals and in files that have no quoting. */
  name(column: number): string {
    const text = this.text(column);
    if (CONTROL_CHARACTER.test(text)) throw this.cellError(column, describeControl(text));
    return text;
  }

  noteTotals(): void {
    this.note({ code: 'totals_row', message: 'a row of totals was left out' });
  }

  cells(): string[] {
    return Array.from({ length: this.width }, (_, column) => this.text(column));
  }

  /** A finite number, or an error that names the line, the column and the value. */
  number(column: number): number {
    if (column >= this.width) return this.unusualNumber(column);
    const { bytes } = this;
    const end = this.ends[column];
    const negative = bytes[this.starts[column]] === MINUS;
    const start = this.starts[column] + (negative ? 1 : 0);
    let value = 0;
    let mark = -1;
    for (let at = start; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) value = value * 10 + digit;
      else if (bytes[at] === this.decimalByte && mark < 0) mark = at;
      else return this.unusualNumber(column);
    }
    const digits = end - start - (mark < 0 ? 0 : 1);
    if (digits < 1 || digits > EXACT_DIGITS) return this.unusualNumber(column);
    if (mark >= 0) value /= POWERS_OF_TEN[end - mark - 1];
    return negative ? -value : value;
  }

  /** An error about one cell of the current row. */
  cellError(column: number, problem: string): BandseqError {
    return inputError(this.path, `line ${this.line}, column ${column + 1}: ${problem}`);
  }

  protected skipComment(): void {
    const { firstLine, sample } = this.layout;
    if (this.line > firstLine && this.width > 1 && this.width === sample[0].length)
      this.note({
        code: 'comment_rows',
        message: 'rows that start with "#" are comments, and were left out',
      });
  }

  private unusualNumber(column: number): number {
    const text = this.text(column).replace('−', '-');
    const unclear = MAYBE_THOUSANDS.test(text) && !text.includes(this.layout.decimalMark);
    const value = NUMBER.test(text) && !unclear ? Number(text.replace(',', '.')) : NaN;
    if (Number.isFinite(value)) return value;
    if (text === '') throw this.cellError(column, 'is empty; expected a number');
    const problem = unclear
      ? 'could be a fraction or have a thousands separator; save numbers without separators, or as xlsx'
      : `is not a number${GROUPED.test(text) ? '; save numbers without thousands separators' : ''}`;
    throw this.cellError(column, `${showText(text)} ${problem}`);
  }

  private decode(start: number, end: number): string {
    const cell = this.bytes.subarray(start, end);
    const utf8 = isUtf8(cell);
    const text = decodeName(cell).trim();
    if (!utf8)
      this.note({
        code: 'text_encoding',
        message: `${showText(text)} is not UTF-8, and was read as Windows-1252; if it looks wrong, save the file as UTF-8`,
      });
    let before = start - 1;
    while (this.bytes[before] === 32) before--;
    return this.bytes[before] === QUOTE ? text.replaceAll('""', '"') : text;
  }

  /** Each kind of warning is given once, for the first line that has it. */
  private note({ code, message }: Warning): void {
    if (!this.notes.has(code))
      this.notes.set(code, {
        code,
        message: `${inputName(this.path)}: line ${this.line}: ${message}`,
      });
  }
}
