// Reads the cells of a count table. Only the whole table tells whether 1.867 is a fraction or 1867.
import type { Warning } from '../../error.js';
import { inputError, inputName } from '../input.js';
import type { TableRows } from '../table/table.js';
import { showText } from '../text.js';

/** 1.867, 1,867 or 1.867.000 */
const GROUPED = /^[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*$/;
/** What a spreadsheet leaves of 1.860 or 1.800 when it takes them for fractions. */
const TRIMMED = /^[1-9]\d{0,2}[.,]\d\d?$/;
/** Rounding to three decimals leaves one whole number in a thousand, so this many are no chance. */
const MIN_WHOLE = 5;
/** Numbers of one table that differ by this factor, by how they are written, are in other units. */
const APART = 10;
/** As normalised counts, a median under this would be next to no reads. */
const MIN_NORMALISED = 10;

interface GroupedCell {
  sample: number;
  row: number;
  text: string;
  line: number;
}

const asFraction = ({ text }: GroupedCell): number => parseFloat(text.replace(',', '.'));

function middle(values: number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

export class CountCells {
  private readonly counts: number[][];
  /** These stand as 0 in `counts` until they are settled. */
  private readonly grouped: GroupedCell[] = [];
  private hasTrimmed = false;
  private hasPlainFraction = false;

  /** `columns` has each sample's column. */
  constructor(
    private readonly rows: TableRows,
    private readonly columns: number[],
  ) {
    this.counts = columns.map(() => []);
  }

  addRow(): void {
    for (let sample = 0; sample < this.columns.length; sample++)
      this.counts[sample].push(this.read(sample));
  }

  /** `counts[sample][guide]` */
  finish(warnings: Warning[]): Float64Array[] {
    const { grouped, counts } = this;
    const areThousands = grouped.length > 0 && this.areThousands(warnings);
    for (const cell of grouped) {
      if (!areThousands && cell.text.replace(/\d/g, '') !== this.rows.layout.decimalMark)
        throw this.unclear(cell);
      counts[cell.sample][cell.row] = areThousands
        ? Number(cell.text.replace(/\D/g, ''))
        : asFraction(cell);
    }
    return counts.map((column) => Float64Array.from(column));
  }

  private read(sample: number): number {
    const { rows } = this;
    const column = this.columns[sample];
    const text = rows.text(column);
    if (text.includes('.') || text.includes(',')) {
      if (GROUPED.test(text)) {
        this.grouped.push({ sample, row: this.counts[sample].length, text, line: rows.line });
        return 0;
      }
      if (TRIMMED.test(text)) this.hasTrimmed = true;
      else this.hasPlainFraction = true;
    }
    const count = rows.number(column);
    if (count < 0)
      throw rows.cellError(column, `the count ${text} is negative; give counts, not log values`);
    return count;
  }

  /** Whether the grouped cells are whole numbers. Refuses a table that could be either. */
  private areThousands(warnings: Warning[]): boolean {
    if (this.hasPlainFraction) return false;
    const { grouped } = this;
    const [first] = grouped;
    const wholeIn = (samples: number[][]): number[] =>
      samples.flat().filter((count) => count > 0 && Number.isInteger(count));
    const whole = wholeIn(this.counts);
    const samples = new Set(grouped.map(({ sample }) => sample));
    const beside = wholeIn(this.counts.filter((_, sample) => samples.has(sample)));
    const typical = middle(grouped.map(asFraction));
    const areApart = middle(whole) > APART * typical;
    if (this.hasTrimmed) {
      if (areApart && beside.length >= MIN_WHOLE) throw this.unclear(first);
      return false;
    }
    const warn = (reading: string): number =>
      warnings.push({
        code: 'thousands_separators',
        message: `${inputName(this.rows.path)}: line ${first.line}: counts such as ${showText(first.text)} ${reading}`,
      });
    const hasMillions = grouped.some(({ text }) => text.length > '999.999'.length);
    // Whatever groups the thousands of one count groups those of every count in its column.
    const isConsistent = beside.every((count) => count < 1000);
    if (isConsistent && (hasMillions || areApart || beside.length >= MIN_WHOLE)) {
      warn('stand among whole numbers, so their mark was read as a thousands separator');
      return true;
    }
    if (beside.length > 0 || typical < MIN_NORMALISED) throw this.unclear(first);
    warn('were read as fractions; if the mark separates thousands, save the table without it');
    return false;
  }

  private unclear({ line, sample, text }: GroupedCell): Error {
    return inputError(
      this.rows.path,
      `line ${line}, column ${this.columns[sample] + 1}: ${showText(text)} could be a fraction or have a thousands separator; save counts without separators, and fractions with four decimals`,
    );
  }
}
