// The screen suite: counting simulated Brunello reads, and ranking the genes of a real screen.
import { join } from 'node:path';
import { bandseq, countCommand, DATABASE, select, storedCounts } from './bandseq.js';
import { readCounts, readRows } from './count-table.js';
import { measure } from './measure.js';
import type { Answer, Contender, Race } from './race.js';
import { misassigned, recovered } from './score-counts.js';
import { scoreGenes, type Dropout } from './score-genes.js';
import {
  GUIDE_COUNTER_COUNTS,
  guideCounter,
  MAGECK_COUNTS,
  MAGECK_GENES,
  mageckCount,
  mageckTest,
} from './screen-peers.js';
import { sh } from './shell.js';
import { brunello, halfScreen, wholeScreen, type SimulatedScreen } from './simulated-screen.js';

interface Counter extends Pick<Contender, 'name' | 'needs'> {
  command: (screen: SimulatedScreen) => string;
  counts: (folder: string) => Map<string, number>;
}

const MAX_HALF_SCREEN_READS = 1_000_000;
const PLASMID = 'Brunello_plasmid';
const HT29 = [1, 2, 3].map((replicate) => `Brunello_HT29-rep${replicate}`).join();

/** Like the peers, bandseq starts from the library file and finds the offsets itself. */
function bandseqCounter(...flags: string[]): Counter {
  return {
    name: ['bandseq count', ...flags].join(' '),
    command: ({ library, reads }) => countCommand(library, [reads], '--threads', 2, ...flags),
    counts: storedCounts,
  };
}

const COUNTERS: Counter[] = [
  bandseqCounter(),
  bandseqCounter('--max-distance', '1'),
  bandseqCounter('--max-distance', '0'),
  bandseqCounter('--search', 'lsh'),
  {
    name: 'guide-counter, one substitution',
    needs: ['guide-counter'],
    command: ({ library, reads }) => guideCounter(library, reads),
    counts: (folder) => readCounts(join(folder, GUIDE_COUNTER_COUNTS)),
  },
  {
    name: 'mageck2 count, exact',
    needs: ['mageck2'],
    command: ({ library, reads }) => mageckCount(library, reads),
    counts: (folder) => readCounts(join(folder, MAGECK_COUNTS)),
  },
];

function counting(readCount: number): Race {
  const whole = wholeScreen(readCount);
  const half = halfScreen(Math.min(readCount, MAX_HALF_SCREEN_READS));
  const percent = (share: number, digits: number): string => `${(100 * share).toFixed(digits)}%`;
  const counters = COUNTERS.map(({ name, needs, command, counts }): Contender => ({
    name,
    needs,
    command: command(whole),
    check: ({ folder }) => {
      const right = recovered(whole, counts(folder));
      const wrong = misassigned(half, counts(measure(command(half)).folder));
      return { accuracy: `${percent(right, 2)} recovered, ${percent(wrong, 4)} misassigned` };
    },
  }));
  return {
    title: `Counting ${readCount.toLocaleString('en')} gzipped reads against Brunello`,
    contenders: [
      ...counters,
      { name: 'gzip, inflating the reads', command: sh`gzip -dc ${whole.reads} > /dev/null` },
    ],
    notes: [
      `Recovered is the share of the reads made from guides that were counted, with no guide credited
beyond its true count. Misassigned is a share of all reads, random ones included, estimated from
an untimed run on ${half.readCount.toLocaleString('en')} reads made from a random half of the guides: the
reads counted for the absent half, scaled to the whole library.`,
      `mageck2 0.3.0 keeps only the commonest offsets, up to 75% of the matches, even when --trim-5 lists
them all. The row for --max-distance 0 shows what exact matching recovers at every offset.`,
    ],
  };
}

function describeRanking(dropouts: Dropout[]): Answer {
  const { auroc, essential, nonessential } = scoreGenes(dropouts);
  return {
    accuracy: `AUROC ${auroc.toFixed(4)}; ${essential} essential, ${nonessential} nonessential`,
  };
}

function mageckDropouts(folder: string): Dropout[] {
  const [header, ...rows] = readRows(join(folder, MAGECK_GENES));
  const [rank, fdr] = ['neg|rank', 'neg|fdr'].map((column) => header.indexOf(column));
  return rows.map((row) => ({ gene: row[0], rank: Number(row[rank]), fdr: Number(row[fdr]) }));
}

function ranking(): Race {
  const { counts } = brunello();
  const flags = ['--control', PLASMID, '--treatment', HT29, '--db', DATABASE];
  const dropouts = 'SELECT gene, neg_rank AS rank, neg_fdr AS fdr FROM gene_tests';
  return {
    title: 'Ranking the genes of the HT-29 screen',
    contenders: [
      {
        name: 'bandseq enrich',
        command: bandseq('enrich', '--counts', counts, ...flags),
        check: ({ folder }) => describeRanking(select<Dropout>(folder, dropouts)),
      },
      {
        name: 'mageck2 test',
        needs: ['mageck2'],
        command: mageckTest(counts, PLASMID, HT29),
        check: ({ folder }) => describeRanking(mageckDropouts(folder)),
      },
    ],
    notes: ['AUROC is for essential against nonessential genes; the counts are at FDR 0.05.'],
  };
}

export function screen({ screenReads }: { screenReads: number }): Race[] {
  return [counting(screenReads), ranking()];
}
