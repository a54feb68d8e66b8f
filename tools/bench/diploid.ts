// The diploid suite: genotypes on a bacterium and on human sequence, beside bwa and bcftools.
import { join } from 'node:path';
import { exportVcf, queryCommand, scratchIndex } from './bandseq.js';
import { bwaPipeline } from './genome-peers.js';
import type { Race } from './race.js';
import { describeCalls } from './score-variants.js';
import { diploidSlice, ecoliSample, type SimulatedSample } from './simulated-reads.js';

function race(title: string, sample: SimulatedSample): Race {
  const query = `${queryCommand(scratchIndex(sample.reference), sample.reads, 2)} --ploidy 2`;
  return {
    title,
    contenders: [
      {
        name: 'bandseq query --ploidy 2',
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

export function diploid(): Race[] {
  return [
    race('Diploid E. coli at 30x', ecoliSample('diploid')),
    race('Diploid 10 Mb of human chromosome X at 30x', diploidSlice('chrx-10mb')),
  ];
}
