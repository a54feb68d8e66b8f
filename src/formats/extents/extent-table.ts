// Extents as BED, or as any table whose header names a contig, a start and an end.
import type { Warning } from '../../error.js';
import {
  headerKey,
  omitsRowNameColumn,
  readTable,
  type TableRows,
  type TextSource,
} from '../table/table.js';
import { isTotal, looksLikeNumber } from '../table/table-rows.js';
import { showText } from '../text.js';
import type { Extent } from './extent.js';

interface Columns {
  contig: number;
  start: number;
  end: number;
  /** Not used, but a word in one of them shows that the row is damaged. */
  counts: number[];
}

const EXPECTED = 'extents as BED, SAM, BAM, PAF, or a table with the header "Rname Start End"';
const BED: Columns = { contig: 0, start: 1, end: 2, counts: [] };
const NAMES = [
  /^(rname|chrom|chr|chromosome|contig|scaffold|seqnames?)$/,
  /^(chrom)?start$/,
  /^(chrom)?(end|stop)$/,
];

/** `shift` is 1 for a header that leaves out the column of row names, as R's does. */
function namedColumns(header: string[], shift = 0): Columns | undefined {
  const keys = header.map(headerKey);
  const find = (name: RegExp): number[] => {
    const column = keys.findIndex((key) => name.test(key));
    return column < 0 ? [] : [column + shift];
  };
  const [contig, start, end] = NAMES.flatMap(find);
  if (end === undefined) return undefined;
  return { contig, start, end, counts: [/^size$/, /^reads$/].flatMap(find) };
}

/** A line that sets up a genome browser. */
function isTrackLine(rows: TableRows): boolean {
  return /^(track|browser)(\s|$)/.test(rows.text(0)) && !looksLikeNumber(rows.text(1));
}

/** The columns, told from the first row and the comment above it. */
function findColumns(rows: TableRows, expected: string): Columns {
  const { sample, commentedHeader = [] } = rows.layout;
  const hasRowNames = omitsRowNameColumn(rows.cells(), sample.slice(1));
  const named = namedColumns(rows.cells(), hasRowNames ? 1 : 0) ?? namedColumns(commentedHeader);
  if (named) return named;
  if ([1, 2].some((column) => looksLikeNumber(rows.text(column)))) return BED;
  const hint = /^[@>]/.test(rows.text(0)) ? '; these look like sequences, so map them first' : '';
  throw rows.error(`expected ${expected}${hint}`);
}

function position(rows: TableRows, column: number): number {
  const value = rows.number(column);
  if (Number.isInteger(value) && value >= 0) return value;
  throw rows.cellError(column, `${showText(rows.text(column))} is not a whole number from 0 up`);
}

/** Gives `sink` each extent and its row, and returns the warnings. `expected` words the errors. */
export async function readExtentTable(
  source: TextSource,
  sink: { add(extent: Extent, rows: TableRows): void },
  expected = EXPECTED,
): Promise<Warning[]> {
  let columns: Columns | undefined;
  let warnings: Warning[] = [];
  let [startSum, endSum] = [0, 0];
  for await (const rows of readTable(source, expected)) {
    while (rows.next()) {
      if (!columns && isTrackLine(rows)) continue;
      columns ??= findColumns(rows, expected);
      const contig = rows.text(columns.contig);
      let start: number, end: number;
      try {
        start = position(rows, columns.start);
        end = position(rows, columns.end);
      } catch (error) {
        if (isTotal(contig) && (rows.text(columns.start) === '' || rows.text(columns.end) === '')) {
          rows.noteTotals();
          continue;
        }
        // A header or track line, which files joined end to end can have anywhere.
        if (isTrackLine(rows)) continue;
        if (!namedColumns(rows.cells())) throw error;
        columns = findColumns(rows, expected);
        continue;
      }
      // A contig may be called "total", but its extent is not the sum of all those above it.
      if (start === startSum && end === endSum && isTotal(contig)) {
        rows.noteTotals();
        continue;
      }
      startSum += start;
      endSum += end;
      for (const column of columns.counts) rows.number(column);
      sink.add({ contig, start, end }, rows);
    }
    warnings = rows.warnings;
  }
  return warnings;
}
