// Tells from a table's first rows how it was saved: separator, decimal mark and title.
import { BandseqError } from '../../error.js';
import { looksLikeNumber, MAYBE_THOUSANDS, type TableLayout, TableRows } from './table-rows.js';
import type { Separator } from './table-scanner.js';

const SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 200_000;
const MAX_TITLE_ROWS = 20;

const CONSTRUCT = /^[ACGTU]{12,}( ?; ?[ACGTU]{12,})+$/i;

interface SampledRow {
  line: number;
  cells: string[];
  commentAbove?: string[];
}

/** The first rows as they would be with one separator. */
class SeparatorTrial extends TableRows {
  readonly rows: SampledRow[] = [];
  failure?: BandseqError;
  private comment?: string[];

  constructor(path: string, separator: Separator, head: Buffer, isWhole: boolean) {
    super(path, { separator, decimalMark: '.', firstLine: 1, sample: [] });
    this.feed(head);
    if (isWhole) this.finish();
    try {
      let cells = 0;
      while (this.rows.length < SAMPLE_ROWS && (cells < SAMPLE_CELLS || this.rows.length < 4)) {
        if (!this.next()) break;
        this.rows.push({ line: this.line, cells: this.cells(), commentAbove: this.comment });
        this.comment = undefined;
        cells += this.width;
      }
    } catch (error) {
      if (!(error instanceof BandseqError)) throw error;
      this.failure = error;
    }
  }

  /** The commonest width above 1 and its share of the rows, if at least half the rows are split. */
  usualWidth(): { width: number; share: number } {
    const widths = this.rows.map(({ cells }) => cells.length).filter((width) => width > 1);
    let best = { width: 1, share: 0 };
    if (2 * widths.length < this.rows.length) return best;
    for (const width of new Set(widths)) {
      const share = widths.filter((other) => other === width).length / this.rows.length;
      if (share >= best.share) best = { width, share };
    }
    return best;
  }

  protected override skipComment(): void {
    const [first, ...others] = this.cells();
    const name = first.replace(/^#+\s*/, '');
    this.comment = name === '' && this.separator === ' ' ? others : [name, ...others];
  }
}

/**
 * Tabs are tried first, as they seldom occur inside a cell, and spaces last, as they often do.
 * Semicolons win a tie with commas, since the commas may then be decimal marks, but not where they
 * join the guides of a construct.
 */
function chooseSeparator(attempt: (separator: Separator) => SeparatorTrial): SeparatorTrial {
  const share = (trial: SeparatorTrial): number => trial.usualWidth().share;
  const tabs = attempt('\t');
  if (share(tabs) > 0) return tabs;
  const [semicolons, commas] = [attempt(';'), attempt(',')];
  const hasConstructs = commas.rows.some(({ cells }) => cells.some((cell) => CONSTRUCT.test(cell)));
  const best = share(commas) > (hasConstructs ? 0 : share(semicolons)) ? commas : semicolons;
  if (share(best) > 0) return best;
  const spaces = attempt(' ');
  return share(spaces) > 0 ? spaces : tabs;
}

function isData(cell: string): boolean {
  return looksLikeNumber(cell) || /^([ACGTUN]{12,}|NA|NaN)$/i.test(cell) || CONSTRUCT.test(cell);
}

/**
 * A title is a row of one cell in a wider table, or any row of words above a fuller one. A header
 * may lack its first cell, as R and pandas leave the row names without one.
 */
function countTitleRows(rows: SampledRow[], width: number): number {
  if (width === 1) return 0;
  const top = rows.slice(0, MAX_TITLE_ROWS + 1).map(({ cells }) => cells);
  const isSingleCell = (cells: string[]): boolean =>
    !isData(cells[0]) && !cells.slice(1).some(Boolean);
  const fullness = (cells: string[]): number =>
    cells.slice(1).filter(Boolean).length - 2 * Math.max(0, cells.length - width);
  let first = top.findIndex((cells) => !isSingleCell(cells));
  if (first < 0) return 0;
  const firstData = top.findIndex((cells) => cells.some(isData));
  for (let i = first + 1; i < firstData; i++)
    if (fullness(top[i]) > fullness(top[first])) first = i;
  return first;
}

function chooseDecimalMark(sample: string[][], separator: Separator): '.' | ',' {
  const shows = (mark: string): boolean =>
    sample.some((cells) =>
      cells.some(
        (cell) => cell.includes(mark) && looksLikeNumber(cell) && !MAYBE_THOUSANDS.test(cell),
      ),
    );
  if (shows('.')) return '.';
  return separator === ';' || shows(',') ? ',' : '.';
}

/** `head` is the start of the text, or with `isWhole` all of it. Its sample is empty if it has no row. */
export function detectLayout(path: string, head: Buffer, isWhole: boolean): TableLayout {
  const trial = chooseSeparator((separator) => new SeparatorTrial(path, separator, head, isWhole));
  if (trial.failure) throw trial.failure;
  const { separator } = trial;
  const { width } = trial.usualWidth();
  const rows = trial.rows.slice(countTitleRows(trial.rows, width));
  const sample = rows.map(({ cells }) => cells);
  const comment = rows[0]?.commentAbove;
  return {
    separator,
    decimalMark: chooseDecimalMark(sample, separator),
    firstLine: rows[0]?.line ?? 1,
    sample,
    commentedHeader: comment?.length === width ? comment : undefined,
  };
}
