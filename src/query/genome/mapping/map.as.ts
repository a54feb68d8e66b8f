// The mapping kernel: a batch of reads in, binned alignment records out.
import { hasCircles } from '../../../seq/genome.as';
import { avalanche } from '../../../seq/murmur.as';
import { binRecords } from '../records/binning.as';
import { CONFIDENT_MAPQ } from '../records/records';
import { mapPair, mapSingle } from './mapper.as';
import { Mate } from './mate.as';
import { copyAcrossOrigins } from './origin-copies.as';
import { insertSize } from './pairing.as';
import { records, writePair, writeSingle } from './record-writer.as';
import { hasPostings } from './seeds.as';

export { useRelativeBands } from '../../../index/band-hashes.as';
export { usePostings } from '../../../index/posting-table.as';
export { useContigs } from '../../../seq/genome.as';
export { filterGenome } from './foreign-reads.as';
export { useInsertModel } from './pairing.as';
export { longestSpan, startRecords, useRecordOptions } from './record-writer.as';
export { useSeeds } from './seeds.as';
export { useChanceScore } from './verify.as';

/** Most reads of a pair need no more windows than this. A single read must search one more. */
const LIKELY_WINDOWS = 2;

const first = new Mate();
const second = new Mate();

/** `bases` and `offsets` are a ReadBatch's, and `names` and `nameOffsets` its ReadNames', or 0. */
export function useMate(
  number: i32,
  bases: usize,
  offsets: usize,
  names: usize,
  nameOffsets: usize,
  firstRead: i32,
  step: i32,
  readsBefore: f64,
): void {
  const mate = number == 0 ? first : second;
  mate.bases = bases;
  mate.offsets = offsets;
  mate.names = names;
  mate.nameOffsets = nameOffsets;
  mate.first = firstRead;
  mate.step = step;
  mate.readsBefore = readsBefore;
}

/** A hash of the number, in its file, of the current fragment. It is the same on any thread. */
function tieBreaker(): i32 {
  return avalanche(<i32>((<i64>first.readIndex) >> (first.step - 1))) >>> 2;
}

/** Maps fragments [from, to), and returns how many reads are mapped. */
export function mapSingles(from: i32, to: i32): i32 {
  let mapped = 0;
  first.seed(from, to, LIKELY_WINDOWS + 1);
  for (let fragment = from; fragment < to; fragment++) {
    first.load(fragment);
    mapSingle(first, tieBreaker());
    writeSingle(first);
    mapped += i32(first.ties > 0);
  }
  return mapped;
}

export function mapPairs(from: i32, to: i32): i32 {
  let mapped = 0;
  first.seed(from, to, LIKELY_WINDOWS);
  second.seed(from, to, LIKELY_WINDOWS);
  for (let fragment = from; fragment < to; fragment++) {
    first.load(fragment);
    second.load(fragment);
    writePair(first, second, mapPair(first, second, tieBreaker()));
    mapped += i32(first.ties > 0) + i32(second.ties > 0);
  }
  return mapped;
}

/** A read whose first windows are not in the index would take long, and is passed over. */
function mapsAlone(mate: Mate, fragment: i32): bool {
  mate.seed(fragment, fragment + 1, LIKELY_WINDOWS + 1);
  mate.load(fragment);
  if (!hasPostings(mate.read) && mate.read.windowsSeeded > LIKELY_WINDOWS) return false;
  mapSingle(mate, 0);
  return mate.mapq >= CONFIDENT_MAPQ;
}

/** Maps a pair as two single reads. Returns their insert size, or -1 unless both map confidently. */
export function measureInsert(fragment: i32): f64 {
  if (!mapsAlone(first, fragment) || !mapsAlone(second, fragment)) return -1;
  return <f64>insertSize(first.hits[0], second.hits[0], 0);
}

/** Returns the address of a `Run`. */
export function finishRecords(): usize {
  if (hasCircles) copyAcrossOrigins(records);
  return changetype<usize>(binRecords(records));
}
