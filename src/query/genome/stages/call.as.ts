// The calling kernel: the passes over every read or every place of a region. call-kernel.ts lists
// their types.
export { useContigs } from '../../../seq/genome.as';
export { countDoubtful, listTransitions, scanDepth } from '../structural/read-coverage.as';
export { castBases, castGaps, useBallot } from '../calling/ballot.as';
export { blockOffsets, blockText, rankedTallies, tallyCount } from '../calling/palette.as';
export { countVotes, depthAt, nextDisputed } from '../calling/pileup.as';
export { realignTo, useSharedIndels } from '../prepare/realign.as';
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
} from '../records/region.as';
export {
  called,
  finishTallies,
  startTallies,
  tallyBlank,
  tallyPlace,
  tallyUndisputed,
  votes,
} from '../calling/tallies.as';
