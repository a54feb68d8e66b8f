import { barcodeOf } from '../../../formats/reads/read-batch.js';
import { DUPLICATE, SECONDARY, SUPPLEMENTARY } from '../../../formats/sam/sam-flags.js';
import type { BarcodedRead } from '../../../storage/sqlite/genome/genome-results.js';
import type { Region } from '../records/region.js';

/** The reads with a `BX:Z:` comment that start in a region. */
export function listBarcodedReads(region: Region): BarcodedRead[] {
  const { records, genome } = region;
  const found: BarcodedRead[] = [];
  for (const record of region.ownReads()) {
    const barcode =
      records.flags(record) & (SECONDARY | SUPPLEMENTARY | DUPLICATE)
        ? undefined
        : barcodeOf(records.text(record));
    if (barcode === undefined) continue;
    // Of a read across a circle's origin, the longer part counts.
    const contig = genome.contigAt(records.start(record));
    const start = Math.max(records.start(record), genome.starts[contig]);
    const end = Math.min(records.start(record) + records.span(record), genome.ends[contig]);
    found.push([
      start,
      end - start,
      barcode,
      records.mapq(record),
      records.edits(record),
      records.length(record),
      records.leftClip(record) + records.rightClip(record),
    ]);
  }
  return found;
}
