// A base's error rate is that of its reported quality, times a factor for its cycle and one for its
// context. Each estimate is drawn towards a coarser one by a few pseudocounts, so sparse cells
// change little.
import { phred } from '../../../../seq/bases.js';
import type { QualityRow } from '../../../../storage/sqlite/genome/recalibration.js';
import type { Region } from '../../records/region.js';
import { CONTEXTS, Covariates, QUALITIES } from './covariates.js';

const QUALITY_PSEUDOCOUNT = 2;
const FACTOR_PSEUDOCOUNT = 10;
const MIN_RECALIBRATED = 2;
const MAX_RECALIBRATED = 60;

/** Phred values for one read group: each quality's own, and the shift for each quality and column. */
export interface QualityModel {
  qualities: Float32Array;
  shifts: Float32Array;
}

/** By how much errors outnumber what was expected. */
function excess(errors: number, expected: number, pseudocount: number): number {
  return (errors + pseudocount) / (expected + pseudocount);
}

function sumOver<Item>(items: Item[], term: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + term(item), 0);
}

/** Fits one read group's table of `countErrors`. Also returns what was seen at each quality. */
export function fitQualityModel(
  table: Float64Array,
  columns: number,
  minBaseQuality: number,
): { model: QualityModel; rows: QualityRow[] } {
  const cell = (quality: number, column: number, errors: 0 | 1): number =>
    table[2 * (quality * columns + column) + errors];
  const contexts = Array.from({ length: CONTEXTS }, (_, context) => context);
  const seen = Array.from({ length: QUALITIES - minBaseQuality }, (_, i) => minBaseQuality + i).map(
    (reported) => ({
      reported,
      bases: sumOver(contexts, (context) => cell(reported, context, 0)),
      errors: sumOver(contexts, (context) => cell(reported, context, 1)),
      claimed: 10 ** (-reported / 10),
    }),
  );
  const overall = excess(
    sumOver(seen, ({ errors }) => errors),
    sumOver(seen, ({ bases, claimed }) => bases * claimed),
    QUALITY_PSEUDOCOUNT,
  );
  const rows = seen.map(({ claimed, ...row }) => {
    const prior = Math.min(0.75, claimed * overall);
    return { ...row, rate: prior * excess(row.errors, row.bases * prior, QUALITY_PSEUDOCOUNT) };
  });
  const model = {
    qualities: new Float32Array(QUALITIES),
    shifts: new Float32Array(QUALITIES * columns),
  };
  for (const { reported, rate } of rows) model.qualities[reported] = phred(rate);
  for (let column = 0; column < columns; column++) {
    const expected = ({ reported, rate }: (typeof rows)[number]): number =>
      cell(reported, column, 0) * rate;
    const pooled = excess(
      sumOver(rows, ({ reported }) => cell(reported, column, 1)),
      sumOver(rows, expected),
      FACTOR_PSEUDOCOUNT,
    );
    for (const row of rows) {
      const factor =
        pooled * excess(cell(row.reported, column, 1), expected(row) * pooled, FACTOR_PSEUDOCOUNT);
      model.shifts[row.reported * columns + column] = phred(factor);
    }
  }
  return {
    model,
    rows: rows
      .filter(({ bases }) => bases > 0)
      .map(({ rate, ...row }) => ({ ...row, empirical: phred(rate) })),
  };
}

/** Rewrites the qualities of a region's mapped reads. Those too low to vote stay as they are. */
export function recalibrate({ records, reads, rules }: Region, models: QualityModel[]): void {
  const { minBaseQuality } = rules;
  const covariates = new Covariates();
  const { contexts, cycles } = covariates;
  const { bytes } = records;
  for (const record of reads) {
    const { qualities, shifts } = models[records.group(record)];
    const columns = shifts.length / QUALITIES;
    covariates.describe(records, record);
    for (
      let offset = 0, at = records.basesAt(record);
      offset < records.length(record);
      offset++, at++
    ) {
      const reported = bytes[at] >> 2;
      if (reported < minBaseQuality) continue;
      const quality =
        qualities[reported] +
        shifts[reported * columns + contexts[offset]] +
        shifts[reported * columns + cycles[offset]];
      bytes[at] =
        (Math.max(MIN_RECALIBRATED, Math.min(MAX_RECALIBRATED, (quality + 0.5) | 0)) << 2) |
        (bytes[at] & 3);
    }
  }
}
