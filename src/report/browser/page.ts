import type { Chapter, Figure, Panel, Report, Status, Verdict } from '../model.js';
import { bars, lines, matrix } from './charts.js';
import { button, element } from './element.js';
import { graph } from './graph.js';
import { scatter } from './scatter.js';
import { table } from './table.js';
import { format } from './theme.js';
import { tracks } from './tracks.js';

const DRAW = { bars, graph, lines, matrix, scatter, table, tracks };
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

function panel({ title, note, sql, figure }: Panel): HTMLElement {
  const isWide =
    figure.type === 'tracks' ||
    (figure.type === 'table' && figure.columns.length > NARROW_COLUMNS) ||
    (figure.type === 'matrix' && figure.names.length > 10);
  return element(
    'article',
    isWide ? 'panel wide' : 'panel',
    element('h3', '', title),
    element('p', 'note', note),
    (DRAW[figure.type] as (figure: Figure) => HTMLElement)(figure),
    ...sqlBox(sql),
  );
}

function chapter({ title, note, panels, pages }: Chapter): HTMLElement {
  const shown = element('div', 'panels');
  const open = (i: number): void => {
    for (const [other, tab] of tabs.entries()) tab.ariaPressed = String(other === i);
    shown.replaceChildren(...pages[i].panels.map(panel));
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
  section.append(element('div', 'panels', ...panels.map(panel)), bar, shown);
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
      ...concerns.map((concern) => element('p', 'concern', concern)),
    ),
    element('div', 'facts', ...figures),
  );
}

function headline(verdicts: Verdict[]): string {
  const all = verdicts.length;
  const [failed, check, good] = ['failed', 'check', 'good'].map(
    (wanted) => verdicts.filter(({ status }) => status === wanted).length,
  );
  if (all === 0) return 'This database has no results yet';
  if (good === all) return all === 1 ? 'The run worked' : `All ${format(all)} runs worked`;
  const parts = [`${format(good)} of ${format(all)} ${all === 1 ? 'run' : 'runs'} worked`];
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
  const list = element('div', '', ...verdicts.slice(0, FIRST_VERDICTS).map(verdictRow));
  const more = button(`Show all ${format(verdicts.length)}`, () => {
    more.remove();
    for (const verdict of verdicts.slice(FIRST_VERDICTS)) list.append(verdictRow(verdict));
  });
  if (verdicts.length > FIRST_VERDICTS) list.append(more);
  section.append(element('div', 'panel verdicts', list, ...sqlBox(sql)));
  return section;
}

const report = JSON.parse(document.getElementById('report')?.textContent ?? '') as Report;
const sections = report.chapters.map(chapter);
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
