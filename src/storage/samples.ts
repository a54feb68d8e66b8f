import { existsSync } from 'node:fs';
import { BandseqError } from '../error.js';
import { version } from '../version.js';
import {
  checkWritable,
  type Database,
  DEFAULT_DATABASE,
  readDatabase,
  writeDatabase,
} from './database.js';
import type { SampleKind, StoreOptions } from './types.js';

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

function refuseExisting(database: Database, path: string, name: string): void {
  if (database.prepare('SELECT 1 FROM sample WHERE name = ?').get(name) === undefined) return;
  throw new BandseqError(
    'EXISTS',
    `${path}: already has a sample "${name}"; choose another name, or add --force to replace it`,
  );
}

/** Fails now, before any work, if these samples could not be stored later. */
export async function checkNewSamples(
  names: string[],
  { db = DEFAULT_DATABASE, force }: StoreOptions,
): Promise<void> {
  for (const [i, name] of names.entries()) {
    if (name.trim() === '' || /\p{Cc}/u.test(name)) {
      throw new BandseqError(
        'BAD_USAGE',
        `${JSON.stringify(name)} cannot name a sample; use some text without tabs or line breaks`,
      );
    }
    if (names.indexOf(name) !== i)
      throw new BandseqError(
        'BAD_USAGE',
        `two samples are named "${name}"; give each its own name`,
      );
  }
  checkWritable(db);
  if (!existsSync(db)) return;
  await readDatabase(db, (database) => {
    if (!force) for (const name of names) refuseExisting(database, db, name);
  });
}

/** Stores samples whole or not at all. `write` gets their ids, and stores their results. */
export function storeSamples<Result>(
  samples: Provenance[],
  { db = DEFAULT_DATABASE, force }: StoreOptions,
  write: (database: Database, ids: number[]) => Result | Promise<Result>,
): Promise<Result> {
  return writeDatabase(db, (database) => {
    const insert = database.prepare(
      'INSERT INTO sample (name, kind, inputs, index_id, parameters, version) VALUES (?, ?, ?, ?, ?, ?)',
    );
    const ids = samples.map(({ name, kind, inputs, indexId, parameters }) => {
      if (force) database.prepare('DELETE FROM sample WHERE name = ?').run(name);
      else refuseExisting(database, db, name);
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
    meanDepth?: number;
    covered?: number;
  },
): void {
  const { reads, matched, duplicates = null, meanDepth = null, covered = null } = totals;
  database
    .prepare(
      'UPDATE sample SET reads = ?, matched = ?, duplicates = ?, mean_depth = ?, covered = ? WHERE id = ?',
    )
    .run(reads, matched, duplicates, meanDepth, covered, id);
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
  const found =
    name === undefined
      ? samples.length === 1
        ? samples[0]
        : undefined
      : samples.find((sample) => sample.name === name);
  if (found) return found;
  const what = `${kinds.join(' or ')} sample`;
  const shown =
    samples
      .slice(0, 10)
      .map((sample) => `"${sample.name}"`)
      .join(', ') + (samples.length > 10 ? ' and more' : '');
  if (samples.length === 0) throw new BandseqError('BAD_INPUT', `${path}: has no ${what}`);
  if (name === undefined)
    throw new BandseqError(
      'BAD_USAGE',
      `${path}: has several samples (${shown}); choose one with --sample`,
    );
  throw new BandseqError('BAD_INPUT', `${path}: has no ${what} "${name}"; it has ${shown}`);
}
