import { REVERSE, SECOND_MATE, SECONDARY } from '../../../formats/sam/sam-flags.js';
import { MATCH_FIELDS, type Matches } from '../../../storage/sqlite/genome/genome-results.js';
import { countEdits } from './edits.js';
import type { Region } from '../records/region.js';

/** The matches that start in a region. One across a circle's origin is listed whole, where it starts. */
export function listMatches(region: Region): Matches {
  const { records, genome } = region;
  const own = region.ownReads().filter((record) => {
    const start = records.start(record);
    return genome.excessTurns(genome.contigAt(start), start) === 0;
  });
  const fields = new Uint16Array(MATCH_FIELDS * own.length);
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
        records.mapq(record),
        chosen,
      ],
      MATCH_FIELDS * i,
    );
    return records.cigar(record);
  });
  return {
    positions: Float64Array.from(own, (record) => records.start(record)),
    readIndexes: Float64Array.from(own, (record) => records.readIndex(record)),
    fields,
    cigars: cigars.join('\n'),
  };
}
