// The bands suite: what the embedding and the band settings buy, beside datasketch's MinHashLSH.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fastqRecord, otherBase, randomBases } from '../../src/workflows/demo/simulate.js';
import { seededRandom } from '../../src/seq/random.js';
import { bandseq, DATABASE, select } from './bandseq.js';
import { sizeOf } from './measure.js';
import type { Answer, Contender, Race } from './race.js';
import { scratchFolder } from './scratch.js';
import { sh } from './shell.js';
import { ecoliReference } from './simulated-reads.js';

const BASES = 200_000;
const READS = 20_000;
const READ_LENGTH = 60;
const [WINDOW, K] = [24, 13];
/** A read is found if it is put this near its origin. */
const SLACK = 20;

/** Indexes every window, looks up every window of each read, and counts reads with a true candidate. */
const DATASKETCH = `
import pickle, sys
from datasketch import MinHash, MinHashLSH
window, k, bands, rows, slack = map(int, sys.argv[3:])
flip = bytes.maketrans(b"ACGT", b"TGCA")
blank = MinHash(bands * rows)
def sketches(bases):
    kmers = [bases[i:i + k] for i in range(len(bases) - k + 1)]
    kmers = [min(kmer, kmer.translate(flip)[::-1]) for kmer in kmers]
    for start in range(len(bases) - window + 1):
        sketch = blank.copy()
        sketch.update_batch(kmers[start:start + window - k + 1])
        yield start, sketch
index = MinHashLSH(num_perm=bands * rows, params=(bands, rows))
for start, sketch in sketches(open(sys.argv[1], "rb").read().split()[1]):
    index.insert(start, sketch)
pickle.dump(index, open("index", "wb"))
lines = open(sys.argv[2], "rb").read().split()
print(sum(
    any(abs(found - start - int(name.split(b":")[1])) <= slack for start, sketch in sketches(bases) for found in index.query(sketch))
    for name, bases in zip(lines[0::4], lines[1::4])))
`;

interface Workload {
  reference: string;
  reads: string;
  origins: number[];
}

/** Reads with 5% substitutions and 1% indels, named by where they come from. */
function simulate(): Workload {
  const random = seededRandom(1);
  const genome = readFileSync(ecoliReference(), 'utf8')
    .replace(/^>.*|\s/g, '')
    .slice(0, BASES);
  const misread = (base: string, dice = random()): string =>
    dice < 0.05
      ? otherBase(random, base)
      : dice < 0.055
        ? ''
        : dice < 0.06
          ? base + randomBases(random, 1)
          : base;
  const origins = Array.from({ length: READS }, () => Math.floor(random() * (BASES - READ_LENGTH)));
  const [reference, reads] = ['ref.fa', 'reads.fq'].map((name) => join(scratchFolder(), name));
  writeFileSync(reference, `>ecoli\n${genome}\n`);
  const records = origins.map((start, i) =>
    fastqRecord(
      `r${i}:${start}:x`,
      genome.slice(start, start + READ_LENGTH).replace(/./g, (base) => misread(base)),
    ),
  );
  writeFileSync(reads, records.join(''));
  return { reference, reads, origins };
}

function answer(found: number, folder: string): Answer {
  return {
    accuracy: `recall ${((100 * found) / READS).toFixed(1)}%`,
    bytes: sizeOf(join(folder, 'index')),
  };
}

function ours(
  { reference, reads, origins }: Workload,
  embedding: string,
  bands: number,
  rows: number,
): Contender {
  const settings = [
    '--embedding',
    embedding,
    '--window',
    WINDOW,
    '--k',
    K,
    '--bands',
    bands,
    '--rows',
    rows,
  ];
  return {
    name: `bandseq, ${embedding}, ${bands} × ${rows}`,
    command: `${bandseq('index', reference, '-o', 'index', ...settings)}\n${bandseq('query', 'index', reads, '--keep-matches', '--threads', 1, '--db', DATABASE)}`,
    check: ({ folder }) => {
      const matches = select<{ read_index: number; pos: number }>(
        folder,
        'SELECT read_index, pos FROM matches',
      );
      const right = matches.filter(
        ({ read_index, pos }) => Math.abs(pos - origins[read_index]) <= SLACK,
      );
      return answer(new Set(right.map(({ read_index }) => read_index)).size, folder);
    },
  };
}

export function bands(): Race[] {
  const workload = simulate();
  const peer: Contender = {
    name: 'datasketch MinHashLSH, relative, 2 × 2',
    command: sh`python3 -c ${DATASKETCH} ${workload.reference} ${workload.reads} ${[WINDOW, K, 2, 2, SLACK]}`,
    needs: ['python3:datasketch'],
    check: ({ folder, stdout }) => answer(Number(stdout), folder),
  };
  const relative = [
    [2, 2],
    [1, 2],
    [2, 1],
    [4, 2],
    [4, 4],
  ].map(([bands, rows]) => ours(workload, 'relative', bands, rows));
  const absolute = [
    [2, 18],
    [8, 12],
  ].map(([bands, rows]) => ours(workload, 'absolute', bands, rows));
  return [
    {
      title: 'Indexing 200 kb and finding 20,000 noisy 60-base reads, by bands × rows',
      contenders: [...relative, ...absolute, peer],
    },
  ];
}
