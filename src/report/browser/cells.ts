// How a table shows a value.
import type { Cell, Figures, SampleCall } from '../model.js';
import { element } from './element.js';
import { format } from './theme.js';

const CALLS: Record<SampleCall, [symbol: string, meaning: string]> = {
  yes: ['●', 'has it'],
  het: ['◐', 'heterozygous'],
  minor: ['○', 'as a minor allele'],
  mixed: ['±', 'mixed reads, no call'],
  other: ['×', 'another allele'],
  deleted: ['Δ', 'site deleted'],
  ref: ['·', 'reference'],
  N: ['N', 'no call'],
};

/** The values of a facet that have a colour of their own. */
const TONES = new Map([
  ['called', 'good'],
  ['ok', 'good'],
  ['minor', 'notable'],
  ['differs', 'notable'],
  ['mixed', 'check'],
  ['unsettled', 'check'],
  ['dropout', 'failed'],
]);

export function cellText(cell: Cell): string {
  return typeof cell === 'number' ? format(cell) : (cell ?? '');
}

function callMark(call: SampleCall): HTMLElement {
  const [symbol, title] = CALLS[call];
  return Object.assign(element('span', `call ${call}`, symbol), { title });
}

export function cellContent(table: Figures['table'], column: number, cell: Cell): Node | string {
  const { columns, facet, firstSample = Infinity } = table;
  if (column >= firstSample) return callMark(cell as SampleCall);
  if (columns[column] !== facet) return cellText(cell);
  return element('span', `tag ${TONES.get(String(cell)) ?? ''}`, cellText(cell));
}

/** Explains the calls that occur, and always how no call differs from the reference. */
export function callLegend({ rows, firstSample }: Figures['table']): HTMLElement[] {
  if (firstSample === undefined) return [];
  const seen = new Set(['ref', 'N', ...rows.flatMap((row) => row.slice(firstSample))]);
  const keys = (Object.keys(CALLS) as SampleCall[])
    .filter((call) => seen.has(call))
    .map((call) => element('span', '', callMark(call), ` ${CALLS[call][1]}`));
  return [element('div', 'legend', ...keys)];
}
