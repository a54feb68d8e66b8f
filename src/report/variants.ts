// A sample's small variants and large changes, by the genes that they touch.
import type { CohortSample } from '../export/cohort.js';
import { showNumber } from '../system/numbers.js';
import type { Cell, Panel, Table } from './model.js';
import { type Locus, readSurroundings } from './surroundings.js';
import { fragment, sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

/** Bins of depth that the file may hold for each row that it may hold. */
const BINS_PER_ROW = 5;
const MAX_NAMED_GENES = 4;

/** Rows without likelihoods were called alone, and their ALT is allele 1. */
export const CALL = fragment(sql`
  CASE WHEN filter = 'Mixed' THEN 'mixed' WHEN filter <> 'PASS' THEN 'filtered'
  WHEN instr(genotype, CASE WHEN pl IS NULL THEN 1 ELSE allele END) THEN 'called' ELSE 'minor' END`);
const BY_CALL = fragment(`call <> 'called', call <> 'minor', call <> 'mixed'`);

/** What a row of `effects` leads with: the gene or its neighbours, the change, and its kind. */
export const LEAD = fragment(sql`
  gene, coalesce(aa_change, hgvs_c) AS change,
  replace(replace(replace(effect, '_variant', ''), '_region', ''), '_', ' ') AS effect`);

/** The first few changes of a protein in a sample's consensus, the gravest first. */
export function proteinChanges(views: ViewReader, name: string): string[] {
  return views
    .rows<[string]>(
      sql`
    SELECT gene || ' ' || aa_change FROM effects JOIN (SELECT contig, pos, ref, alt FROM variants
    WHERE sample = ${name} AND sv_type IS NULL AND ${CALL} = 'called') USING (contig, pos, ref, alt)
    WHERE sample = ${name} AND rank = 1 AND impact IN ('HIGH', 'MODERATE') AND gene || aa_change IS NOT NULL
    GROUP BY 1 ORDER BY min(impact), min(contig), min(pos) LIMIT ${MAX_NAMED_GENES}`,
    )
    .flat();
}

function withSurroundings(
  views: ViewReader,
  sample: CohortSample,
  table: Table,
  maxRows: number,
): Table {
  const columns = ['contig', 'pos', 'end_pos'].map((name) => table.columns.indexOf(name));
  const loci = table.rows.map((row) => columns.map((i) => row[i]) as Locus);
  const surroundings = readSurroundings(views, sample, loci, BINS_PER_ROW * maxRows);
  return { ...table, facet: 'call', surroundings };
}

export function variantPanel(
  views: ViewReader,
  sample: CohortSample,
  total: number,
  maxRows: number,
): Panel {
  // Beside min(), SQLite takes the other columns from the row that has the minimum.
  const table = views.table(sql`
    WITH lead AS (SELECT contig, pos, ref, alt, min(rank), ${LEAD},
    impact, product, locus_tag, hgvs_c, hgvs_p, codon_ref, codon_alt, left_distance, right_distance, note,
    CASE WHEN count(*) > 1 THEN group_concat(DISTINCT
    gene || ' ' || coalesce(aa_change, hgvs_c, effect)) END AS all_changes
    FROM effects WHERE sample = ${sample.name} GROUP BY contig, pos, ref, alt),
    chosen AS (SELECT gene, change, effect, contig, pos, ref, alt, ${CALL} AS call,
    round(fraction, 2) AS fraction, depth, product, genotype, filter, round(qual) AS qual, mapq,
    ref_reads, alt_reads, ref_forward, ref_reverse, alt_forward, alt_reverse, end_pos, locus_tag,
    hgvs_c, hgvs_p, codon_ref, codon_alt, left_distance, right_distance, all_changes, note
    FROM variants LEFT JOIN lead USING (contig, pos, ref, alt)
    WHERE sample = ${sample.name} AND sv_type IS NULL
    ORDER BY ${BY_CALL}, impact = 'HIGH' DESC, impact = 'MODERATE' DESC, contig, pos LIMIT ${maxRows})
    SELECT * FROM chosen ORDER BY ${BY_CALL}, contig, pos, alt`);
  const hasGenes = table.rows.some(([gene]) => gene !== null);
  const which = `called ones first${hasGenes ? ', and of those the ones that change a protein most' : ''}; bandseq export vcf writes them all`;
  const note =
    table.rows.length === 0
      ? 'Substitutions and small indels.'
      : `Open a row for its evidence. Only called variants are in the consensus.${hasGenes ? '' : ' The reference has no genes here; bandseq annotate adds them.'}${truncationNote(table.rows.length, total, which)}`;
  const shown = table.columns.indexOf(sample.ploidy > 1 ? 'filter' : 'genotype');
  return views.panel(
    'Variants',
    note,
    withSurroundings(views, sample, { ...table, shown }, maxRows),
  );
}

/** Such as `a, b, c and 23 more`. */
export function geneList(genes: string[]): string | null {
  if (genes.length <= MAX_NAMED_GENES) return genes.join(', ') || null;
  return `${genes.slice(0, MAX_NAMED_GENES - 1).join(', ')} and ${showNumber(genes.length - MAX_NAMED_GENES + 1)} more`;
}

/** A large change of `length` bases, which is negative for a deletion and null if unknown. */
export function describeChange(length: number | null): string {
  if (length === null) return 'insertion of unknown length';
  return `${showNumber(Math.abs(length))}-base ${length < 0 ? 'deletion' : 'insertion'}`;
}

const EVENT_COLUMNS = [
  ...['genes', 'event', 'contig', 'pos', 'end_pos', 'call', 'fraction', 'depth'],
  ...['filter', 'copy_of', 'genotype', 'ref_reads', 'alt_reads', 'mapq', 'duplicated', 'all_genes'],
];

/** One row of the table, from the records that make up an event. */
function eventRow(records: Record<string, Cell>[]): Cell[] {
  const lengths = records.map(({ sv_length }) => sv_length as number | null);
  const lost = lengths.reduce((sum: number, length) => sum + Math.min(0, length ?? 0), 0);
  const gained = lengths.filter((length) => length === null || length > 0);
  const genes = [...new Set(records.flatMap(({ genes }) => JSON.parse(String(genes)) as string[]))];
  const insertion = records.find(({ sv_type }) => sv_type === 'insertion');
  const element = insertion?.element ? ` of ${insertion.element}` : '';
  const row: Record<string, Cell | undefined> = {
    ...records[0],
    genes: geneList(genes),
    all_genes: genes.length > MAX_NAMED_GENES ? genes.join(', ') : null,
    event: [...(lost < 0 ? [lost] : []), ...gained].map(describeChange).join(' with a ') + element,
    copy_of: insertion?.copy_of,
    duplicated: insertion?.duplicated,
  };
  return EVENT_COLUMNS.map((column) => row[column] ?? null);
}

export function eventPanel(views: ViewReader, sample: CohortSample, maxRows: number): Panel {
  const records = views.objects<Record<string, Cell>>(sql`
    SELECT coalesce(event, contig || ':' || pos) AS event, sv_type, sv_length, contig, pos, end_pos,
    ${CALL} AS call, round(fraction, 2) AS fraction, depth, filter, genotype, ref_reads, alt_reads, mapq,
    duplicated, (SELECT coalesce(gene, product, locus_tag) FROM contigs JOIN features f USING (contig, annotation)
    WHERE sample = v.sample AND contig = source_contig AND f.pos BETWEEN source_pos - 10 AND source_end
    AND f.end_pos <= source_end + 10 AND f.end_pos - f.pos > (source_end - source_pos) / 2
    ORDER BY f.end_pos - f.pos DESC) AS element,
    source_contig || ':' || source_pos || '–' || source_end || ' (' || source_strand || ')' AS copy_of,
    (SELECT json_group_array(gene) FROM (SELECT ${LEAD} FROM effects
    WHERE sample = v.sample AND contig = v.contig AND pos = v.pos AND ref = v.ref AND alt = v.alt
    ORDER BY rank) WHERE gene IS NOT NULL) AS genes
    FROM variants v WHERE sample = ${sample.name} AND sv_type IS NOT NULL ORDER BY ${BY_CALL}, contig, pos`);
  const events = new Map<Cell, Record<string, Cell>[]>();
  for (const record of records)
    events.set(record.event, [...(events.get(record.event) ?? []), record]);
  const rows = [...events.values()].slice(0, maxRows).map(eventRow);
  const shown = EVENT_COLUMNS.indexOf('filter');
  const table: Table = { type: 'table', columns: EVENT_COLUMNS, rows, shown };
  const note = `Open a row for its evidence. pos is the last base before the change.${truncationNote(rows.length, events.size, 'called ones first')}`;
  // An event seldom shares its depths with a neighbour, so it needs more of them than a variant.
  return views.panel('Large changes', note, withSurroundings(views, sample, table, 20 * maxRows));
}
