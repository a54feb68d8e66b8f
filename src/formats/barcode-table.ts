// A table of sample barcodes, such as PoolQ's conditions file.
import type { Warning } from '../error.js';
import { inputError } from './input.js';
import { headerKey, readTableWith, type TableRows } from './table/table.js';
import { showText } from './text.js';

export interface BarcodeTable {
  /** In the order of their first rows. */
  samples: string[];
  /** Upper-case ACGT. None is the start of another sample's. */
  barcodes: string[];
  /** Each barcode's place in `samples`, or `NO_SAMPLE`. */
  owners: number[];
}

/** The owner of a barcode that is listed without a name. */
export const NO_SAMPLE = -1;

const EXPECTED = 'a table with a barcode and a sample on each row';
const MAX_BARCODE_LENGTH = 32;
/** The two halves of a dual index may be joined by a sign. */
const BARCODE = /^[ACGT]{3,}([-+;][ACGT]{3,})?$/i;
const BARCODE_NAME = /barcode|index|^(bc|i[57]|seq|sequence|tag)$/;
/** The likeliest first. */
const SAMPLE_NAMES = [/^(sample|condition)s?(id|name)?$/, /^name$/, /sample|condition/, /^id$/];

interface Columns {
  /** Two for a dual index. */
  barcode: number[];
  sample: number;
  header?: string[];
}

function findColumns({ path, layout }: TableRows): Columns {
  const first = layout.sample[0];
  // A row with a mistyped barcode must not pass for a header.
  const hasHeader = !first.some((cell) => BARCODE.test(cell) || /[ACGTN]{5}/.test(cell));
  const rows = layout.sample.slice(hasHeader ? 1 : 0);
  if (rows.length === 0) throw inputError(path, `has no barcodes; expected ${EXPECTED}`);
  const keys = (hasHeader ? first : (layout.commentedHeader ?? [])).map(headerKey);
  const all = [...Array(Math.max(2, ...layout.sample.map(({ length }) => length))).keys()];
  let barcode = all.filter(
    (column) => 2 * rows.filter((cells) => BARCODE.test(cells[column] ?? '')).length >= rows.length,
  );
  const named = barcode.filter((column) => BARCODE_NAME.test(keys[column] ?? ''));
  if (named.length > 0) barcode = named;
  else if (all.length === 2) barcode = barcode.slice(0, 1);
  if (barcode.length === 0)
    throw inputError(path, `no column holds barcodes; expected ${EXPECTED}`);
  const others = all.filter((column) => !barcode.includes(column));
  const [sample] = [
    ...SAMPLE_NAMES.flatMap((name) => others.filter((column) => name.test(keys[column] ?? ''))),
    ...others.filter((column) => rows.some((cells) => cells[column])),
    ...others,
  ];
  if (sample === undefined)
    throw inputError(path, `has no column of samples; expected ${EXPECTED}`);
  return { barcode, sample, header: hasHeader ? first : undefined };
}

class BarcodeReader {
  readonly entries = new Map<string, { sample: string; line: number }>();
  private readonly columns: Columns;

  constructor(readonly rows: TableRows) {
    this.columns = findColumns(rows);
  }

  addRows(): void {
    const { rows, columns, entries } = this;
    const [first] = columns.barcode;
    while (rows.next()) {
      // The header comes again where two files were joined.
      if (rows.text(first) === columns.header?.[first]) continue;
      const barcode = this.barcode();
      const sample = rows.name(columns.sample);
      const earlier = entries.get(barcode);
      if (earlier && earlier.sample !== sample)
        throw rows.error(`line ${earlier.line} gives ${barcode} to another sample; correct one`);
      if (!earlier) entries.set(barcode, { sample, line: rows.line });
    }
  }

  private barcode(): string {
    const { rows, columns } = this;
    const parts = columns.barcode.map((column) => {
      const text = rows.text(column);
      if (BARCODE.test(text)) return text.toUpperCase().replace(/[-+;]/, '');
      throw rows.cellError(column, `${showText(text)} is not a barcode of A, C, G and T`);
    });
    const barcode = parts.join('');
    if (barcode.length <= MAX_BARCODE_LENGTH) return barcode;
    throw rows.error(`${barcode} has over ${MAX_BARCODE_LENGTH} bases, the limit for a barcode`);
  }
}

function checkPrefixes({ rows, entries }: BarcodeReader): void {
  for (const [barcode, { sample, line }] of entries) {
    for (let length = 1; length < barcode.length; length++) {
      const shorter = entries.get(barcode.slice(0, length));
      if (shorter && shorter.sample !== sample)
        throw inputError(
          rows.path,
          `line ${line}: ${barcode} starts with the barcode of line ${shorter.line}, so their reads cannot be told apart; add the bases that follow the shorter one`,
        );
    }
  }
}

/** What the user should hear is added to `warnings`. */
export async function readBarcodeTable(path: string, warnings: Warning[]): Promise<BarcodeTable> {
  const reader = await readTableWith(path, EXPECTED, (rows) => new BarcodeReader(rows));
  checkPrefixes(reader);
  warnings.push(...reader.rows.warnings);
  const names = [...reader.entries.values()].map(({ sample }) => sample);
  const samples = [...new Set(names)].filter(Boolean);
  if (samples.length === 0) throw inputError(path, `names no sample; expected ${EXPECTED}`);
  return {
    samples,
    barcodes: [...reader.entries.keys()],
    owners: names.map((name) => (name === '' ? NO_SAMPLE : samples.indexOf(name))),
  };
}
