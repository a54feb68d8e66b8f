// The public face of FuzzyEngine, which is loaded on the first `open`.
import type { FuzzyEngine } from './fuzzy-engine.js';
import type {
  DistanceMatch,
  FuzzyIndexOptions,
  FuzzyParameters,
  JaccardMatch,
} from './fuzzy-options.js';

/** A stored set of DNA sequences, searched by Jaccard similarity or edit distance. */
export class FuzzyIndex {
  private constructor(private readonly engine: FuzzyEngine) {}

  /** Opens the index in a folder, or creates one if the folder is new or empty. */
  static async open(folder: string, options: FuzzyIndexOptions = {}): Promise<FuzzyIndex> {
    const { FuzzyEngine } = await import('./fuzzy-engine.js');
    return new FuzzyIndex(await FuzzyEngine.open(folder, options));
  }

  get parameters(): FuzzyParameters {
    return this.engine.parameters;
  }

  /** The number of ids. */
  get size(): number {
    return this.engine.size;
  }

  /** Stores a sequence. Returns false if the id already had it. */
  async insert(id: string, sequence: string): Promise<boolean> {
    return (await this.engine.insertMany([[id, sequence]])) === 1;
  }

  /** Stores many sequences, or none if one is refused. Returns how many were new. */
  async insertMany(entries: Iterable<readonly [id: string, sequence: string]>): Promise<number> {
    return this.engine.insertMany(entries);
  }

  /** The sequence under an id, in upper case and with T for U. */
  async get(id: string): Promise<string | undefined> {
    return this.engine.get(id);
  }

  /**
   * Sequences that share a band with this one and are at least `threshold` similar (default: the
   * index's own), best first. Similarities are exact, but a match near the index's threshold or
   * below it may be missed.
   */
  async queryJaccard(sequence: string, threshold?: number): Promise<JaccardMatch[]> {
    return this.engine.queryJaccard(sequence, threshold);
  }

  /** Every sequence within `maxDistance` edits of this one, nearest first. */
  async queryDistance(sequence: string, maxDistance: number): Promise<DistanceMatch[]> {
    return this.engine.queryDistance(sequence, maxDistance);
  }

  /** Waits for earlier calls, then saves and unlocks the index. Closing twice is harmless. */
  async close(): Promise<void> {
    return this.engine.close();
  }
}
