// The accuracy suite: noisy and diploid samples, of a bacterium and of human sequence, beside bwa and bcftools.
import { join } from 'node:path';
import { exportVcf, queryCommand, scratchIndex } from './bandseq.js';
import { bwaPipeline } from './genome-peers.js';
import type { Race } from './race.js';
import { describeCalls } from './score-variants.js';
import { diploidSlice, ecoliSample, type SimulatedSample } from './simulated-reads.js';

function race(title: string, sample: SimulatedSample): Race {
  const query = `${queryCommand(scratchIndex(sample.reference), sample.reads, 2)} --ploidy ${sample.ploidy}`;
  return {
    title,
    contenders: [
      {
        name: 'bandseq query',
        command: query,
        check: ({ folder }) => ({ accuracy: describeCalls(sample, exportVcf(folder)) }),
      },
      {
        name: 'bwa mem, samtools sort and bcftools',
        command: bwaPipeline(sample),
        needs: ['bwa', 'samtools', 'bcftools'],
        check: ({ folder }) => ({ accuracy: describeCalls(sample, join(folder, 'calls.vcf')) }),
      },
    ],
  };
}

export function accuracy(): Race[] {
  return [
    race('E. coli with noisy 100-base reads and long indels', ecoliSample('harder')),
    race('Diploid E. coli at 30x', ecoliSample('diploid')),
    race('Diploid 10 Mb of human chromosome X at 30x', diploidSlice('chrx-10mb')),
  ];
}
