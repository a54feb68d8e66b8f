import { DUPLICATE, SECONDARY } from '../../formats/sam/sam-flags.js';
import { barcodeOf } from '../../formats/reads/read-batch.js';
import { Alignment } from '../../seq/alignment.js';
import type { BarcodedRead } from '../../storage/genome/genome-results.js';
import type { Region } from '../consensus/region.js';

/** The reads with a `BX:Z:` comment that start in a region. */
export function listBarcodedReads(region: Region): BarcodedRead[] {
  const { records } = region;
  const alignment = new Alignment();
  const found: BarcodedRead[] = [];
  for (const record of region.ownReads()) {
    const barcode =
      records.flags(record) & (SECONDARY | DUPLICATE) ? undefined : barcodeOf(records.text(record));
    if (barcode === undefined) continue;
    const { start, end, edits, leftClip, rightClip } = records.readAlignment(record, alignment);
    found.push([
      start,
      end - start,
      barcode,
      records.quality(record),
      edits,
      records.length(record),
      leftClip + rightClip,
    ]);
  }
  return found;
}
