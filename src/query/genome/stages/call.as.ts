// The calling kernel: the passes over every read or every position of a region.
export { deflate } from '../../../formats/deflate.as';
export { packBases } from '../../../formats/sam/bam-bases.as';
export { countEdits, md, mdLength, spareCigar } from '../bam/edits.as';
export { plainNameLength } from '../bam/plain-name.as';
export { useContigs } from '../../../seq/genome.as';
export { countLowMapq, listTransitions, scanDepth } from '../structural/read-coverage.as';
export { castBases, castGaps, useBallot } from '../calling/ballot.as';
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
export { gapAnchor, gapLength, gapOffset, readGaps } from '../records/indels.as';
export {
  depthAt,
  firstFrom,
  listMarked,
  listReads,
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
  tallyPosition,
  tallyUndisputed,
  votes,
} from '../calling/consensus.as';
