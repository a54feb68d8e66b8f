import { DUPLICATE, SUPPLEMENTARY } from '../../../formats/sam/sam-flags.js';
import type { Stage } from '../../../runtime/stage.js';
import type { RegionResults } from '../../../storage/sqlite/genome/genome-results.js';
import { variantRows } from '../../../storage/sqlite/genome/variant-rows.js';
import { type AlignmentChunk, type AlignmentSettings, encodeAlignments } from '../bam/encode.js';
import { listBarcodedReads } from '../structural/barcodes.js';
import { findEvidence, type RegionEvidence } from '../structural/evidence.js';
import { readCoverage } from '../structural/read-coverage.js';
import { accessGenome } from './index-access.js';
import { listMatches } from '../bam/matches.js';
import { listMolecules } from '../bam/molecules.js';
import type { Region } from '../records/region.js';
import { splitTargets } from '../records/uncovered.js';
import { type CallInput, type CallSetup, RegionCaller } from './region-caller.js';
import { type Tallies, tallyRegion } from '../calling/consensus.js';
import type { QualitySigns } from '../calling/variants.js';

export interface CallStageSetup extends CallSetup {
  keepMatches: boolean;
  /** Some reads have barcodes. */
  barcoded: boolean;
  meanDepth: number;
  alignments?: AlignmentSettings;
}

export interface CallOutput extends Omit<RegionResults, keyof Tallies>, Tallies {
  evidence: RegionEvidence;
  signs: QualitySigns;
  alignments?: AlignmentChunk;
  duplicates: number;
}

function callRegion(
  caller: RegionCaller,
  region: Region,
  input: CallInput,
  setup: CallStageSetup,
): CallOutput {
  // These come before realignment, which would put a read out of step with its mate's record.
  const asMapped = {
    alignments: setup.alignments && encodeAlignments(region, setup.alignments),
    matches: setup.keepMatches ? listMatches(region) : undefined,
    barcoded: setup.barcoded ? listBarcodedReads(region) : [],
    molecules: region.readType === 'short' ? undefined : listMolecules(region),
    coverage: readCoverage(region),
    duplicates: setup.libraries
      ? region
          .ownReads()
          .filter(
            (record) => (region.records.flags(record) & (DUPLICATE | SUPPLEMENTARY)) === DUPLICATE,
          ).length
      : 0,
  };
  const { variants, decisions, signs } = caller.vote(region, input.known);
  const targets = splitTargets(region);
  return {
    from: input.from,
    ...asMapped,
    variants: variantRows(region.genome, variants),
    signs,
    ...tallyRegion(region, targets, decisions),
    evidence: findEvidence(region, targets, setup.meanDepth),
  };
}

export const stage: Stage<CallStageSetup, CallInput, CallOutput> = {
  name: 'call',
  module: import.meta.url,
  async start(setup, resources) {
    const caller = new RegionCaller(await accessGenome(setup.index, resources), setup);
    return caller.task((region, input) => callRegion(caller, region, input, setup));
  },
};
