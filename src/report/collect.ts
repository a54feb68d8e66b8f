import type { Database } from '../storage/sqlite/database.js';
import type { SampleKind } from '../storage/sqlite/types.js';
import { assemblyPanels, listAssemblies } from './assemblies.js';
import { comparisonPanels, listComparisons } from './comparisons.js';
import { designPanels, designVerdict, listDesigns } from './designs.js';
import { distancePanels, genomePanels, listGenomes, mappingPanel } from './genomes.js';
import type { Panel, Report, Verdict } from './model.js';
import { listNetworks, networkPanels } from './networks.js';
import { listScreens, screenPanels, unmatchedPanels } from './screens.js';
import {
  assemblyVerdict,
  comparisonVerdict,
  genomeVerdict,
  networkVerdict,
  screenVerdict,
  withWarnings,
  worstFirst,
} from './verdicts.js';
import { sql, ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

/** The most samples of one kind that get a page of figures. Every sample gets a verdict. */
const MAX_PAGES = 24;
/** Table rows, shared among the pages of a chapter. */
const ROWS_PER_CHAPTER = 20_000;

type Contents = Pick<Report, 'verdicts' | 'sql' | 'chapters'>;

interface ChapterPlan<Item> {
  title: string;
  /** As the `warnings` view has it, since a sample and a comparison may share a name. */
  kind: SampleKind | 'comparison';
  list: (views: ViewReader) => Item[];
  verdict: (item: Item) => Omit<Verdict, 'chapter'>;
  shared?: (items: Item[]) => Panel[];
  page: (views: ViewReader, item: Item, maxRows: number) => Panel[];
}

function addChapter<Item>(contents: Contents, views: ViewReader, plan: ChapterPlan<Item>): void {
  const { title, kind } = plan;
  const warnings = views.rows<[name: string, message: string]>(
    sql`SELECT name, message FROM warnings WHERE kind = ${kind}`,
  );
  const judged = plan.list(views).map((item) => {
    const verdict = { ...plan.verdict(item), chapter: title };
    const messages = warnings.flatMap(([name, message]) => (name === verdict.name ? message : []));
    return { item, verdict: withWarnings(verdict, messages) };
  });
  const statements = views.takeStatements();
  if (judged.length === 0) return;
  const worst = new Set(
    judged.toSorted((a, b) => worstFirst(a.verdict, b.verdict)).slice(0, MAX_PAGES),
  );
  const shown = judged.filter((one) => worst.has(one));
  const maxRows = Math.floor(ROWS_PER_CHAPTER / shown.length);
  contents.sql.push(...statements);
  contents.verdicts.push(...judged.map(({ verdict }) => verdict));
  contents.chapters.push({
    title,
    note: truncationNote(shown.length, judged.length, 'those with concerns, then by name').trim(),
    panels: plan.shared?.(shown.map(({ item }) => item)) ?? [],
    pages: shown.map(({ item, verdict: { name } }) => ({
      name,
      panels: plan.page(views, item, maxRows),
    })),
  });
}

export function collect(database: Database): Contents {
  const views = new ViewReader(database);
  const contents: Contents = { verdicts: [], sql: [], chapters: [] };
  addChapter(contents, views, {
    title: 'Genomes',
    kind: 'genome',
    list: listGenomes,
    verdict: genomeVerdict,
    shared: (genomes) => [mappingPanel(views), ...distancePanels(database, genomes)],
    page: genomePanels,
  });
  addChapter(contents, views, {
    title: 'Screens',
    kind: 'screen',
    list: listScreens,
    verdict: screenVerdict,
    shared: (screens) => screenPanels(views, screens),
    page: unmatchedPanels,
  });
  addChapter(contents, views, {
    title: 'Hits',
    kind: 'comparison',
    list: listComparisons,
    verdict: (comparison) => comparisonVerdict(views, comparison),
    page: comparisonPanels,
  });
  addChapter(contents, views, {
    title: 'Designs',
    kind: 'comparison',
    list: listDesigns,
    verdict: designVerdict,
    page: designPanels,
  });
  addChapter(contents, views, {
    title: 'Assemblies',
    kind: 'extents',
    list: listAssemblies,
    verdict: assemblyVerdict,
    page: assemblyPanels,
  });
  addChapter(contents, views, {
    title: 'Networks',
    kind: 'network',
    list: listNetworks,
    verdict: (network) => networkVerdict(views, network),
    page: networkPanels,
  });
  contents.verdicts.sort(worstFirst);
  return contents;
}
