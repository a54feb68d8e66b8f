import { BandseqError, option } from '../../error.js';
import { version } from '../../version.js';
import { type Database, DEFAULT_DATABASE, writeDatabase } from './database.js';
import { checkNewNames, claimName } from './names.js';
import type { SampleKind, StoreOptions } from './types.js';

const NAMES_SHOWN = 10;

/** Where a sample came from. */
export interface Provenance {
  name: string;
  kind: SampleKind;
  inputs: string[];
  indexId?: string;
  parameters: object;
}

export interface StoredSample {
  id: number;
  name: string;
  kind: SampleKind;
}

/** Fails now, before any work, if these samples could not be stored later. */
export function checkNewSamples(names: string[], options: StoreOptions): Promise<void> {
  return checkNewNames('sample', names, options);
}

/** Stores samples whole or not at all. `write` gets their ids, and stores their results. */
export function storeSamples<Result>(
  samples: Provenance[],
  options: StoreOptions,
  write: (database: Database, ids: number[]) => Result | Promise<Result>,
): Promise<Result> {
  return writeDatabase(options.db ?? DEFAULT_DATABASE, (database) => {
    const insert = database.prepare(
      'INSERT INTO sample (name, kind, inputs, index_id, parameters, version) VALUES (?, ?, ?, ?, ?, ?)',
    );
    const ids = samples.map(({ name, kind, inputs, indexId, parameters }) => {
      claimName(database, 'sample', name, options);
      return Number(
        insert.run(
          name,
          kind,
          JSON.stringify(inputs),
          indexId ?? null,
          JSON.stringify(parameters),
          version,
        ).lastInsertRowid,
      );
    });
    return write(database, ids);
  });
}

export function setSampleTotals(
  database: Database,
  id: number,
  totals: {
    reads: number;
    matched: number;
    duplicates?: number;
    duplicateRate?: number;
    meanDepth?: number;
    covered?: number;
    readType?: string;
  },
): void {
  const absent = {
    duplicates: null,
    duplicateRate: null,
    meanDepth: null,
    covered: null,
    readType: null,
  };
  database
    .prepare(
      `UPDATE sample SET reads = :reads, matched = :matched, duplicates = :duplicates,
        duplicate_rate = :duplicateRate, mean_depth = :meanDepth, covered = :covered,
        read_type = :readType WHERE id = :id`,
    )
    .run({ ...absent, ...totals, id });
}

export function listSamples(database: Database, kinds?: SampleKind[]): StoredSample[] {
  const all = database
    .prepare('SELECT id, name, kind FROM sample ORDER BY id')
    .all() as StoredSample[];
  return all.filter(({ kind }) => !kinds || kinds.includes(kind));
}

/** The sample of that name, or with no name the only one of these kinds. */
export function findSample(
  database: Database,
  path: string,
  kinds: SampleKind[],
  name?: string,
): StoredSample {
  const samples = listSamples(database, kinds);
  if (name === undefined && samples.length === 1) return samples[0];
  const found = samples.find((sample) => sample.name === name);
  if (found) return found;
  const what = `${kinds.join(' or ')} sample`;
  const listed = samples.slice(0, NAMES_SHOWN).map((sample) => `"${sample.name}"`);
  const shown = listed.join(', ') + (samples.length > NAMES_SHOWN ? ' and more' : '');
  if (samples.length === 0) throw new BandseqError('BAD_INPUT', `${path}: has no ${what}`);
  if (name === undefined)
    throw new BandseqError(
      'BAD_USAGE',
      `${path}: has several samples (${shown}); choose one with ${option('sample')}`,
    );
  throw new BandseqError('BAD_INPUT', `${path}: has no ${what} "${name}"; it has ${shown}`);
}
