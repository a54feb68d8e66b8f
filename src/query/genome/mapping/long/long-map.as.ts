// The kernel that maps long reads: a read in, its chains and their paths out; and then its tiles.
import { hasCircles } from '../../../../seq/genome.as';
import { binRecords } from '../../records/binning.as';
import { copyAcrossOrigins } from '../origin-copies.as';
import { records } from './tiles.as';

export { useRelativeBands } from '../../../../index/band-hashes.as';
export { usePostings } from '../../../../index/posting-table.as';
export { reverseComplement } from '../../../../seq/bases.as';
export { useContigs } from '../../../../seq/genome.as';
export { allocateMatrix, useLongScores } from '../../../../seq/global-band.as';
export { useSeeds } from '../seeds.as';
export { allocateSeeds, commonSeeds, knownSeeds } from './anchors.as';
export { chains, findChains } from './chains.as';
export { alignChain, pathOffset, pathOps, pathStart, useNoise } from './path.as';
export { longestSpan, startTiles, useOwnBases, usePlace, useRead, writeTiles } from './tiles.as';

/** Returns the address of a `Run`. */
export function finishTiles(): usize {
  if (hasCircles) copyAcrossOrigins(records);
  return changetype<usize>(binRecords(records));
}
