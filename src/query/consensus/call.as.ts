// The calling kernel: the passes over every read or every place of a region. call-kernel.ts lists
// their types.
export { useContigs } from '../../seq/genome.as';
export { countDoubtful, listTransitions, scanDepth } from '../breakpoints/read-coverage.as';
export { castBases, castGaps, useBallot } from './ballot.as';
export { blockOffsets, blockText, rankedTallies, tallyCount } from './palette.as';
export { countVotes, depthAt, nextDisputed } from './pileup.as';
export { realignTo, useSharedIndels } from './realign.as';
export {
  firstFrom,
  listMarked,
  readCount,
  reads,
  recordCount,
  resort,
  sortReads,
  starts,
  useReference,
  votersAt,
} from './region.as';
export {
  called,
  finishTallies,
  startTallies,
  tallyBlank,
  tallyPlace,
  tallyUndisputed,
  votes,
} from './tallies.as';
