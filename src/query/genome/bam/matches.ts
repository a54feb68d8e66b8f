import { REVERSE, SECOND_MATE, SECONDARY } from '../../../formats/sam/sam-flags.js';
import { MATCH_FIELDS, type Matches } from '../../../storage/sqlite/genome/genome-results.js';
import { countEdits } from './edits.js';
import { MATCH_PARCEL, unpackParcels } from '../records/parcels.js';
import type { Region } from '../records/region.js';

/** One row of `Matches`. */
export type Match = [position: number, readIndex: number, fields: number[], cigar: string];

function shortMatches(region: Region): Match[] {
  const { records, genome } = region;
  const own = region.ownReads().filter((record) => {
    const start = records.start(record);
    return genome.excessTurns(genome.contigAt(start), start) === 0;
  });
  return Array.from(own, (record) => {
    const flags = records.flags(record);
    const fields = [
      records.lane(record) + 1,
      flags & SECOND_MATE ? 2 : 1,
      flags & REVERSE,
      countEdits(region, record),
      records.mapq(record),
      flags & SECONDARY ? 0 : 1,
    ];
    return [records.start(record), records.readIndex(record), fields, records.cigar(record)];
  });
}

/** The matches that start in a region. One across a circle's origin is listed whole, where it starts. */
export function listMatches(region: Region): Matches {
  const matches =
    region.readType === 'short'
      ? shortMatches(region)
      : unpackParcels(region, MATCH_PARCEL).map((parcel) => JSON.parse(parcel.toString()) as Match);
  const fields = new Uint32Array(MATCH_FIELDS * matches.length);
  matches.forEach((match, i) => fields.set(match[2], MATCH_FIELDS * i));
  return {
    positions: Float64Array.from(matches, ([position]) => position),
    readIndexes: Float64Array.from(matches, ([, readIndex]) => readIndex),
    fields,
    cigars: matches.map(([, , , cigar]) => cigar).join('\n'),
  };
}
