import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { queryCommand, scratchIndex, select } from '../../tools/bench/bandseq.ts';
import {
  BAM,
  distanceIn,
  draftCommand,
  ownCommand,
  PEER_CONSENSUS,
  peerCommand,
} from '../../tools/bench/long.ts';
import {
  draftContigs,
  lambdaReads,
  mutatedCopy,
  simulatedLongReads,
} from '../../tools/bench/long-samples.ts';
import { measure } from '../../tools/bench/measure.ts';
import { dataFile } from '../../tools/bench/public-data.ts';
import {
  scoreConsensus,
  scoreQuery,
  strainBases,
  strainGenome,
} from '../../tools/bench/real-strains.ts';
import { scorePlacements } from '../../tools/bench/score-placements.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { sh } from '../../tools/bench/shell.ts';
import { atLeast, atMost } from './targets.js';

const errorsOf = ({ wrong, wrong_indels: indels }) => wrong + indels;

function fastaOf(bases) {
  const path = join(scratchFolder(), 'stretch.fa');
  writeFileSync(path, `>stretch\n${bases}\n`);
  return path;
}

describe('long reads and assemblies', () => {
  it("real nanopore reads of lambda lie where minimap2's do, and give no worse a consensus", () => {
    const sample = lambdaReads();
    const reference = mutatedCopy(sample.genome);
    const [own, peer] = [ownCommand, peerCommand].map(
      (command) => measure(command(sample, reference)).folder,
    );
    atLeast(
      'bases at the same places',
      scorePlacements(join(own, BAM), join(peer, BAM)).samePlace,
      0.97,
    );
    const score = scoreQuery(sample.genome, own);
    const peerScore = scoreConsensus(sample.genome, join(peer, PEER_CONSENSUS));
    atMost('errors', errorsOf(score), errorsOf(peerScore));
    atLeast('right bases', score.right, 40_000);
  });

  it('real nanopore reads of an amplicon show its deletion alone, with the scheme or without', () => {
    const [reference, reads, scheme] = [
      'reference.fa',
      'mutant-nanopore.fq.gz',
      'artic-v3.bed',
    ].map((name) => dataFile(`sars-cov-2/${name}`));
    const query = queryCommand(scratchIndex(reference), [reads], 1);
    for (const flags of ['', sh`--primers ${scheme}`]) {
      const { folder } = measure(`${query} ${flags}`);
      const calls =
        "SELECT pos, length(ref) - length(alt) AS lost FROM variants WHERE filter = 'PASS'";
      assert.deepEqual(select(folder, calls), [{ pos: 29749, lost: 10 }]);
      // The amplicon's insert is 29511 to 29836.
      const [{ first, last }] = select(
        folder,
        "SELECT min(pos) AS first, max(pos) AS last FROM consensus WHERE base != 'N'",
      );
      assert.ok(
        first >= 29511 && first < 29520 && last <= 29836 && last > 29826,
        `${first} to ${last}`,
      );
    }
  });

  it('simulated reads of a stretch of COL give its bases, against N315', () => {
    const bases = strainBases('COL').slice(1_000_000, 1_200_000);
    const [truth, reference] = [bases, strainBases('N315').slice(900_000, 1_200_000)].map(fastaOf);
    const reads = simulatedLongReads(bases, 40, false);
    const { folder } = measure(queryCommand(scratchIndex(reference), [reads], 2));
    const score = scoreQuery(truth, folder);
    atLeast('right bases', score.right, 195_000);
    atMost('errors', errorsOf(score), 5);
  });

  it("the SJM180 draft is no further from the strain's reads than its own errors", () => {
    const { wrong } = scoreConsensus(strainGenome('SJM180'), draftContigs());
    atMost('distance', distanceIn(measure(draftCommand()).folder), wrong);
  });
});
