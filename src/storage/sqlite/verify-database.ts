import { statSync } from 'node:fs';
import { type Database, readDatabase } from './database.js';
import { sqliteCode } from './database-error.js';
import { consensusProblems } from './genome/verify-consensus.js';
import { modelDatabase, statedFormat } from './migrate.js';
import type { Verification } from './types.js';

/** A damaged file can fail one check on every row. */
const MAX_PROBLEMS_PER_CHECK = 10;

const ofSample = (problem: string): string => `SELECT 'sample "' || s.name || '": ${problem}'`;

/** Rules that SQLite's constraints cannot enforce. Each query gives one line for each violation. */
const INVARIANTS = [
  `SELECT DISTINCT 'table ' || "table" || ' has rows whose ' || parent || ' is missing'
    FROM pragma_foreign_key_check`,
  `SELECT 'table step has gaps' WHERE 256 != (SELECT count(*) FROM step WHERE n BETWEEN 1 AND 256)`,
  `${ofSample('its provenance cannot be read')} FROM sample s
    WHERE NOT json_valid(inputs) OR NOT json_valid(parameters)`,
  // Each block starts at the depth at which the one before it ends.
  `${ofSample('the coverage of ')} || c.name || ' is broken' FROM sample s
    JOIN contig c ON c.sample_id = s.id
    WHERE EXISTS (SELECT 1 FROM (
      SELECT count, before, length(boundaries) AS boundaries, length(depths) AS depths,
        lag(least + unicode(substr(depths, -1)), 1, 0) OVER (ORDER BY rowid) AS previous
      FROM coverage_block WHERE contig_id = c.id
    ) WHERE boundaries != count OR depths != count OR (s.kind = 'extents' AND before != previous))`,
  `${ofSample('the guide counts do not add up to its totals')} FROM sample s
    LEFT JOIN screen q ON q.sample_id = s.id
    WHERE s.kind = 'screen' AND (
      (q.guides, s.matched, q.exact) IS NOT
        (SELECT count(*), sum(count), sum(exact) FROM guide_count
          WHERE sample_id = s.id AND coalesce(first_row, number) = number)
      OR EXISTS (SELECT 1 FROM guide_count g
        JOIN guide_count f ON f.sample_id = s.id AND f.number = g.first_row
        WHERE g.sample_id = s.id AND g.count != f.count)
      OR s.matched IS NOT q.exact + q.one_edit + q.two_edits + q.three_edits
      OR s.reads IS NOT s.matched + q.ambiguous + q.unmatched)`,
  `SELECT 'table edge has rows whose node is missing' WHERE EXISTS (SELECT 1 FROM edge
    WHERE target NOT IN (SELECT id FROM node) OR regulator NOT IN (SELECT id FROM node))`,
  `${ofSample('the edges do not add up to the degrees')} FROM sample s JOIN node n ON n.sample_id = s.id
    GROUP BY s.id HAVING sum(n.in_degree) != sum(n.out_degree)
      OR max(n.in_degree != (SELECT count(*) FROM edge WHERE target = n.id))`,
  `SELECT 'comparison "' || c.name || '": some genes are missing' FROM comparison c
    LEFT JOIN gene_test t ON t.comparison_id = c.id
    WHERE NOT EXISTS (SELECT 1 FROM gene_effect WHERE comparison_id = c.id)
    GROUP BY c.id HAVING count(t.gene) = 0 OR count(t.neg_rank) < max(max(t.neg_rank), max(t.pos_rank))`,
  `SELECT 'comparison "' || c.name || '": some effects are missing' FROM comparison c
    JOIN gene_effect e ON e.comparison_id = c.id GROUP BY c.id
    HAVING count(*) != count(DISTINCT e.gene) * json_array_length(c.parameters, '$.design.conditions')`,
];

function lines(database: Database, select: string): string[] {
  return database.prepare<[], string>(select).pluck().all();
}

function fileProblems(database: Database): string[] {
  return lines(database, `PRAGMA integrity_check(${MAX_PROBLEMS_PER_CHECK})`)
    .flatMap((report) => report.split('\n'))
    .filter((line) => line !== 'ok' && !line.startsWith('***'))
    .map((line) => `SQLite: ${line}`);
}

/** Judges the file by its own format. Users may add tables and views of their own. */
function schemaProblems(database: Database): string[] {
  const select = "SELECT type || ' ' || name FROM sqlite_master";
  const present = new Set(lines(database, select));
  const model = modelDatabase(statedFormat(database));
  const wanted = lines(model, select);
  model.close();
  return wanted.filter((part) => !present.has(part)).map((part) => `${part} is missing`);
}

function contentProblems(database: Database): string[] {
  return [
    ...INVARIANTS.flatMap((select) => lines(database, `${select} LIMIT ${MAX_PROBLEMS_PER_CHECK}`)),
    ...consensusProblems(database),
  ];
}

function findProblems(database: Database): string[] {
  try {
    // Each check relies on those before it.
    for (const check of [fileProblems, schemaProblems, contentProblems]) {
      const problems = check(database);
      if (problems.length > 0) return problems;
    }
    return [];
  } catch (error) {
    if (/^SQLITE_(CORRUPT|ERROR)/.test(sqliteCode(error)))
      return [`SQLite: ${(error as Error).message}`];
    throw error;
  }
}

export async function verifyDatabase(path: string): Promise<Verification> {
  const problems = await readDatabase(path, findProblems);
  if (statSync(path).size === 0) problems.push('the file is empty');
  return { kind: 'database', ok: problems.length === 0, problems };
}
