// The scale suite: 70 Mb of human sequence, a memory budget, and ten times the standard workload.
import { join } from 'node:path';
import { bandseq, DATABASE, digestResults, queryCommand, scratchIndex } from './bandseq.js';
import { cached } from './cache.js';
import { bwaIndex, minimap2 } from './genome-peers.js';
import { type Measurement, sizeOf } from './measure.js';
import type { Answer, Race } from './race.js';
import { scratchFolder } from './scratch.js';
import { run, sh } from './shell.js';
import { chromosomeXSample, ecoliSample, type SimulatedSample } from './simulated-reads.js';

const BUDGET = '200M';
const PAIRS_TO_PLACE = 200_000;

/** The share of primary SAM records within 50 bases of where dwgsim's read name says they belong. */
function placement(sam: string): string {
  const score = `!/^@/ && int($2 / 256) % 2 == 0 && $2 < 2048 {
    split($1, name, "_"); off = $4 - name[2 + int($2 / 128) % 2]
    all++; right += int($2 / 4) % 2 == 0 && off * off <= 2500
  } END { printf "%.2f%% placed right", 100 * right / all }`;
  return run(`${sam} | ${sh`awk ${score}`}`, { cwd: scratchFolder() }).stdout;
}

/** The sample's first pairs, which are enough to compare placement. */
function firstPairs(sample: SimulatedSample): SimulatedSample {
  const recipe = sample.reads
    .map((path, mate) => sh`head -n ${4 * PAIRS_TO_PLACE} <(gzip -dc ${path}) > ${mate}.fq`)
    .join('\n');
  const folder = cached(`${sample.name}-first`, recipe, [sample.folder]);
  return { ...sample, reads: [0, 1].map((mate) => join(folder, `${mate}.fq`)) };
}

function indexRace({ reference }: SimulatedSample): Race {
  const check = ({ folder }: Measurement): Answer => ({ bytes: sizeOf(folder) });
  const command = bandseq('index', reference, '-o', 'index');
  return {
    title: 'Indexing 70 Mb of human chromosome X',
    contenders: [
      { name: 'bandseq index', command, check },
      { name: 'bandseq index --memory 100M', command: `${command} --memory 100M`, check },
      { name: 'bwa index', command: bwaIndex(reference), needs: ['bwa'], check },
    ],
  };
}

function queryRace(sample: SimulatedSample): Race {
  const index = scratchIndex(sample.reference);
  const query = queryCommand(index, sample.reads, 2);
  const few = firstPairs(sample);
  let digest: string;
  return {
    title: 'Querying it with three million reads',
    contenders: [
      {
        name: 'bandseq query',
        command: query,
        check: ({ folder }) => {
          digest = digestResults(folder);
          const sam = `{ ${queryCommand(index, few.reads, 2)} --bam few.sam > /dev/null; cat few.sam; }`;
          return { accuracy: placement(sam), bytes: sizeOf(join(folder, DATABASE)) };
        },
      },
      {
        name: 'bandseq query, 1 thread',
        command: queryCommand(index, sample.reads, 1),
      },
      {
        name: `bandseq query --memory ${BUDGET}, index on disk`,
        command: `${query} --memory ${BUDGET}`,
        check: ({ folder }) => {
          if (digestResults(folder) !== digest) throw new Error('the budget changed the results');
          return { accuracy: 'identical results' };
        },
      },
      {
        name: 'minimap2 -ax sr -t2, mapping only',
        command: `${minimap2(sample)} > /dev/null`,
        needs: ['minimap2'],
        check: () => ({ accuracy: placement(minimap2(few)) }),
      },
    ],
    notes: [`Placement is scored on the first ${PAIRS_TO_PLACE.toLocaleString('en-US')} pairs.`],
  };
}

function tenfoldRace(sample: SimulatedSample): Race {
  const index = scratchIndex(sample.reference);
  const recipe = sample.reads
    .map((path, mate) => sh`cat ${new Array<string>(10).fill(path)} > ${mate}.fq.gz`)
    .join('\n');
  const folder = cached('tenfold', recipe, [sample.folder]);
  const query = (reads: string[]): string => `${queryCommand(index, reads, 2)} --memory 400M`;
  return {
    title: 'The standard workload and ten times it, with --memory 400M',
    contenders: [
      { name: 'once', command: query(sample.reads) },
      { name: 'ten times', command: query([0, 1].map((mate) => join(folder, `${mate}.fq.gz`))) },
    ],
  };
}

export function scale(): Race[] {
  const human = chromosomeXSample();
  return [indexRace(human), queryRace(human), tenfoldRace(ecoliSample('standard'))];
}
