// The calling kernel: the passes over every read or every position of a region.
export { deflate } from '../../../formats/deflate.as';
export { packBases } from '../../../formats/sam/bam-bases.as';
export { countEdits, countLongEdits, md, mdLength, spareCigar } from '../bam/edits.as';
export { plainNameLength } from '../bam/plain-name.as';
export { useContigs } from '../../../seq/genome.as';
export { countLowMapq, listTransitions, scanDepth } from '../structural/read-coverage.as';
export { clusters, findClusters } from '../structural/clips.as';
export { allDissent, castBases, castGaps, dissent, useBallot } from '../calling/ballot.as';
export { blockOffsets, blockText, rankedTallies, tallyCount } from '../calling/palette.as';
export {
  alignedBases,
  confidentDepthAt,
  countVotes,
  lowQualityBases,
  maskPositions,
  nextDisputed,
} from '../calling/pileup.as';
export { assembleWindow } from '../prepare/assembly/assemble.as';
export { realignTo, useSharedIndels } from '../prepare/realign.as';
export { listClippedGaps } from '../prepare/clipped-gaps.as';
export { findPiles, piles } from '../records/clip-piles.as';
export { gathered, gatherIndels, listGaps } from '../records/gap-list.as';
export {
  depthAt,
  firstFrom,
  listMarked,
  listReads,
  readCount,
  reads,
  readsStartingBefore,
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
  tallyPosition,
  tallyUndisputed,
  votes,
} from '../calling/consensus.as';
