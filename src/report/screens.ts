import { type Counts, guidesOfGenes, spreadPanels } from './guide-counts.js';
import type { Panel } from './model.js';
import type { Screen } from './verdicts.js';
import { rounded, sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

const PARTS = ['exact', '1 edit', '2 edits', '3 edits', 'ambiguous', 'unmatched'];

export function listScreens(views: ViewReader): Screen[] {
  return views.objects(sql`
    SELECT sample AS name, reads, exact + one_edit + two_edits + three_edits AS matched, exact,
    guides, zero_guides AS missing, coalesce(gini, 0) AS gini, random_match AS chance
    FROM screen_qc ORDER BY sample`);
}

function editPanel(views: ViewReader, names: string[]): Panel {
  const rows = views.rows<[string, ...number[]]>(sql`
    SELECT sample, exact, one_edit, two_edits, three_edits, ambiguous, unmatched FROM screen_qc`);
  const counts = new Map(rows.map(([name, ...parts]) => [name, parts]));
  const values = names.map((name) => {
    const parts = counts.get(name) ?? [];
    const reads = parts.reduce((sum, part) => sum + part, 0) || 1;
    return parts.map((part) => rounded((100 * part) / reads));
  });
  return views.panel('Reads by edit distance', 'Edits between a read and its nearest guide.', {
    type: 'bars',
    names,
    values,
    parts: PARTS,
    unit: '% of reads',
  });
}

/** The samples' counts, gathered by library. */
function readLibraries(views: ViewReader, names: string[]): Counts[] {
  const libraries = new Map<string, Counts>();
  for (const name of names) {
    const own = views.rows<[string, string, number, number]>(sql`
      SELECT guide, gene, count, repeated FROM guide_counts WHERE sample = ${name} ORDER BY gene, guide, sequence`);
    const key = own.map(([guide, gene]) => `${guide}\t${gene}`).join('\n');
    const library: Counts = libraries.get(key) ?? {
      samples: [],
      sizes: [],
      rows: own.map(([guide, gene, , repeated]) => ({
        guide,
        gene,
        counts: [],
        repeated: repeated > 0,
      })),
    };
    libraries.set(key, library);
    library.samples.push(name);
    library.sizes.push(own.reduce((sum, [, , count, repeated]) => sum + (repeated ? 0 : count), 0));
    for (const [i, [, , count]] of own.entries()) library.rows[i].counts.push(count);
  }
  return Array.from(libraries.values(), (library) => {
    const mean = library.sizes.reduce((sum, reads) => sum + reads) / library.sizes.length;
    return { ...library, sizes: library.sizes.map((reads) => reads / mean || 1) };
  });
}

function genePanel(library: Counts, statements: string[], maxRows: number): Panel {
  const totals = new Map<string, number[]>();
  for (const { gene, counts } of library.rows)
    totals.set(
      gene,
      [1, ...counts].map((count, i) => count + (totals.get(gene)?.[i] ?? 0)),
    );
  const genes = [...totals.keys()].slice(0, maxRows);
  const { guides, note } = guidesOfGenes(library, genes, maxRows);
  return {
    title: 'Reads for each gene',
    note: `Summed over its guides.${note}${truncationNote(genes.length, totals.size, 'the first by name')}`,
    sql: statements,
    figure: {
      type: 'table',
      columns: ['gene', 'guides', ...library.samples],
      rows: genes.map((gene) => [gene, ...(totals.get(gene) ?? [])]),
      guides,
    },
  };
}

export function screenPanels(views: ViewReader, screens: Screen[], maxRows: number): Panel[] {
  const names = screens.map(({ name }) => name);
  const edits = editPanel(views, names);
  const libraries = readLibraries(views, names);
  const statements = views.takeStatements();
  const panelsOf = (library: Counts): Panel[] => [
    ...spreadPanels(library, statements),
    genePanel(library, statements, Math.floor(maxRows / libraries.length)),
  ];
  return [edits, ...libraries.flatMap(panelsOf)];
}

export function unmatchedPanels(views: ViewReader, { name }: Screen): Panel[] {
  const table = views.table(sql`
    SELECT sequence, count FROM unmatched WHERE sample = ${name} ORDER BY count DESC LIMIT 5`);
  const note = 'The commonest stretches that held no guide.';
  return [views.panel('Unmatched sequences', note, table)];
}
