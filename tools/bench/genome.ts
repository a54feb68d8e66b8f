// The genome suite: indexing E. coli, and the standard workload from gzip to stored results.
import { join } from 'node:path';
import {
  bandseq,
  DATABASE,
  digestResults,
  exportVcf,
  queryCommand,
  scratchIndex,
} from './bandseq.js';
import { bwaIndex, minimap2, sortAndCall } from './genome-peers.js';
import { sizeOf, type Measurement } from './measure.js';
import type { Answer, Contender, Race } from './race.js';
import { describeCalls } from './score-variants.js';
import { sh } from './shell.js';
import { ecoliSample, type SimulatedSample } from './simulated-reads.js';

function indexers(reference: string): Contender[] {
  const check = ({ folder }: Measurement): Answer => ({ bytes: sizeOf(folder) });
  return [
    { name: 'bandseq index', command: bandseq('index', reference, '-o', 'index'), check },
    { name: 'bwa index', command: bwaIndex(reference), needs: ['bwa'], check },
  ];
}

function queries(sample: SimulatedSample): Contender[] {
  const index = scratchIndex(sample.reference);
  let twoThreadDigest: string;
  return [
    {
      name: 'bandseq query, 2 threads',
      command: queryCommand(index, sample.reads, 2),
      check: ({ folder }) => {
        twoThreadDigest = digestResults(folder);
        const bytes = sizeOf(join(folder, DATABASE));
        return { accuracy: describeCalls(sample, exportVcf(folder)), bytes };
      },
    },
    {
      name: 'bandseq query, 1 thread held to one core',
      command: `taskset -c 0 ${queryCommand(index, sample.reads, 1)}`,
      needs: ['taskset'],
    },
    {
      name: 'bandseq query, 1 thread',
      command: queryCommand(index, sample.reads, 1),
      check: ({ folder }) => {
        if (digestResults(folder) !== twoThreadDigest) throw new Error('1 and 2 threads disagree');
        return { accuracy: 'identical to 2 threads', bytes: sizeOf(join(folder, DATABASE)) };
      },
    },
  ];
}

function queryPeers(sample: SimulatedSample): Contender[] {
  const [first, second] = sample.reads;
  return [
    {
      name: 'minimap2 -ax sr -t2, mapping only',
      command: `${minimap2(sample)} > /dev/null`,
      needs: ['minimap2'],
    },
    {
      name: 'minimap2 on 1 thread held to one core',
      command: `taskset -c 0 ${minimap2(sample, 1)} > /dev/null`,
      needs: ['minimap2', 'taskset'],
    },
    {
      name: 'minimap2, samtools sort and bcftools',
      command: sortAndCall(minimap2(sample), sample),
      needs: ['minimap2', 'samtools', 'bcftools'],
      check: ({ folder }) => ({ accuracy: describeCalls(sample, join(folder, 'calls.vcf')) }),
    },
    {
      name: 'gzip, inflating both files at once',
      command: sh`gzip -dc ${first} > /dev/null & gzip -dc ${second} > /dev/null; wait $!`,
    },
  ];
}

export function genome(): Race[] {
  const sample = ecoliSample('standard');
  return [
    { title: 'Indexing E. coli', contenders: indexers(sample.reference) },
    {
      title: 'Querying E. coli with 150-base pairs at 30x',
      contenders: [...queries(sample), ...queryPeers(sample)],
    },
  ];
}
