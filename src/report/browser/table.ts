import type { Cell, Figures } from '../model.js';
import { callLegend, cellContent } from './cells.js';
import { csv, download } from './download.js';
import { button, element } from './element.js';
import { format } from './theme.js';

const PAGE_ROWS = 15;
const MAX_UNPAGED = 60;
const MAX_UNSEARCHED = 10;
const MANY_SAMPLES = 12;
const COLUMN_CLASSES = new Map<string, string>([
  ...['gene', 'genes', 'change'].map((column) => [column, 'lead'] as const),
  ...['ref', 'alt', 'contig'].map((column) => [column, 'short'] as const),
  ['product', 'medium'],
  ['effect', 'medium'],
  ['mutation', 'medium'],
  ['event', 'event'],
]);
const collator = new Intl.Collator('en', { numeric: true });

/** Empty cells go last in either direction. */
function compare(a: Cell, b: Cell, direction: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === 'number' && typeof b === 'number') return direction * (a - b);
  return direction * collator.compare(String(a), String(b));
}

function matching(rows: Cell[][], search: string): Cell[][] {
  const words = search
    .toLowerCase()
    .replace(/(?<=\d),(?=\d{3})/g, '')
    .split(/\s+/);
  return rows.filter((row) => {
    const line = row.join(' ').toLowerCase();
    return words.every((word) => line.includes(word));
  });
}

/** The columns that hold something. Beside many samples, those that say least make room. */
function usedColumns(figure: Figures['table']): number[] {
  const { columns, rows, facet, shown = columns.length, firstSample = Infinity } = figure;
  const isCrowded = columns.length - firstSample > MANY_SAMPLES;
  const saysLittle = (i: number): boolean =>
    ['effect', facet].includes(columns[i]) ||
    (columns[i] === 'contig' && rows.every((row) => row[i] === rows[0][i]));
  return [...columns.keys()]
    .filter((i) => i < shown && rows.some((row) => row[i] !== null))
    .filter((i) => !(isCrowded && i < firstSample && saysLittle(i)));
}

/** Buttons that pick the rows with one value of a column. There are none if all rows agree. */
function facetButtons(values: Cell[], pick: (value?: Cell) => void): HTMLElement[] {
  const counts = new Map<Cell | undefined, number>([[undefined, values.length]]);
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  if (counts.size <= 2) return [];
  const buttons = Array.from(counts, ([value, count]) => {
    const own: HTMLElement = button(`${value ?? 'all'} ${format(count)}`, () => {
      for (const other of buttons) other.ariaPressed = String(other === own);
      pick(value);
    });
    return own;
  });
  buttons[0].ariaPressed = 'true';
  return [element('div', 'tabs', ...buttons)];
}

/** Lets a row show its details in a row of their own beneath it. */
function makeOpenable(line: HTMLTableRowElement, details: () => HTMLElement): void {
  let opened: HTMLElement | undefined;
  const toggle = (): void => {
    line.ariaExpanded = String(!opened);
    if (opened) {
      opened.remove();
      opened = undefined;
      return;
    }
    const cell = Object.assign(element('td', '', details()), { colSpan: line.cells.length });
    line.after((opened = element('tr', 'details', cell)));
  };
  Object.assign(line, { tabIndex: 0, ariaExpanded: 'false', onclick: toggle });
  line.onkeydown = ({ key }) => key !== 'Enter' || toggle();
}

/** `name` is that of the CSV file. A row can be opened if `details` is given. */
export function table(
  figure: Figures['table'],
  name: string,
  details?: (row: Cell[]) => HTMLElement,
): HTMLElement {
  const { columns, rows, facet = '', firstSample = Infinity } = figure;
  if (rows.length === 0) return element('p', 'none', 'None.');
  const pageRows = rows.length <= MAX_UNPAGED ? MAX_UNPAGED : PAGE_ROWS;
  const used = usedColumns(figure);
  const classes = columns.map((column, i) => {
    if (i >= firstSample) return 'sample';
    if (rows.some((row) => typeof row[i] === 'number')) return 'n';
    return COLUMN_CLASSES.get(column) ?? '';
  });
  const facetColumn = columns.indexOf(facet);
  const [body, pageLabel, search] = [
    element('tbody', ''),
    element('span', ''),
    element('input', ''),
  ];
  const previous = button('Previous', () => show(first - pageRows));
  const next = button('Next', () => show(first + pageRows));
  let [sorted, found, first] = [rows, rows, 0];
  let picked: Cell | undefined;

  function lineOf(row: Cell[]): HTMLElement {
    const cells = used.map((i) => element('td', classes[i], cellContent(figure, i, row[i])));
    // A long cell is cut short, so its tooltip has the whole text.
    for (const cell of cells) if (cell.textContent.length > 10) cell.title = cell.textContent;
    const line = element('tr', '', ...cells);
    if (details) makeOpenable(line, () => details(row));
    return line;
  }

  function show(from: number): void {
    first = from;
    const page = found.slice(first, first + pageRows);
    body.replaceChildren(...page.map(lineOf));
    pageLabel.textContent = page.length
      ? `${format(first + 1)}–${format(first + page.length)} of ${format(found.length)}`
      : 'No row matches';
    previous.disabled = first === 0;
    next.disabled = first + pageRows >= found.length;
  }

  function filter(): void {
    const kept =
      picked === undefined ? sorted : sorted.filter((row) => row[facetColumn] === picked);
    found = search.value === '' ? kept : matching(kept, search.value);
    show(0);
  }

  const heads = used.map((i) => {
    const sort = (): void => {
      const direction = head.ariaSort === 'ascending' ? -1 : 1;
      for (const other of heads) other.ariaSort = null;
      head.ariaSort = direction === 1 ? 'ascending' : 'descending';
      sorted = rows.toSorted((a, b) => compare(a[i], b[i], direction));
      filter();
    };
    const head: HTMLElement = element('th', classes[i], button(columns[i], sort));
    return head;
  });
  Object.assign(search, { type: 'search', placeholder: 'Search', ariaLabel: 'Search' });
  search.oninput = filter;
  show(0);
  const facets = facetButtons(
    facetColumn < 0 ? [] : rows.map((row) => row[facetColumn]),
    (value) => {
      picked = value;
      filter();
    },
  );
  const tools = element(
    'div',
    'tools',
    ...(rows.length > MAX_UNSEARCHED ? [search] : []),
    ...facets,
    ...(rows.length > pageRows ? [pageLabel, previous, next] : []),
    button('CSV', () => download(`${name}.csv`, csv([columns, ...found])), 'save'),
  );
  const grid = element('table', '', element('thead', '', element('tr', '', ...heads)), body);
  return element('div', '', tools, ...callLegend(figure), element('div', 'scroll', grid));
}
