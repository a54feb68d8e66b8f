// Reads simulated from one real genome, to be mapped to another. Unlike planted variants, real strains
// differ in clusters, and have genes and gene copies that the reference lacks.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { seededRandom } from '../../src/seq/random.js';
import { otherBase } from '../../src/workflows/demo/simulate.js';
import { bandseq, DATABASE } from './bandseq.js';
import { cached } from './cache.js';
import { dataFile } from './public-data.js';
import { reverseComplement } from './rearranged.js';
import { scratchFolder } from './scratch.js';
import { run, sh } from './shell.js';

/** From the Debian package ragout-examples. */
export const EXAMPLES = '/usr/share/doc/ragout/examples';
const GENOMES = {
  N315: 'S.Aureus/references/N315',
  COL: 'S.Aureus/references/COL',
  USA300: 'S.Aureus/references/USA300_FPR3757',
  RF122: 'S.Aureus/references/RF122',
  G27: 'H.Pylori/references/G27',
  SJM180: 'H.Pylori/references/SJM180',
  ELS37: 'H.Pylori/references/ELS37',
};

export type Strain = keyof typeof GENOMES;

export interface ConsensusScore {
  right: number;
  wrong: number;
  wrong_indels: number;
}

/** A planted SNP has this many bases on each side that both strains have, and have once. */
const SHARED_FLANK = 25;

/** The path of a strain's genome as FASTA. */
export function strainGenome(strain: Strain): string {
  const recipe = sh`gzip -dc ${`${EXAMPLES}/${GENOMES[strain]}.fasta.gz`} > ref.fa`;
  return join(cached(`strain-${strain}`, recipe), 'ref.fa');
}

function simulate(name: string, genome: string, seed: number, depth: number): string[] {
  const recipe = sh`art_illumina -ss HS25 -p -l 150 -f ${depth} -m 400 -s 50 -na -rs ${seed} -i ${genome} -o reads`;
  const folder = cached(`${name}-${seed}-${depth}x`, recipe, [dirname(genome)]);
  return [1, 2].map((mate) => join(folder, `reads${mate}.fq`));
}

/** Both files of a run of 150-base pairs. Another seed is another run of the same isolate. */
export function strainReads(strain: Strain, seed = 1, depth = 30): string[] {
  return simulate(strain, strainGenome(strain), seed, depth);
}

/** The bases of a genome of one contig. */
export function strainBases(strain: Strain): string {
  return readFileSync(strainGenome(strain), 'utf8').replace(/^>.*|\s/g, '');
}

/** A run of a strain with SNPs planted in sequence that it shares with the reference. */
export function plantedReads(strain: Strain, reference: Strain, count: number): string[] {
  const own = strainBases(strain);
  const texts = [own, strainBases(reference)].map(
    (bases) => `${bases} ${reverseComplement(bases)}`,
  );
  const random = seededRandom(count);
  const bases = [...own];
  for (let planted = 0; planted < count;) {
    const at = SHARED_FLANK + Math.floor(random() * (own.length - 2 * SHARED_FLANK));
    const context = own.slice(at - SHARED_FLANK, at + SHARED_FLANK + 1);
    if (bases[at] !== own[at] || texts.some((text) => text.split(context).length !== 2)) continue;
    bases[at] = otherBase(random, own[at]);
    planted++;
  }
  const text = `>planted\n${bases.join('')}\n`;
  const fasta = join(scratchFolder(), 'ref.fa');
  writeFileSync(fasta, text);
  const name = `${strain}-planted-${count}`;
  const digest = createHash('sha256').update(text).digest('hex');
  const folder = cached(name, `cp "$FROM" ref.fa # ${digest}`, [], { FROM: fasta });
  return simulate(name, join(folder, 'ref.fa'), 3, 30);
}

/** Aligns a consensus to the genome that its reads came from, and counts its bases. */
export function scoreConsensus(genome: string, consensus: string): ConsensusScore {
  const script = dataFile('../tools/score-consensus');
  return JSON.parse(run(sh`python3 ${script} ${genome} ${consensus}`).stdout);
}

/** Scores the query that ran in `folder`. */
export function scoreQuery(genome: string, folder: string): ConsensusScore {
  const consensus = join(folder, 'consensus.fa');
  run(bandseq('export', 'fasta', '--db', join(folder, DATABASE), '-o', consensus));
  return scoreConsensus(genome, consensus);
}

export function describeScore({ right, wrong, wrong_indels: indels }: ConsensusScore): string {
  return `${right.toLocaleString('en-US')} right, ${wrong} wrong, ${indels} indels`;
}
