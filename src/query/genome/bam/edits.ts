import type { Region } from '../records/region.js';
import type { Part } from './parts.js';

/** SAM's NM, of a record or of a part of it. The kernel keeps its MD, until the next is counted. */
export function countEdits(
  { kernel, records, origin }: Region,
  record: number,
  part?: Part,
): number {
  const { exports } = kernel;
  const bases = records.basesAt(record);
  const pos = (part?.start ?? records.start(record)) - origin;
  if (!part)
    return exports.countEdits(bases, pos, records.cigarAt(record), records.opCount(record));
  const cigar = exports.spareCigar.value;
  kernel.view(Uint16Array, cigar, part.ops.length).set(part.ops);
  return exports.countEdits(bases, pos, cigar, part.ops.length);
}
