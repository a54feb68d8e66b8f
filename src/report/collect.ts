import { deflateRawSync } from 'node:zlib';
import type { Database } from '../storage/sqlite/database.js';
import type { SampleKind } from '../storage/sqlite/types.js';
import { assemblyPanels, listAssemblies } from './assemblies.js';
import { cohortPanels } from './cohorts.js';
import { comparisonPanels, listComparisons } from './comparisons.js';
import { designPanels, designVerdict, listDesigns } from './designs.js';
import { genomePanels, insertPanels, listGenomes, mappingPanel } from './genomes.js';
import type { Panel, Report, Verdict } from './model.js';
import { listNetworks, networkPanels } from './networks.js';
import { comparisonSettings, sampleSettings } from './provenance.js';
import { listScreens, screenPanels, unmatchedPanels } from './screens.js';
import {
  assemblyVerdict,
  comparisonVerdict,
  genomeVerdict,
  networkVerdict,
  screenVerdict,
  withFailedSamples,
  withWarnings,
  worstFirst,
} from './verdicts.js';
import { sql, ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

/** The most samples of one kind that get a page of figures. Every sample gets a verdict. */
const MAX_PAGES = 24;
/** Table rows, shared among the pages of a chapter. */
const ROWS_PER_CHAPTER = 100_000;

type Contents = Pick<Report, 'verdicts' | 'sql' | 'chapters'>;

interface ChapterPlan<Item> {
  title: string;
  /** As the `warnings` view has it, since a sample and a comparison may share a name. */
  kind: SampleKind | 'comparison';
  list: (views: ViewReader) => Item[];
  verdict: (item: Item) => Omit<Verdict, 'chapter'>;
  /** Is given those that have a page, and all. */
  shared?: (shown: Item[], all: Item[]) => Panel[];
  page: (views: ViewReader, item: Item, maxRows: number) => Panel[];
}

/** Larger figures are packed, and the page unpacks each only when it is shown. */
const MAX_PLAIN_BYTES = 50_000;

function packed(panel: Panel): Panel {
  const json = JSON.stringify(panel.figure);
  if (json.length <= MAX_PLAIN_BYTES) return panel;
  return { ...panel, figure: deflateRawSync(json).toString('base64') };
}

function addChapter<Item>(contents: Contents, views: ViewReader, plan: ChapterPlan<Item>): void {
  const { title, kind } = plan;
  const warnings = views.rows<[name: string, message: string]>(
    sql`SELECT name, message FROM warnings WHERE kind = ${kind}`,
  );
  const settings = kind === 'comparison' ? comparisonSettings : sampleSettings;
  const items = plan.list(views);
  const judged = items.map((item) => {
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
    panels: (
      plan.shared?.(
        shown.map(({ item }) => item),
        items,
      ) ?? []
    ).map(packed),
    pages: shown.map(({ item, verdict: { name } }) => ({
      name,
      panels: [...plan.page(views, item, maxRows), settings(views, name)].map(packed),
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
    verdict: (genome) => genomeVerdict(views, genome),
    shared: (shown, all) => [
      mappingPanel(views),
      ...insertPanels(views, shown),
      ...cohortPanels(views, all),
    ],
    page: genomePanels,
  });
  addChapter(contents, views, {
    title: 'Screens',
    kind: 'screen',
    list: listScreens,
    verdict: screenVerdict,
    shared: (screens) => screenPanels(views, screens, ROWS_PER_CHAPTER / 2),
    page: unmatchedPanels,
  });
  addChapter(contents, views, {
    title: 'Hits',
    kind: 'comparison',
    list: listComparisons,
    verdict: (comparison) =>
      withFailedSamples(comparisonVerdict(views, comparison), comparison, contents.verdicts),
    page: comparisonPanels,
  });
  addChapter(contents, views, {
    title: 'Designs',
    kind: 'comparison',
    list: listDesigns,
    verdict: (design) => withFailedSamples(designVerdict(design), design, contents.verdicts),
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
