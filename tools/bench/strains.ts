// The strains suite: the consensus of real strains, beside bwa and bcftools under strict thresholds.
import { join } from 'node:path';
import { queryCommand, scratchIndex } from './bandseq.js';
import { dataFile } from './public-data.js';
import type { Answer, Race } from './race.js';
import {
  type ConsensusScore,
  scoreConsensus,
  scoreQuery,
  type Strain,
  strainGenome,
  strainReads,
} from './real-strains.js';
import { sh } from './shell.js';

function describe({ right, wrong, wrong_indels: indels }: ConsensusScore): Answer {
  return { accuracy: `${right.toLocaleString('en-US')} right, ${wrong} wrong, ${indels} indels` };
}

function race(strain: Strain, reference: Strain): Race {
  const [genome, reads] = [strainGenome(reference), strainReads(strain)];
  return {
    title: `Reads of ${strain} against ${reference}`,
    contenders: [
      {
        name: 'bandseq query',
        command: queryCommand(scratchIndex(genome), reads, 2),
        check: ({ folder }) => describe(scoreQuery(strain, folder)),
      },
      {
        name: 'minimap2 -ax sr -t2, mapping only',
        command: sh`minimap2 -ax sr -t2 ${genome} ${reads} > /dev/null`,
        needs: ['minimap2'],
      },
      {
        name: 'bwa and bcftools, strict',
        command: sh`python3 ${dataFile('../tools/strict-consensus')} ${genome} ${reads} > consensus.fa`,
        needs: ['bwa', 'samtools', 'bcftools'],
        check: ({ folder }) => describe(scoreConsensus(strain, join(folder, 'consensus.fa'))),
      },
    ],
  };
}

export function strains(): Race[] {
  return [race('COL', 'N315'), race('SJM180', 'G27'), race('RF122', 'N315'), race('ELS37', 'G27')];
}
