// The table of mutations by sample. Its calls are those of the cohort's VCF.
import type { CohortSample } from '../export/cohort.js';
import { type CohortSite, cohortSites } from '../export/cohort-vcf.js';
import { altAgainst } from '../export/sites.js';
import type { StoredVariant } from '../storage/sqlite/genome/stored-genome.js';
import type { Cell, Panel, SampleCall } from './model.js';
import { describeChange, geneList, LEAD } from './variants.js';
import { sql, type ViewReader } from './view-reader.js';
import { truncationNote } from './wording.js';

const MAX_MUTATIONS = 10_000;
/** In the order of the table, which is also the order in which they are kept. */
const PATTERNS = ['differs', 'unsettled', 'in all'] as const;

interface Mutation {
  contig: string;
  /** The first sample that has it, and its row there. */
  carrier: string;
  variant: StoredVariant;
  calls: SampleCall[];
}

function callIn(cohort: CohortSample[], site: CohortSite, sample: number, alt: number): SampleCall {
  const { contig, record, rows } = site;
  const { genotype } = record.calls[sample];
  const copies = genotype.filter((allele) => allele === alt + 1).length;
  if (copies > 0) return copies === genotype.length ? 'yes' : 'het';
  const own = rows.get(sample)?.find((row) => altAgainst(row, record.ref) === record.alts[alt]);
  if (own?.filter === 'PASS') return 'minor';
  if (own?.filter === 'Mixed') return 'mixed';
  if (!genotype.includes(null)) return genotype.some(Boolean) ? 'other' : 'ref';
  const { consensus, contigs } = cohort[sample];
  return consensus.at(contigs[contig], record.pos).base === '-' ? 'deleted' : 'N';
}

function* mutationsOf(views: ViewReader, cohort: CohortSample[]): Generator<Mutation> {
  for (const site of cohortSites(views.database, cohort)) {
    const { ref, alts } = site.record;
    for (const [alt, bases] of alts.entries()) {
      const calls = cohort.map((_, sample) => callIn(cohort, site, sample, alt));
      const carrier = calls.findIndex((call) => call === 'yes' || call === 'het');
      const variant = site.rows.get(carrier)?.find((row) => altAgainst(row, ref) === bases);
      const contig = cohort[0].contigs[site.contig].name;
      if (variant) yield { contig, carrier: cohort[carrier].name, variant, calls };
    }
  }
}

/** A sample with no call is no evidence that the samples differ. */
function patternOf(calls: SampleCall[]): (typeof PATTERNS)[number] {
  const settled = calls.filter((call) => call !== 'N' && call !== 'mixed');
  if (new Set(settled).size > 1) return 'differs';
  return settled.length < calls.length ? 'unsettled' : 'in all';
}

export function mutationPanel(views: ViewReader, cohort: CohortSample[]): Panel {
  const kept = PATTERNS.map((): Mutation[] => []);
  let total = 0;
  for (const mutation of mutationsOf(views, cohort)) {
    const alike = kept[PATTERNS.indexOf(patternOf(mutation.calls))];
    if (alike.length < MAX_MUTATIONS) alike.push(mutation);
    total++;
  }
  const effects = views.database
    .prepare<Cell[], (string | null)[]>(
      sql`SELECT ${LEAD} FROM effects
      WHERE sample = ? AND contig = ? AND pos = ? AND ref = ? AND alt = ? ORDER BY rank`,
    )
    .raw();
  const rowOf = ({ contig, carrier, variant, calls }: Mutation): Cell[] => {
    const { pos, ref, alt, end, length } = variant;
    const found = effects.all(carrier, contig, pos, ref, alt);
    const [gene = null, change = null, effect = null] = found[0] ?? [];
    const rest = [patternOf(calls), ...calls];
    if (end === null) return [gene, change, effect, contig, pos, `${ref}>${alt}`, ...rest];
    const genes = geneList([...new Set(found.flatMap(([name]) => name ?? []))]);
    const event = describeChange(alt === '<DEL>' ? pos - end : length);
    return [genes, null, effect, contig, pos, event, ...rest];
  };
  const rows = kept.flat().slice(0, MAX_MUTATIONS).map(rowOf);
  const columns = ['gene', 'change', 'effect', 'contig', 'pos', 'mutation', 'pattern'];
  const which = 'those that differ first; bandseq export vcf writes them all';
  return {
    title: 'Mutations by sample',
    note: `Every mutation that some sample has called. It is unsettled if the samples that lack it have no call there.${truncationNote(rows.length, total, which)}`,
    sql: [],
    figure: {
      type: 'table',
      columns: [...columns, ...cohort.map(({ name }) => name)],
      rows,
      facet: 'pattern',
      firstSample: columns.length,
    },
  };
}
