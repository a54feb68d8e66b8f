// Parts of the product's kernels, exported one by one so that tests can set each beside its twin.
import { Alignment } from '../../src/seq/alignment.as';
import { traceBack } from '../../src/seq/global-band.as';
import { LongCigar } from '../../src/seq/long-cigar.as';

export {
  blockOffsets,
  blockText,
  encodePalette,
  numberOf,
  rankedTallies,
  startPalette,
} from '../../src/query/genome/calling/palette.as';
export { deflate } from '../../src/formats/deflate.as';
export { useRelativeBands } from '../../src/index/band-hashes.as';
export { firstBands } from '../../src/index/first-bands.as';
export { findAll, sample, usePostings } from '../../src/index/posting-table.as';
export { alignAffine } from '../../src/seq/affine.as';
export { alignUngapped } from '../../src/seq/alignment.as';
export { reverseComplement } from '../../src/seq/bases.as';
export { compare, ungappedScoreBound } from '../../src/seq/compare.as';
export { BAND_RADIUS, bandedDistance, searchDistances } from '../../src/seq/edit-distance.as';
export { useContigs } from '../../src/seq/genome.as';
export {
  allocateMatrix,
  fillBand,
  lastScore,
  tracedColumns,
  tracedRows,
  tracedScore,
  useLongScores,
} from '../../src/seq/global-band.as';
export { sortByKey } from '../../src/seq/sorted.as';

export const alignment = new Alignment();

export function alignmentField(field: i32): f64 {
  const fields: f64[] = [
    <f64>alignment.start,
    <f64>alignment.end,
    alignment.score,
    alignment.edits,
    alignment.opCount,
  ];
  return field < fields.length ? fields[field] : alignment.ops[field - fields.length];
}

const traced = new LongCigar();

/** Traces the last fill of a global band, and returns the number of operations for `tracedOp`. */
export function traceBand(diagonal: i32, most: i32): i32 {
  traced.start(1);
  traceBack(diagonal, most, traced);
  return traced.count;
}

export function tracedOp(index: i32): i32 {
  return traced.op(index);
}
