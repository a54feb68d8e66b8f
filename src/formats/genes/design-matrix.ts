// A design matrix as MAGeCK's mle takes it: a row for each sample, and a column for each condition.
import type { Warning } from '../../error.js';
import { inputError } from '../input.js';
import {
  filledCells,
  headerKey,
  omitsRowNameColumn,
  readTableWith,
  type TableRows,
} from '../table/table.js';
import { looksLikeNumber } from '../table/table-rows.js';
import { showText } from '../text.js';

export interface Design {
  samples: string[];
  /** The baseline is not among them. */
  conditions: string[];
  /** `values[sample][condition]` */
  values: number[][];
}

const LAYOUT =
  'a design has a header such as "Samples baseline drug", then a row of numbers for each sample';
const BASELINE_NAME = /^(baseline|x?intercept)$/;

class DesignReader {
  readonly lineOfSample = new Map<string, number>();
  readonly values: number[][] = [];
  /** The names above the columns of numbers. */
  names?: string[];

  constructor(readonly rows: TableRows) {
    const { sample, commentedHeader, firstLine } = rows.layout;
    if (!filledCells(sample[0]).slice(1).every(looksLikeNumber)) return;
    if (!commentedHeader)
      throw inputError(rows.path, `line ${firstLine}: names no conditions; ${LAYOUT}`);
    this.names = filledCells(commentedHeader).slice(1);
  }

  addRows(): void {
    while (this.rows.next()) {
      if (this.names) this.addSample(this.names.length);
      else this.names = this.readHeader();
    }
  }

  private readHeader(): string[] {
    const { rows } = this;
    const header = Array.from({ length: rows.filledWidth() }, (_, column) => rows.name(column));
    const first = omitsRowNameColumn(header, rows.layout.sample.slice(1)) ? 0 : 1;
    for (let column = first; column < header.length; column++) {
      if (header[column] === '') throw rows.cellError(column, 'is empty; name each condition');
      if (header.indexOf(header[column], first) < column)
        throw rows.cellError(column, `a second column is named ${showText(header[column])}`);
    }
    return header.slice(first);
  }

  private addSample(width: number): void {
    const { rows, lineOfSample } = this;
    const sample = rows.name(0);
    if (sample === '') throw rows.cellError(0, 'is empty; expected the name of a sample');
    const earlier = lineOfSample.get(sample);
    if (earlier) throw rows.cellError(0, `sample ${showText(sample)} is also on line ${earlier}`);
    if (rows.filledWidth() > width + 1)
      throw rows.error(`has ${rows.filledWidth()} cells, but the header has ${width + 1}`);
    lineOfSample.set(sample, rows.line);
    this.values.push(
      Array.from({ length: width }, (_, i) => {
        const text = rows.text(i + 1);
        if (/^\p{L}/u.test(text))
          throw rows.cellError(
            i + 1,
            `${showText(text)} is not a number; after the sample's name, give each condition its own column, with 1 for its samples and 0 for the others`,
          );
        return rows.number(i + 1);
      }),
    );
  }
}

/** The baseline is the first column of ones, and may be left out. */
export async function readDesign(path: string, warnings: Warning[]): Promise<Design> {
  const reader = await readTableWith(path, 'a design matrix', (rows) => new DesignReader(rows));
  const { names = [], values } = reader;
  warnings.push(...reader.rows.warnings);
  const samples = [...reader.lineOfSample.keys()];
  if (samples.length < 2) throw inputError(path, `has fewer than two samples; ${LAYOUT}`);
  const baseline = names.findIndex((_, column) => values.every((row) => row[column] === 1));
  if (baseline < 0 && BASELINE_NAME.test(headerKey(names[0]))) {
    const sample = samples[values.findIndex(([value]) => value !== 1)];
    throw inputError(
      path,
      `column ${showText(names[0])} must be 1 for every sample, but is not for ${showText(sample)}`,
    );
  }
  const isCondition = (_: unknown, column: number): boolean => column !== baseline;
  const conditions = names.filter(isCondition);
  if (conditions.length === 0)
    throw inputError(path, `has no condition besides the baseline; ${LAYOUT}`);
  return { samples, conditions, values: values.map((row) => row.filter(isCondition)) };
}
