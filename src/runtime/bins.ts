// The shuffle between two stages: the first puts records in numbered bins, and each task of the
// second takes a range of bins.

/** Records grouped by bin, in rising order. Bin `bins[i]` is bytes [offsets[i], offsets[i + 1]). */
export interface BinnedRun {
  bins: Uint32Array;
  counts: Uint32Array;
  offsets: Uint32Array;
  bytes: Uint8Array;
}

/** Bins [from, to). */
export interface BinRange {
  from: number;
  to: number;
}

/** The index of the first of the rising `bins` that is `bin` or more. */
export function firstBinFrom(bins: Uint32Array, bin: number): number {
  let low = 0;
  for (let high = bins.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (bins[middle] < bin) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The records that a run has in a range of bins. */
export function runSlice({ bins, offsets, bytes }: BinnedRun, { from, to }: BinRange): Uint8Array {
  return bytes.subarray(offsets[firstBinFrom(bins, from)], offsets[firstBinFrom(bins, to)]);
}

/** Cuts the bins into ranges of about `records` records, and of at most `maxBins` bins. */
export function balanceBins(counts: Float64Array, records: number, maxBins: number): BinRange[] {
  const ranges: BinRange[] = [];
  for (let from = 0, bin = 0, held = 0; bin < counts.length; bin++) {
    held += counts[bin];
    const next = bin + 1;
    // A bin joins if that brings the range nearer to its target.
    if (
      next < counts.length &&
      next - from < maxBins &&
      (held === 0 || held + counts[next] / 2 <= records)
    )
      continue;
    ranges.push({ from, to: next });
    from = next;
    held = 0;
  }
  return ranges;
}
