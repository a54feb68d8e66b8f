// The suites long and pacbio: long reads and an assembly, beside minimap2 and samtools.
import { join } from 'node:path';
import { bandseq, DATABASE, queryCommand, scratchIndex } from './bandseq.js';
import {
  draftContigs,
  lambdaReads,
  mutatedCopy,
  pacbioReads,
  type RealReads,
  simulatedLongReads,
} from './long-samples.js';
import type { Contender, Race } from './race.js';
import {
  describeScore,
  scoreConsensus,
  scoreQuery,
  strainBases,
  strainGenome,
  strainReads,
} from './real-strains.js';
import { scorePlacements } from './score-placements.js';
import { run, sh } from './shell.js';

export const BAM = 'reads.bam';
export const PEER_CONSENSUS = 'consensus.fa';

export function ownCommand({ reads }: RealReads, reference: string): string {
  return `${queryCommand(scratchIndex(reference), [reads], 2)} --bam ${BAM}`;
}

export function peerCommand({ reads, preset }: RealReads, reference: string): string {
  return sh`minimap2 -ax ${preset} -t2 ${reference} ${reads} | samtools sort -l 1 -o ${BAM}
    samtools consensus -o ${PEER_CONSENSUS} ${BAM}`;
}

/** Queries the SJM180 draft and its short reads against G27, into one database. */
export function draftCommand(): string {
  const index = scratchIndex(strainGenome('G27'));
  return Object.entries({ draft: [draftContigs()], reads: strainReads('SJM180') })
    .map(([name, files]) =>
      bandseq('query', index, ...files, '--sample', name, '--db', DATABASE, '--quiet'),
    )
    .join('\n');
}

/** Between the two samples in `folder`. */
export function distanceIn(folder: string): number {
  const { stdout } = run(bandseq('export', 'distances', '--db', join(folder, DATABASE)));
  return Number(stdout.split('\n')[1].split('\t')[2]);
}

function realRace(sample: RealReads, reference: string, title: string): Race {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  let ownBam = '';
  return {
    title: `${sample.title}, against ${title}`,
    contenders: [
      {
        name: 'bandseq query --bam',
        command: ownCommand(sample, reference),
        check({ folder }) {
          ownBam = join(folder, BAM);
          return { accuracy: describeScore(scoreQuery(sample.genome, folder)) };
        },
      },
      {
        name: `minimap2 -ax ${sample.preset}, samtools sort and consensus`,
        command: peerCommand(sample, reference),
        needs: ['minimap2', 'samtools'],
        check({ folder }) {
          const score = scoreConsensus(sample.genome, join(folder, PEER_CONSENSUS));
          const { aligned, samePlace } = scorePlacements(ownBam, join(folder, BAM));
          const shares = `bandseq aligns ${percent(aligned)} as many bases, ${percent(samePlace)} at the same places`;
          return { accuracy: `${describeScore(score)}; ${shares}` };
        },
      },
    ],
  };
}

function realRaces(sample: RealReads): Race[] {
  return [
    realRace(sample, sample.genome, 'their own genome'),
    realRace(sample, mutatedCopy(sample.genome), 'a copy with a change every 100 bases'),
  ];
}

function strainRace(): Race {
  const [truth, reference] = [strainGenome('COL'), strainGenome('N315')];
  const [index, reads] = [
    scratchIndex(reference),
    simulatedLongReads(strainBases('COL'), 40, true),
  ];
  const query = (name: string, files: string[]): Contender => ({
    name,
    command: queryCommand(index, files, 2),
    check: ({ folder }) => ({ accuracy: describeScore(scoreQuery(truth, folder)) }),
  });
  return {
    title: 'Simulated long reads of COL against N315, 40x, from gzip',
    contenders: [
      query('bandseq query', [reads]),
      {
        name: 'minimap2 -ax map-ont -t2, mapping only',
        command: sh`minimap2 -ax map-ont -t2 ${reference} ${reads} > /dev/null`,
        needs: ['minimap2'],
      },
      query('bandseq query, on 30x of short reads', strainReads('COL')),
    ],
  };
}

function draftRace(): Race {
  return {
    title: 'The SJM180 draft contigs and simulated SJM180 short reads, against G27',
    contenders: [
      {
        name: 'bandseq query, twice',
        command: draftCommand(),
        check({ folder }) {
          const draft = describeScore(scoreConsensus(strainGenome('SJM180'), draftContigs()));
          return { accuracy: `distance ${distanceIn(folder)}; the draft itself has ${draft}` };
        },
      },
    ],
  };
}

export function long(): Race[] {
  return [strainRace(), ...realRaces(lambdaReads()), draftRace()];
}

export function pacbio(): Race[] {
  return realRaces(pacbioReads());
}
