import type { Cell, Figures } from '../model.js';
import { button, element } from './element.js';
import { format } from './theme.js';

const PAGE_ROWS = 10;
const collator = new Intl.Collator('en', { numeric: true });

function text(cell: Cell): string {
  return typeof cell === 'number' ? format(cell) : (cell ?? '');
}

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

export function table({ columns, rows }: Figures['table']): HTMLElement {
  if (rows.length === 0) return element('p', 'none', 'None.');
  const used = [...columns.keys()].filter((i) => rows.some((row) => row[i] !== null));
  const classes = columns.map((_, i) =>
    rows.some((row) => typeof row[i] === 'number') ? 'n' : '',
  );
  const [body, pageLabel, search] = [
    element('tbody', ''),
    element('span', ''),
    element('input', ''),
  ];
  const previous = button('Previous', () => show(first - PAGE_ROWS));
  const next = button('Next', () => show(first + PAGE_ROWS));
  let [sorted, found, first] = [rows, rows, 0];

  function show(from: number): void {
    first = from;
    const page = found.slice(first, first + PAGE_ROWS);
    body.replaceChildren(
      ...page.map((row) =>
        element('tr', '', ...used.map((i) => element('td', classes[i], text(row[i])))),
      ),
    );
    pageLabel.textContent = page.length
      ? `${format(first + 1)}–${format(first + page.length)} of ${format(found.length)}`
      : 'No row matches';
    previous.disabled = first === 0;
    next.disabled = first + PAGE_ROWS >= found.length;
  }

  function filter(): void {
    found = matching(sorted, search.value);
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
  const grid = element('table', '', element('thead', '', element('tr', '', ...heads)), body);
  const tools =
    rows.length > PAGE_ROWS ? [element('div', 'tools', search, pageLabel, previous, next)] : [];
  return element('div', '', ...tools, element('div', 'scroll', grid));
}
