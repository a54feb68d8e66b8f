// A part is a database of one genome sample, made wherever the sample ran. Copying it into the
// results gives the very rows that storing the sample there would have given.
import { writeFileSync } from 'node:fs';
import { fileError } from '../../../error.js';
import type { Genome } from '../../../seq/genome.js';
import type { Stretch, Stretches } from '../../../seq/stretches.js';
import type { Database } from '../database.js';
import { connect } from '../driver.js';
import { migrate } from '../migrate.js';
import { ConsensusWriter } from './consensus-writer.js';
import { BLOCK_BASES } from './palette.js';
import { addPositions, positionsOf } from './positions.js';

/** A part is a new database, so its sample, its blocks and its tallies all count from this. */
const FIRST_ID = 1;
/** Tables that are not copied row by row: the sample's own, and those that samples share or point into. */
const NOT_COPIED = ['sample', 'step', 'position_run', 'reference', 'reference_chunk', 'uncovered'];
/** Samples share the tallies with negative ids. */
const OWN_ROWS: Record<string, string> = { tally: 'WHERE id > 0' };
/** The columns that hold ids without being foreign keys or their targets. */
const CONSENSUS_IDS: Record<string, 'firstBlock' | 'firstTally'> = {
  'contig.first_block': 'firstBlock',
  'consensus_block.id': 'firstBlock',
  'consensus_block.first_tally': 'firstTally',
  'palette.first_tally': 'firstTally',
  'palette.last_tally': 'firstTally',
  'tally.id': 'firstTally',
};

/** Runs `write` on a new part, and returns the part's file. */
export async function writePart<Result>(
  write: (database: Database, id: number) => Result | Promise<Result>,
): Promise<{ result: Result; part: Uint8Array }> {
  const database = connect(':memory:');
  try {
    database.exec('PRAGMA foreign_keys = ON; BEGIN');
    migrate(database, 0);
    // Whoever copies the part knows where the sample came from.
    database.exec(`INSERT INTO sample (id, name, kind, inputs, parameters, version)
      VALUES (${FIRST_ID}, '', 'genome', '', '', '')`);
    // No view of a part is read, so it claims to have all positions and is given none.
    database.prepare('INSERT INTO position_run VALUES (1, ?)').run(2 ** 52);
    const result = await write(database, FIRST_ID);
    database.exec('COMMIT');
    // The copy owns its buffer, so it can be transferred to another thread.
    return { result, part: new Uint8Array(database.serialize()) };
  } finally {
    database.close();
  }
}

function listOf<Value = string>(database: Database, sql: string, ...values: string[]): Value[] {
  return database
    .prepare<string[], Value>(sql)
    .pluck()
    .all(...values);
}

function columnsOf(database: Database, table: string): string[] {
  return listOf(database, "SELECT name FROM pragma_table_info(?, 'part')", table);
}

/** What to add to each `table.column` that holds an id, so that the part's ids follow those in use. */
function idShifts(
  database: Database,
  tables: string[],
  sampleId: number,
  consensus: ConsensusWriter,
): Map<string, number> {
  const shifts = new Map(
    Object.entries(CONSENSUS_IDS).map(([name, first]) => [name, consensus[first] - FIRST_ID]),
  );
  const keys = database.prepare<[string], { from: string; table: string }>(
    "SELECT * FROM pragma_foreign_key_list(?, 'part')",
  );
  for (const table of tables)
    for (const { from, table: parent } of keys.all(table)) {
      const [highest] = listOf<number>(database, `SELECT ifnull(max(id), 0) FROM main.${parent}`);
      const shift = parent === 'sample' ? sampleId - FIRST_ID : highest;
      shifts.set(`${table}.${from}`, shift).set(`${parent}.id`, shift);
    }
  return shifts;
}

function copyTable(database: Database, table: string, shifts: Map<string, number>): void {
  const columns = columnsOf(database, table);
  const own = columns.map((column) => shifts.get(`${table}.${column}`));
  if (own.every((shift) => shift === undefined))
    throw new Error(`the table ${table} has no id that ties its rows to a sample`);
  const names = columns.map((column) => `"${column}"`);
  const values = names.map((name, i) => (own[i] ? `${name} + ${own[i]}` : name));
  database.exec(`INSERT INTO main.${table} (${names.join()})
    SELECT ${values.join()} FROM part.${table} NOT INDEXED ${OWN_ROWS[table] ?? ''}`);
}

/** In the order of their making, so that a table comes after those that it refers to. */
function tablesToCopy(database: Database): string[] {
  const hasRows = (table: string): boolean =>
    listOf(database, `SELECT 1 FROM part.${table} LIMIT 1`).length > 0;
  return listOf(
    database,
    "SELECT name FROM part.sqlite_master WHERE type = 'table' ORDER BY rowid",
  ).filter((table) => !NOT_COPIED.includes(table) && hasRows(table));
}

/** Fills the columns that the sample's row still lacks. */
function copyTotals(database: Database, id: number): void {
  const totals = columnsOf(database, 'sample')
    .filter((column) => column !== 'id')
    .map((column) => `"${column}" = ifnull(s."${column}", p."${column}")`);
  database
    .prepare(`UPDATE main.sample AS s SET ${totals.join()} FROM part.sample p WHERE s.id = ?`)
    .run(id);
}

function uncoveredStretches(database: Database): Stretch[] {
  return database
    .prepare<[], Stretch>(
      'SELECT first_block, last_block + 1 FROM part.uncovered ORDER BY last_block',
    )
    .raw()
    .all()
    .map(([first, end]) => [(first - FIRST_ID) * BLOCK_BASES, (end - FIRST_ID) * BLOCK_BASES]);
}

/**
 * Copies a part to the sample of this id, inside its transaction. The tables come from the schema,
 * so a new one is copied too. SQLite attaches only files, so the part is written to `file` first.
 */
export function copyPart(
  database: Database,
  id: number,
  { genome, scope }: { genome: Genome; scope: Stretches },
  part: Uint8Array,
  file: string,
): void {
  try {
    writeFileSync(file, part);
  } catch (error) {
    throw fileError(file, error, 'FAILED');
  }
  database.prepare('ATTACH ? AS part').run(file);
  const consensus = new ConsensusWriter(database, id, genome);
  const tables = tablesToCopy(database);
  const shifts = idShifts(database, tables, id, consensus);
  for (const table of tables) copyTable(database, table, shifts);
  copyTotals(database, id);
  for (const stretch of uncoveredStretches(database)) consensus.writeUncovered(stretch);
  addPositions(database, positionsOf(genome, scope));
}
