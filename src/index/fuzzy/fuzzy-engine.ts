import { BandseqError, checkInteger, checkRange } from '../../error.js';
import { isSequence } from '../../seq/bases.js';
import { type FuzzyStore, openFuzzyStore } from '../../storage/level/fuzzy-store.js';
import { PAGE_BYTES } from '../../storage/level/index-pages.js';
import {
  type DistanceMatch,
  type FuzzyIndexOptions,
  type FuzzyParameters,
  fuzzyParameters,
  type JaccardMatch,
  refuseConflicts,
} from './fuzzy-options.js';
import { FuzzyTable } from './fuzzy-table.js';

/** A sequence as it is stored: in upper case, with T for U. */
function normalise(sequence: unknown, id?: string): string {
  if (typeof sequence === 'string' && sequence !== '' && isSequence(sequence))
    return sequence.toUpperCase().replaceAll('U', 'T');
  let problem = sequence === '' ? 'is empty' : 'must be a string of bases';
  if (typeof sequence === 'string' && sequence !== '') {
    const at = sequence.split('').findIndex((letter) => !isSequence(letter));
    problem = `has ${JSON.stringify(sequence[at])} at position ${at + 1}, which is not a base or IUPAC code`;
  }
  const what = id === undefined ? 'the query' : `sequence ${JSON.stringify(id)}`;
  throw new BandseqError('BAD_INPUT', `${what} ${problem}`);
}

function checkId(id: unknown): void {
  // Half a surrogate pair has no UTF-8 form, so it would come back as another id.
  if (typeof id === 'string' && !/\p{Surrogate}/u.test(id)) return;
  const shown = typeof id === 'string' ? JSON.stringify(id) : `a value of type ${typeof id}`;
  throw new BandseqError('BAD_INPUT', `an id must be a well-formed string, not ${shown}`);
}

/** Checks the calls of a FuzzyIndex, runs them in the order made, and keeps disk and memory in step. */
export class FuzzyEngine {
  private queue: Promise<unknown> = Promise.resolve();
  private closing?: Promise<void>;

  private constructor(
    private readonly folder: string,
    private readonly store: FuzzyStore<FuzzyParameters>,
    private readonly table: FuzzyTable,
  ) {}

  static async open(folder: string, options: FuzzyIndexOptions): Promise<FuzzyEngine> {
    if (typeof folder !== 'string' || folder === '')
      throw new BandseqError('BAD_USAGE', 'FuzzyIndex.open needs the path of a folder');
    const { store, content } = await openFuzzyStore(folder, options.readOnly ?? false, {
      create: () => fuzzyParameters(options),
      check: (stored) => refuseConflicts(folder, stored, options),
      emptyContent: (parameters) => new FuzzyTable(parameters),
    });
    return new FuzzyEngine(folder, store, content);
  }

  get parameters(): FuzzyParameters {
    return { ...this.store.parameters };
  }

  get size(): number {
    return this.table.sequenceOf.size;
  }

  insertMany(entries: Iterable<readonly [string, string]>): Promise<number> {
    const given = this.checkEntries(entries);
    return this.enqueue(async () => {
      const fresh = [...given].filter(([id, sequence]) =>
        this.isNew(this.table.sequenceOf, id, sequence),
      );
      const keyBytes =
        4 * (this.store.parameters.bands + this.store.parameters.indexedDistance + 1);
      for (let next = 0; next < fresh.length;) {
        const ids: string[] = [];
        const sequences: string[] = [];
        for (let bytes = 0; next < fresh.length && bytes < PAGE_BYTES; next++) {
          const [id, sequence] = fresh[next];
          ids.push(id);
          sequences.push(sequence);
          bytes += id.length + sequence.length + keyBytes;
        }
        const page = { ids, sequences, keys: this.table.keysOf(sequences) };
        await this.store.append(page);
        this.table.add(page);
      }
      return fresh.length;
    });
  }

  get(id: string): Promise<string | undefined> {
    return this.enqueue(() => this.table.sequenceOf.get(id));
  }

  queryJaccard(
    sequence: string,
    threshold = this.store.parameters.threshold,
  ): Promise<JaccardMatch[]> {
    return this.enqueue(() =>
      this.table.queryJaccard(normalise(sequence), checkRange('threshold', threshold, 0, 1)),
    );
  }

  queryDistance(sequence: string, maxDistance: number): Promise<DistanceMatch[]> {
    return this.enqueue(() =>
      this.table.queryDistance(normalise(sequence), checkInteger('maxDistance', maxDistance, 0)),
    );
  }

  close(): Promise<void> {
    return (this.closing ??= this.enqueue(() => this.store.close()));
  }

  private checkEntries(entries: Iterable<readonly [string, string]>): Map<string, string> {
    if (this.store.readOnly)
      throw new BandseqError(
        'BAD_USAGE',
        `${this.folder}: is open read-only; open it without readOnly to insert`,
      );
    const notPairs = (): Error =>
      new BandseqError(
        'BAD_USAGE',
        'insertMany takes [id, sequence] pairs, as in an array or a Map',
      );
    if (typeof entries?.[Symbol.iterator] !== 'function') throw notPairs();
    const checked = new Map<string, string>();
    for (const entry of entries) {
      if (!Array.isArray(entry)) throw notPairs();
      const [id, text] = entry;
      checkId(id);
      const sequence = normalise(text, id);
      if (this.isNew(checked, id, sequence)) checked.set(id, sequence);
    }
    return checked;
  }

  private isNew(known: Map<string, string>, id: string, sequence: string): boolean {
    const earlier = known.get(id);
    if (earlier === undefined || earlier === sequence) return earlier === undefined;
    throw new BandseqError(
      'EXISTS',
      `${this.folder}: id ${JSON.stringify(id)} already names another sequence; give each sequence its own id`,
    );
  }

  private enqueue<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    if (this.closing)
      throw new BandseqError(
        'BAD_USAGE',
        `${this.folder}: this FuzzyIndex is closed; open it again`,
      );
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }
}
