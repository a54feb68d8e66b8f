// The `position` table holds the positions that some sample needs, and `position_run` lists them.
import type { Genome } from '../../../seq/genome.js';
import { type Stretch, Stretches } from '../../../seq/stretches.js';
import type { Database } from '../database.js';

/** The rows of the `step` table. */
const STEPS = 256;

/** The positions, counted from 1, that `scope` has on any contig. */
export function positionsOf({ starts, ends }: Genome, scope: Stretches): Stretch[] {
  const onContigs = Array.from(starts).flatMap((start, contig) =>
    scope
      .within(start, ends[contig])
      .map(([from, to]): Stretch => [from - start + 1, to - start + 1]),
  );
  return Stretches.of(onContigs).within(1, Infinity);
}

/** A table with no runs listed, as in format 1 or in a new file, has no gaps. */
export function heldPositions(database: Database): Stretches {
  const select = (sql: string): Stretch[] => database.prepare<[], Stretch>(sql).raw().all();
  const runs = select('SELECT first_pos, last_pos + 1 FROM position_run');
  return Stretches.of(
    runs.length > 0 ? runs : select('SELECT 1, coalesce((SELECT max(pos) FROM position), 0) + 1'),
  );
}

export function addPositions(database: Database, wanted: Stretch[]): void {
  const held = heldPositions(database);
  const missing = wanted.flatMap(([from, to]) => held.gapsWithin(from, to));
  const insert = database.prepare(
    'INSERT INTO position SELECT CAST(? AS INTEGER) + n FROM step WHERE n <= CAST(? AS INTEGER)',
  );
  for (const [from, to] of missing)
    for (let pos = from; pos < to; pos += STEPS) insert.run(pos - 1, to - pos);
  database.exec('DELETE FROM position_run');
  const insertRun = database.prepare('INSERT INTO position_run VALUES (?, ?)');
  for (const [from, to] of Stretches.of([...held.within(1, Infinity), ...missing]).within(
    1,
    Infinity,
  ))
    insertRun.run(from, to - 1);
}
