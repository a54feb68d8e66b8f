import type { Stage } from '../../runtime/stage.js';
import { Genome, type GenomeData } from '../../seq/genome.js';
import type { RegionResults } from '../../storage/genome-results.js';
import { listBarcodedReads } from '../breakpoints/barcodes.js';
import { findEvidence, type RegionEvidence } from '../breakpoints/evidence.js';
import { readCoverage } from '../breakpoints/read-coverage.js';
import { collectIndels } from './indels.js';
import type { VoteRules } from './majority.js';
import { listMatches } from './matches.js';
import { Pileup } from './pileup.js';
import { Realigner } from './realign.js';
import { Region } from './region.js';
import { TallyWriter } from './tallies.js';
import { VariantCaller } from './variants.js';

export interface CallSetup {
  genome: GenomeData;
  rules: VoteRules;
  keepMatches: boolean;
  /** Records may hold header lines. */
  hasText: boolean;
  meanDepth: number;
  /** No record covers more reference bases than this, even once realigned. */
  reach: number;
  /** Each region comes with the records that start this near it. */
  halo: number;
}

/** Positions [from, to), and their records. */
export interface CallInput {
  from: number;
  to: number;
  bytes: Uint8Array;
}

export interface CallOutput extends RegionResults {
  evidence: RegionEvidence;
  votes: number;
  called: number;
}

function callRegion(
  region: Region,
  pileup: Pileup,
  { rules, keepMatches, hasText, meanDepth }: CallSetup,
): CallOutput {
  const matches = keepMatches ? listMatches(region) : undefined;
  const barcoded = hasText ? listBarcodedReads(region) : [];
  const coverage = readCoverage(region);
  new Realigner(region).realign(collectIndels(region, 2));
  pileup.count(region);
  const caller = new VariantCaller(region, pileup, rules);
  caller.call();
  const tallies = new TallyWriter(region, pileup, rules.minDepth);
  const consensus = tallies.write(caller.decisions);
  const { votes, called } = tallies;
  return {
    from: region.origin + region.from,
    consensus,
    variants: caller.variants,
    matches,
    barcoded,
    coverage,
    evidence: findEvidence(region, pileup, meanDepth),
    votes,
    called,
  };
}

export const stage: Stage<CallSetup, CallInput, CallOutput> = {
  name: 'call',
  module: import.meta.url,
  start(setup) {
    const genome = new Genome(setup.genome);
    const pileup = new Pileup();
    return (input) => callRegion(new Region(genome, input, setup.halo, setup.reach), pileup, setup);
  },
};
