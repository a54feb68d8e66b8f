// What a result was made from, and how.
import type { Cell, Panel } from './model.js';
import { rounded, sql, type ViewReader } from './view-reader.js';

function show(value: unknown): string {
  if (Array.isArray(value)) return value.map(show).join(Array.isArray(value[0]) ? '; ' : ', ');
  if (typeof value === 'object' && value !== null)
    return Object.entries(value)
      .map(([name, part]) => `${name}: ${show(part)}`)
      .join('; ');
  return String(typeof value === 'number' ? rounded(value) : value);
}

/** The columns named in `lists` hold JSON, as does `parameters`. */
function settingsPanel(views: ViewReader, statement: string, lists: string[]): Panel {
  const [{ parameters, ...row }] = views.objects<Record<string, Cell>>(statement);
  for (const column of lists) row[column] = JSON.parse(String(row[column]));
  const entries = Object.entries({ ...row, ...(JSON.parse(String(parameters)) as object) })
    .filter(([, value]) => value !== null)
    .map(([name, value]): [string, string] => [name, show(value)]);
  return views.panel('Inputs and parameters', '', { type: 'settings', entries });
}

export function sampleSettings(views: ViewReader, name: string): Panel {
  const statement = sql`SELECT inputs, index_id, version, parameters FROM samples WHERE sample = ${name}`;
  return settingsPanel(views, statement, ['inputs']);
}

export function comparisonSettings(views: ViewReader, name: string): Panel {
  const statement = sql`
    SELECT counts, control, treatment, version, parameters FROM comparisons WHERE comparison = ${name}`;
  return settingsPanel(views, statement, ['control', 'treatment']);
}
