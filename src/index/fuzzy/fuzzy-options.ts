import { BandseqError, checkChoice, checkInteger, checkRange } from '../../error.js';
import { type Embedding, EMBEDDINGS, MAX_K } from '../shingles.js';
import { chooseBands } from './s-curve.js';

/** All but `readOnly` are fixed when the index is created, and may be left out after that. */
export interface FuzzyIndexOptions {
  /** The Jaccard similarity that bands and rows are chosen for. Default 0.5. */
  threshold?: number;
  /** The most MinHash values for each sequence, up to 1024. Default 128. */
  permutations?: number;
  /** Default `relative`. */
  embedding?: Embedding;
  /** Bases in a relative shingle, up to 16. Default 10. */
  k?: number;
  /** The greatest edit distance that is looked up; a greater one takes a scan. Default 3. */
  indexedDistance?: number;
  /** LevelDB folders, up to 16. Default 2. */
  shards?: number;
  /** See the index as it is now, without locking or changing it. */
  readOnly?: boolean;
}

export interface FuzzyParameters extends Required<Omit<FuzzyIndexOptions, 'readOnly'>> {
  bands: number;
  /** MinHash values in a band. */
  rows: number;
}

export interface JaccardMatch {
  id: string;
  similarity: number;
}

export interface DistanceMatch {
  id: string;
  distance: number;
}

/** Fills in and checks the options of a new index. */
export function fuzzyParameters(given: FuzzyIndexOptions): FuzzyParameters {
  const embedding = checkChoice('embedding', given.embedding ?? 'relative', EMBEDDINGS);
  const threshold = checkRange('threshold', given.threshold ?? 0.5, 0, 1);
  const permutations = checkInteger('permutations', given.permutations ?? 128, 1, 1024);
  return {
    threshold,
    permutations,
    embedding,
    k: embedding === 'relative' ? checkInteger('k', given.k ?? 10, 1, MAX_K) : 1,
    indexedDistance: checkInteger('indexedDistance', given.indexedDistance ?? 3, 0, 32),
    shards: checkInteger('shards', given.shards ?? 2, 1, 16),
    ...chooseBands(threshold, permutations),
  };
}

export function refuseConflicts(
  folder: string,
  stored: FuzzyParameters,
  given: FuzzyIndexOptions,
): void {
  const names = [
    'embedding',
    'k',
    'threshold',
    'permutations',
    'indexedDistance',
    'shards',
  ] as const;
  for (const name of names) {
    if (name === 'k' && stored.embedding === 'absolute') continue;
    if ((given[name] ?? stored[name]) === stored[name]) continue;
    throw new BandseqError(
      'BAD_USAGE',
      `${folder}: was created with ${name} ${stored[name]}, not ${given[name]}; leave the option out or use a new folder`,
    );
  }
}
