import type { Variant } from '../../../storage/sqlite/genome/genome-results.js';
import type { Region } from '../records/region.js';

/**
 * The part of a variant that lies on its contig, if any. A deletion across a circle's origin is seen
 * at both ends, and each reports its own bases. As in VCF, one from the first base is written with
 * the base after it.
 */
export function withinContig(region: Region, variant: Variant): Variant | undefined {
  const { genome, origin } = region;
  const { position, ref } = variant;
  const contig = genome.contigAt(position);
  const start = genome.starts[contig];
  const end = genome.ends[contig];
  const refEnd = position + ref.length;
  if (position >= start && refEnd <= end) return variant;
  if (position >= start)
    return position + 1 < end ? { ...variant, ref: ref.slice(0, end - position) } : undefined;
  if (refEnd <= start || refEnd >= end) return undefined;
  const alt = region.letters(refEnd - origin, 1);
  return { ...variant, position: start, ref: ref.slice(start - position) + alt, alt };
}
