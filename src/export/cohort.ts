// Stored genome samples that share a reference.
import { BandseqError, option } from '../error.js';
import { showText } from '../formats/text.js';
import type { Database } from '../storage/sqlite/database.js';
import {
  ConsensusReader,
  type StoredContig,
  storedContigs,
  storedSettings,
} from '../storage/sqlite/genome/stored-genome.js';
import { findSample, listSamples, type StoredSample } from '../storage/sqlite/samples.js';

export interface CohortSample extends StoredSample {
  indexId: string;
  ploidy: number;
  readType: string;
  /** The same names and lengths, in the same order, in every sample of the cohort. */
  contigs: StoredContig[];
  consensus: ConsensusReader;
}

function contigDifference(a: CohortSample, b: CohortSample): string | undefined {
  if (a.contigs.length !== b.contigs.length)
    return `${a.contigs.length} contigs against ${b.contigs.length}`;
  const show = ({ name, length }: StoredContig): string => `${showText(name)} of ${length} bases`;
  const at = a.contigs.findIndex(
    ({ name, length }, i) => name !== b.contigs[i].name || length !== b.contigs[i].length,
  );
  return at < 0 ? undefined : `contig ${show(a.contigs[at])} against ${show(b.contigs[at])}`;
}

function baseDifference(a: CohortSample, b: CohortSample): string | undefined {
  for (const [i, contig] of a.contigs.entries()) {
    for (let pos = 1; pos <= contig.length; pos++) {
      const base = a.consensus.at(contig, pos).ref;
      const other = base && b.consensus.at(b.contigs[i], pos).ref;
      if (other && other !== base) return `${base} against ${other} at ${contig.name}:${pos}`;
    }
  }
  return undefined;
}

/**
 * Refuses samples of different references. Two indexes of one reference have different ids if their
 * options differ, so in that case the contigs and bases are compared.
 */
function checkReferences(db: string, [first, ...others]: CohortSample[]): void {
  const checked = new Set([first.indexId]);
  for (const other of others) {
    if (checked.has(other.indexId)) continue;
    checked.add(other.indexId);
    const difference = contigDifference(first, other) ?? baseDifference(first, other);
    if (!difference) continue;
    throw new BandseqError(
      'BAD_INPUT',
      `${db}: samples "${first.name}" and "${other.name}" have different references (${difference}); choose samples of one reference with ${option('sample')}`,
    );
  }
}

/** The samples of these names, or all genome samples; there must be at least `minSamples`. */
export function findCohort(
  database: Database,
  db: string,
  names?: string[],
  minSamples = 1,
): CohortSample[] {
  const duplicate = names?.find((name, i) => names.indexOf(name) !== i);
  if (duplicate !== undefined)
    throw new BandseqError('BAD_USAGE', `${option('sample')} names "${duplicate}" twice`);
  const find = (name?: string): StoredSample => findSample(database, db, ['genome'], name);
  const all = listSamples(database, ['genome']);
  const samples = names?.map(find) ?? (all.length > 1 ? all : [find()]);
  if (samples.length < minSamples) {
    throw new BandseqError(
      names ? 'BAD_USAGE' : 'BAD_INPUT',
      `${db}: this export compares at least ${minSamples} genome samples, not "${samples[0].name}" alone`,
    );
  }
  const cohort = samples.map((sample) => ({
    ...sample,
    ...storedSettings(database, sample.id),
    contigs: storedContigs(database, sample.id),
    consensus: new ConsensusReader(database),
  }));
  checkReferences(db, cohort);
  return cohort;
}
