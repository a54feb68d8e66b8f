import { inflateSync } from 'fflate';
import type { Chapter, Figure, Panel, Report, Status, Table, Verdict } from '../model.js';
import { bars, lines, matrix } from './charts.js';
import { amplicons, histograms } from './counts.js';
import { button, definitions, element } from './element.js';
import { evidence } from './evidence.js';
import { graph } from './graph.js';
import { guideCounts } from './guides.js';
import { scatter } from './scatter.js';
import { table } from './table.js';
import { format } from './theme.js';
import { tracks } from './tracks.js';
import { tree } from './tree.js';

const DRAW = { amplicons, bars, graph, histograms, lines, matrix, scatter, tracks, tree };
const BADGES: Record<Status, string> = { good: '✓ Worked', check: '! Check', failed: '✕ Failed' };
const FIRST_VERDICTS = 12;
const NARROW_COLUMNS = 6;

/** By chapter title and then page name: a function that opens the page. */
const openers = new Map<string, Map<string, () => void>>();

function sqlBox(statements: string[]): Node[] {
  if (statements.length === 0) return [];
  const text = statements.map((statement) => `${statement};`).join('\n\n');
  return [element('details', 'sql', element('summary', '', 'SQL'), element('pre', '', text))];
}

function unpacked(figure: Panel['figure']): Figure {
  if (typeof figure !== 'string') return figure;
  const text = atob(figure);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  return JSON.parse(new TextDecoder().decode(inflateSync(bytes))) as Figure;
}

function openableTable(figure: Table, name: string): HTMLElement {
  const { columns, surroundings, guides } = figure;
  if (surroundings) return table(figure, name, (row) => evidence(columns, row, surroundings));
  return table(figure, name, guides && (([gene]) => guideCounts(String(gene), guides)));
}

function draw(figure: Figure, name: string): HTMLElement {
  if (figure.type === 'table') return openableTable(figure, name);
  if (figure.type === 'settings') return definitions(figure.entries);
  return (DRAW[figure.type] as (figure: Figure) => HTMLElement)(figure);
}

/** `owner` is the sample, comparison or chapter, and names the panel's downloads. */
function panel({ title, note, sql, figure: stored }: Panel, owner: string): HTMLElement {
  const figure = unpacked(stored);
  const isWide =
    ['tracks', 'lines', 'amplicons', 'settings'].includes(figure.type) ||
    (figure.type === 'histograms' && figure.names.length > 6) ||
    (figure.type === 'table' && (figure.columns.length > NARROW_COLUMNS || 'guides' in figure)) ||
    (figure.type === 'matrix' && figure.names.length > 10);
  return element(
    'article',
    isWide ? 'panel wide' : 'panel',
    element('h3', '', title),
    element('p', 'note', note),
    draw(figure, `${owner}-${title.toLowerCase()}`),
    ...sqlBox(sql),
  );
}

function chapter({ title, note, panels, pages }: Chapter, verdicts: Verdict[]): HTMLElement {
  const shown = element('div', 'panels');
  const open = (i: number): void => {
    for (const [other, tab] of tabs.entries()) tab.ariaPressed = String(other === i);
    const { name, panels: own } = pages[i];
    const { status, concerns = [] } =
      verdicts.find((one) => one.chapter === title && one.name === name) ?? {};
    const doubts = element(
      'div',
      `doubts ${status}`,
      ...concerns.map((text) => element('p', 'concern', text)),
    );
    shown.replaceChildren(doubts, ...own.map((each) => panel(each, name)));
  };
  const tabs = pages.map(({ name }, i) => button(name, () => open(i)));
  const bar = element('div', 'tabs', ...tabs);
  const visit = (i: number) => (): void => {
    open(i);
    bar.scrollIntoView();
  };
  openers.set(title, new Map(pages.map(({ name }, i) => [name, visit(i)])));
  open(0);
  const section = element('section', '', element('h2', '', title));
  if (note) section.append(element('p', 'note', note));
  section.append(element('div', 'panels', ...panels.map((each) => panel(each, title))), bar, shown);
  section.id = title.toLowerCase();
  return section;
}

function verdictRow({ name, chapter, status, facts, found, concerns }: Verdict): HTMLElement {
  const open = openers.get(chapter)?.get(name);
  const title = open ? button(name, open, 'name') : element('span', 'name', name);
  const figures = facts.map(([value, label]) => element('div', '', element('b', '', value), label));
  return element(
    'div',
    `verdict ${status}`,
    element('span', 'badge', BADGES[status]),
    element(
      'div',
      'about',
      element('div', '', title, element('span', 'kind', chapter)),
      element('p', '', `${found[0].toUpperCase()}${found.slice(1)}.`),
    ),
    element('div', 'facts', ...figures),
    ...concerns.map((concern) => element('p', 'concern', concern)),
  );
}

function headline(verdicts: Verdict[]): string {
  const all = verdicts.length;
  const [failed, check, good] = ['failed', 'check', 'good'].map(
    (wanted) => verdicts.filter(({ status }) => status === wanted).length,
  );
  if (all === 0) return 'This database has no results yet';
  if (good === all) return all === 1 ? 'The run worked' : `All ${format(all)} runs worked`;
  if (check === all)
    return all === 1 ? 'The run needs a look' : `All ${format(all)} runs need a look`;
  if (all === 1) return 'The run failed';
  const parts = [`${format(good)} of ${format(all)} runs worked`];
  if (check > 0) parts.push(`${format(check)} ${check === 1 ? 'needs' : 'need'} a look`);
  if (failed > 0) parts.push(`${format(failed)} failed`);
  return parts.join(', ');
}

function overview({ verdicts, sql }: Report): HTMLElement {
  const section = element('section', '', element('h1', '', headline(verdicts)));
  if (verdicts.length === 0) {
    section.append(element('p', 'note', 'Run bandseq query, count, breakpoints or network first.'));
    return section;
  }
  // The worst come first, and no concern waits behind the button.
  const first = Math.max(FIRST_VERDICTS, verdicts.filter(({ status }) => status !== 'good').length);
  const list = element('div', '', ...verdicts.slice(0, first).map(verdictRow));
  const more = button(`Show all ${format(verdicts.length)}`, () => {
    more.remove();
    for (const verdict of verdicts.slice(first)) list.append(verdictRow(verdict));
  });
  if (verdicts.length > first) list.append(more);
  section.append(element('div', 'panel verdicts', list, ...sqlBox(sql)));
  return section;
}

const report = JSON.parse(document.getElementById('report')?.textContent ?? '') as Report;
const sections = report.chapters.map((each) => chapter(each, report.verdicts));
const links = report.chapters.map(({ title }, i) =>
  Object.assign(element('a', '', title), { href: `#${sections[i].id}` }),
);
document.title = `${report.database} · bandseq report`;
document.body.append(
  element(
    'header',
    '',
    element('b', '', 'bandseq'),
    element('span', '', report.database),
    element('nav', '', ...links),
  ),
  element('main', '', overview(report), ...sections),
  element('footer', '', `Made by bandseq ${report.version}. Figures by Observable Plot and D3.`),
);
