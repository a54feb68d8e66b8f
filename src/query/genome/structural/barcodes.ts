import { barcodeOf } from '../../../formats/reads/read-batch.js';
import { DUPLICATE, SECONDARY } from '../../../formats/sam/sam-flags.js';
import type { BarcodedRead } from '../../../storage/sqlite/genome/genome-results.js';
import type { Region } from '../records/region.js';

/** The reads with a `BX:Z:` comment that start in a region. */
export function listBarcodedReads(region: Region): BarcodedRead[] {
  const { records } = region;
  const found: BarcodedRead[] = [];
  for (const record of region.ownReads()) {
    const barcode =
      records.flags(record) & (SECONDARY | DUPLICATE) ? undefined : barcodeOf(records.text(record));
    if (barcode === undefined) continue;
    found.push([
      records.start(record),
      records.span(record),
      barcode,
      records.mapq(record),
      records.edits(record),
      records.length(record),
      records.leftClip(record) + records.rightClip(record),
    ]);
  }
  return found;
}
