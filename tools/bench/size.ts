// The size suite: what a BAM file costs, and the memory that a very deep amplicon takes.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DATABASE, digestResults, queryCommand, scratchIndex } from './bandseq.js';
import { cached } from './cache.js';
import { type Measurement, sizeOf } from './measure.js';
import type { Answer, Race } from './race.js';
import { scratchFolder } from './scratch.js';
import { run, sh } from './shell.js';
import { ecoliSample, type SimulatedSample } from './simulated-reads.js';

const AMPLICON = { from: 100_000, length: 250, pairs: 500_000 };
const BUDGET = '200M';

function bamRace({ reference, reads }: SimulatedSample): Race {
  const query = queryCommand(scratchIndex(reference), reads, 2);
  const check = ({ folder }: Measurement): Answer => {
    const sizes = [1, 6].map((level) => {
      const bytes = run(`samtools view -b --output-fmt-option level=${level} out.bam | wc -c`, {
        cwd: folder,
      });
      return `${(Number(bytes.stdout) / 1e6).toFixed(0)} MB at level ${level}`;
    });
    return {
      accuracy: `samtools: ${sizes.join(', ')}`,
      bytes: statSync(join(folder, 'out.bam')).size,
    };
  };
  return {
    title: 'The standard workload, without and with a BAM file',
    contenders: [
      { name: 'bandseq query', command: query },
      { name: 'with --bam', command: `${query} --bam out.bam`, needs: ['samtools'], check },
    ],
  };
}

/** Pairs from both ends of one fragment, of which one in twenty has a substitution in the middle. */
function ampliconReads({ reference }: SimulatedSample): string[] {
  const { from, length, pairs } = AMPLICON;
  const genome = readFileSync(reference, 'latin1').replace(/>.*|\n/g, '');
  const major = genome.slice(from, from + length);
  const middle = length / 2;
  const minor =
    major.slice(0, middle) + (major[middle] === 'A' ? 'C' : 'A') + major.slice(middle + 1);
  const fasta = join(scratchFolder(), 'amplicons.fa');
  writeFileSync(
    fasta,
    [minor, ...new Array<string>(19).fill(major)].map((bases, i) => `>${i}\n${bases}\n`).join(''),
  );
  const recipe =
    sh`art_illumina -ss HS25 -amp -p -na -l 150 -c ${pairs / 20} -rs 1 -o reads -i` + ' "$FROM"';
  const folder = cached('deep-amplicon', recipe, [], { FROM: fasta });
  return [1, 2].map((mate) => join(folder, `reads${mate}.fq`));
}

function ampliconRace(sample: SimulatedSample): Race {
  const query = `${queryCommand(scratchIndex(sample.reference), ampliconReads(sample), 2)} --min-fraction 0.02`;
  const select =
    "SELECT printf('%.2f%% of %d', 100 * fraction, depth) FROM variants WHERE filter = 'PASS'";
  let digest: string | undefined;
  const check = ({ folder }: Measurement): Answer => {
    const own = digestResults(folder);
    if (own !== (digest ??= own)) throw new Error('the budget changed the results');
    const alleles = run(sh`sqlite3 ${DATABASE} ${select}`, { cwd: folder }).stdout.trim();
    return { accuracy: alleles.replaceAll('\n', ', '), bytes: sizeOf(join(folder, DATABASE)) };
  };
  return {
    title: '500,000 pairs of one amplicon, with a 5% allele',
    contenders: [
      {
        name: `--memory ${BUDGET}`,
        command: `${query} --memory ${BUDGET}`,
        needs: ['sqlite3'],
        check,
      },
      { name: 'the default memory', command: query, needs: ['sqlite3'], check },
    ],
  };
}

export function size(): Race[] {
  const sample = ecoliSample('standard');
  return [bamRace(sample), ampliconRace(sample)];
}
