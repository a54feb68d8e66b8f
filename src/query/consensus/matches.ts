import { Alignment } from '../../seq/alignment.js';
import { sameBase } from '../../seq/bases.js';
import { cigarText, DELETION, INSERTION, MATCH } from '../../seq/cigar.js';
import { MATCH_FIELDS, type Matches } from '../../storage/genome-results.js';
import { REVERSE, SECOND_MATE, SECONDARY } from '../records.js';
import type { Region } from './region.js';

/** A record's edits against the reference as it is: the mapper sees filler in place of an N. */
function countEdits({ records, reference, origin }: Region, record: number): number {
  let place = records.start(record) - origin;
  let edits = 0;
  for (let i = 0, at = records.basesAt(record); i < records.opCount(record); i++) {
    const kind = records.op(record, i) & 15;
    const length = records.op(record, i) >> 4;
    if (kind === INSERTION || kind === DELETION) edits += length;
    if (kind === MATCH)
      for (let j = 0; j < length; j++)
        if (!sameBase(records.bytes[at + j], reference[place + j])) edits++;
    if (kind === MATCH || kind === DELETION) place += length;
    if (kind !== DELETION) at += length;
  }
  return edits;
}

/** The matches that start in a region. */
export function listMatches(region: Region): Matches {
  const { records } = region;
  const own = region.ownReads();
  const fields = new Uint16Array(MATCH_FIELDS * own.length);
  const alignment = new Alignment();
  const cigars = Array.from(own, (record, i) => {
    const flags = records.flags(record);
    const [mate, reverse, chosen] = [
      flags & SECOND_MATE ? 2 : 1,
      flags & REVERSE,
      flags & SECONDARY ? 0 : 1,
    ];
    fields.set(
      [
        records.lane(record) + 1,
        mate,
        reverse,
        countEdits(region, record),
        records.quality(record),
        chosen,
      ],
      MATCH_FIELDS * i,
    );
    return cigarText(records.readAlignment(record, alignment).ops, 0, alignment.opCount);
  });
  return {
    positions: Float64Array.from(own, (record) => records.start(record)),
    readIndexes: Float64Array.from(own, (record) => records.readIndex(record)),
    fields,
    cigars: cigars.join('\n'),
  };
}
