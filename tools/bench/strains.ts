// The strains suite: the consensus of real strains, beside bwa and bcftools under strict thresholds.
import { join } from 'node:path';
import { queryCommand, scratchIndex } from './bandseq.js';
import { dataFile } from './public-data.js';
import type { Contender, Race } from './race.js';
import {
  describeScore,
  scoreConsensus,
  scoreQuery,
  type Strain,
  strainGenome,
  strainReads,
} from './real-strains.js';
import { sh } from './shell.js';
import { ecoliSample } from './simulated-reads.js';

function mappingOnly(genome: string, reads: string[]): Contender {
  return {
    name: 'minimap2 -ax sr -t2, mapping only',
    command: sh`minimap2 -ax sr -t2 ${genome} ${reads} > /dev/null`,
    needs: ['minimap2'],
  };
}

function race(strain: Strain, reference: Strain): Race {
  const [genome, truth, reads] = [
    strainGenome(reference),
    strainGenome(strain),
    strainReads(strain),
  ];
  return {
    title: `Reads of ${strain} against ${reference}`,
    contenders: [
      {
        name: 'bandseq query',
        command: queryCommand(scratchIndex(genome), reads, 2),
        check: ({ folder }) => ({ accuracy: describeScore(scoreQuery(truth, folder)) }),
      },
      mappingOnly(genome, reads),
      {
        name: 'bwa and bcftools, strict',
        command: sh`python3 ${dataFile('../tools/strict-consensus')} ${genome} ${reads} > consensus.fa`,
        needs: ['bwa', 'samtools', 'bcftools'],
        check: ({ folder }) => ({
          accuracy: describeScore(scoreConsensus(truth, join(folder, 'consensus.fa'))),
        }),
      },
    ],
  };
}

function foreignRace(): Race {
  const [genome, { reads }] = [strainGenome('N315'), ecoliSample('standard')];
  return {
    title: 'Reads of another species: E. coli against N315',
    contenders: [
      { name: 'bandseq query', command: queryCommand(scratchIndex(genome), reads, 2) },
      mappingOnly(genome, reads),
    ],
  };
}

export function strains(): Race[] {
  return [
    foreignRace(),
    race('COL', 'N315'),
    race('SJM180', 'G27'),
    race('RF122', 'N315'),
    race('ELS37', 'G27'),
  ];
}
