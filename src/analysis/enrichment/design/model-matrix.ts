import type { Design } from '../../../formats/genes/design-matrix.js';
import { inputError } from '../../../formats/input.js';
import { showText } from '../../../formats/text.js';

/** A column is redundant if the earlier ones explain all but this share of its length. */
const MIN_NEW_SHARE = 1e-5;

export interface ModelMatrix {
  /** For each sample: 1 for the baseline, then its value for each condition, divided by `spans`. */
  rows: number[][];
  /** Each condition's largest value less its smallest. Dividing by it makes hours fit as days do. */
  spans: number[];
}

const dot = (a: number[], b: number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

/** The first column that is a combination of those before it, by Gram and Schmidt's process, or -1. */
function firstRedundant(columns: number[][]): number {
  const basis: number[][] = [];
  return columns.findIndex((column) => {
    let rest = column;
    for (const unit of basis) {
      const along = dot(rest, unit);
      rest = rest.map((value, i) => value - along * unit[i]);
    }
    const length = Math.hypot(...rest);
    basis.push(rest.map((value) => value / length));
    return length <= MIN_NEW_SHARE * Math.hypot(...column);
  });
}

/** Refuses a design whose effects cannot be told apart, and names the columns at fault. */
export function modelMatrix(path: string, { conditions, values }: Design): ModelMatrix {
  const columns = [values.map(() => 1), ...conditions.map((_, k) => values.map((row) => row[k]))];
  const names = ['the baseline', ...conditions.map((name) => showText(name))];
  const spans = columns.slice(1).map((column) => Math.max(...column) - Math.min(...column));
  if (spans.includes(0))
    throw inputError(
      path,
      `condition ${names[1 + spans.indexOf(0)]} is the same in every sample, so it has no effect to measure; remove the column`,
    );
  const redundant = firstRedundant(columns);
  if (redundant >= 0) {
    const upTo = columns.slice(0, redundant + 1);
    const others = names
      .slice(0, redundant)
      .filter((_, i) => firstRedundant(upTo.toSpliced(i, 1)) < 0);
    throw inputError(
      path,
      `the design is rank-deficient: condition ${names[redundant]} follows from ${others.join(' and ')}, so their effects cannot be told apart; remove a column, or add a sample that separates them, such as the plasmid with 0 for every condition`,
    );
  }
  return { rows: values.map((row) => [1, ...row.map((value, k) => value / spans[k])]), spans };
}
