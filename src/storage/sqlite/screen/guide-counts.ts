import { BandseqError } from '../../../error.js';
import type { Database } from '../database.js';
import { RowInserter } from '../row-inserter.js';
import { findSample, listSamples } from '../samples.js';
import type { ScreenQc } from '../types.js';

/** Reads by guide and sample: `counts[s][g]` is for `samples[s]` and `guides[g]`. */
export interface CountTable {
  guides: string[];
  genes: string[];
  samples: string[];
  counts: Float64Array[];
  /** Another name by which a file may know each guide: its sequence, or its id. */
  aliases?: string[];
  /** The first row with each row's reads, where a sequence has a row for each of several genes. */
  firstRows?: number[];
  /** The library names no genes, so `genes` holds stand-ins. */
  lacksGenes?: boolean;
}

export interface ScreenResults {
  library: {
    ids: string[];
    genes: string[];
    sequences: string[];
    /** Each row of the library and its guide, if some guide has several. */
    rows?: { ids: string[]; genes: string[]; guides: number[] };
    lacksGenes?: boolean;
  };
  counts: Float64Array;
  exact: Float64Array;
  qc: ScreenQc;
  /** Where the guides were found in each file. */
  layouts: object[];
  unmatched: [sequence: string, count: number][];
}

/** For each guide with several rows, the first of them. */
function firstRowsOfShared(guides: number[]): Map<number, number> {
  const [firstRows, shared] = [new Map<number, number>(), new Map<number, number>()];
  for (const [row, guide] of guides.entries()) {
    const first = firstRows.get(guide);
    if (first === undefined) firstRows.set(guide, row);
    else shared.set(guide, first);
  }
  return shared;
}

function storeGuides(database: Database, sampleId: number, results: ScreenResults): void {
  const { library, counts, exact } = results;
  const { rows, sequences } = library;
  const { ids, genes } = rows ?? library;
  const firstRows = firstRowsOfShared(rows?.guides ?? []);
  // Binding a value is the larger part of the cost, so those that all rows share are in the SQL.
  const shape = `(${sampleId}, ?, ?, ?, ?, ?, ?, ?, ${library.lacksGenes ? 1 : 0})`;
  const insert = new RowInserter(database, 'guide_count', shape);
  for (let row = 0; row < ids.length; row++) {
    const guide = rows?.guides[row] ?? row;
    insert.add(
      row,
      ids[row],
      genes[row],
      sequences[guide],
      counts[guide],
      exact[guide],
      firstRows.get(guide) ?? null,
    );
  }
  insert.flush();
}

export function storeCounts(database: Database, sampleId: number, results: ScreenResults): void {
  const { counts, qc } = results;
  storeGuides(database, sampleId, results);
  database
    .prepare('INSERT INTO screen VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)')
    .run(
      sampleId,
      ...qc.byDistance,
      qc.ambiguous,
      qc.unmatched,
      counts.length,
      qc.zeroGuides,
      qc.gini,
      qc.randomMatch,
      JSON.stringify(results.layouts),
      qc.falseMatch,
      qc.recombined ?? null,
      qc.recombinationRate ?? null,
    );
  const insertUnmatched = database.prepare('INSERT INTO unmatched_sequence VALUES (?, ?, ?)');
  for (const row of results.unmatched) insertUnmatched.run(sampleId, ...row);
}

/** The counts of the named samples, or of all screen samples. They must share one library. */
export function readCounts(database: Database, path: string, names?: string[]): CountTable {
  const all = listSamples(database, ['screen']).map(({ name }) => name);
  const samples = (names ?? (all.length > 0 ? all : [undefined])).map((name) =>
    findSample(database, path, ['screen'], name),
  );
  const column = <Value>(name: string, id: number): Value[] =>
    database
      .prepare<[number], Value>(
        `SELECT ${name} FROM guide_count WHERE sample_id = ? ORDER BY number`,
      )
      .pluck()
      .all(id);
  const guides = column<string>('guide', samples[0].id);
  const numbers = new Map(guides.map((guide, number) => [guide, number]));
  const counts = samples.map(({ id, name }) => {
    const own = column<string>('guide', id);
    if (own.length !== guides.length || !own.every((guide) => numbers.has(guide))) {
      throw new BandseqError(
        'BAD_INPUT',
        `${path}: samples "${samples[0].name}" and "${name}" were counted with different libraries; name samples of one library`,
      );
    }
    const ordered = new Float64Array(guides.length);
    for (const [row, count] of column<number>('count', id).entries())
      ordered[numbers.get(own[row]) as number] = count;
    return ordered;
  });
  return {
    guides,
    genes: column<string>('gene', samples[0].id),
    aliases: column<string>('sequence', samples[0].id),
    firstRows: column<number>('coalesce(first_row, number)', samples[0].id),
    lacksGenes: column<number>('max(lacks_gene)', samples[0].id)[0] === 1,
    samples: samples.map(({ name }) => name),
    counts,
  };
}
