// Did each run work, and what did it find? The thresholds are listed in docs/report.md.
import { percent, showNumber } from '../system/numbers.js';
import type { Status, Verdict } from './model.js';
import { type Fragment, sql, type ViewReader } from './view-reader.js';
import { proteinChanges } from './variants.js';
import { pluralise } from './wording.js';

export const FDR = 0.05;
const STATUSES: Status[] = ['failed', 'check', 'good'];
/** Below this share of reads matched, a run has failed. */
const MIN_MATCHED_SHARE = 0.1;
/** Among more variants than this, naming a handful would say little. */
const FEW_VARIANTS = 200;

interface Totals {
  name: string;
  reads: number;
  matched: number;
}

export interface Genome extends Totals {
  duplicates: number;
  depth: number;
  covered: number;
  reference: string;
  passing: number;
  /** Of those that pass. */
  minor: number;
  /** Rows of `variants`, passing or not; `large` are those of large changes. */
  small: number;
  large: number;
  amplicons: number;
  minDepth: number;
  breaks: number;
}

export interface Screen extends Totals {
  exact: number;
  guides: number;
  missing: number;
  gini: number;
  chance: number;
}

/** The samples are JSON lists. */
export interface Compared {
  name: string;
  control: string;
  treatment: string;
  /** The path of the count table, or null if the samples are stored ones. */
  counts: string | null;
  parameters: string;
}

export interface Comparison extends Compared {
  /** Whether a row of `gene_tests` is of controls. */
  isControl: Fragment;
  genes: number;
  /** How many of the genes are controls. */
  controls: number;
  depleted: number;
  enriched: number;
}

export interface Assembly extends Totals {
  contigs: number;
  breaks: number;
  broken: number;
  depth: number | null;
  parameters: string;
}

export interface Network {
  name: string;
  genes: number;
  edges: number;
}

/** Whether a problem applies to the run, and what to tell the user if so. */
type Check = [applies: boolean, concern: string];

function judge(failures: Check[], warnings: Check[]): Pick<Verdict, 'status' | 'concerns'> {
  const failure = failures.find(([applies]) => applies);
  if (failure) return { status: 'failed', concerns: [failure[1]] };
  const concerns = warnings.filter(([applies]) => applies).map(([, concern]) => concern);
  return { status: concerns.length > 0 ? 'check' : 'good', concerns };
}

function withConcerns<Judged extends Omit<Verdict, 'chapter'>>(
  verdict: Judged,
  concerns: string[],
): Judged {
  if (concerns.length === 0) return verdict;
  return {
    ...verdict,
    status: verdict.status === 'good' ? 'check' : verdict.status,
    concerns: [...verdict.concerns, ...concerns],
  };
}

/** Adds the warnings that were stored with a sample or comparison. One that has any is not good. */
export function withWarnings(verdict: Verdict, messages: string[]): Verdict {
  return withConcerns(
    verdict,
    messages.map((message) => `Warning: ${message}.`),
  );
}

/** A comparison of stored samples is no sounder than they are. */
export function withFailedSamples(
  verdict: Omit<Verdict, 'chapter'>,
  { control, treatment, counts }: Compared,
  others: Verdict[],
): Omit<Verdict, 'chapter'> {
  const samples = [control, treatment].flatMap((names) => JSON.parse(names) as string[]);
  const concerns = others
    .filter(({ name, status }) => counts === null && status === 'failed' && samples.includes(name))
    .map(({ name }) => `Its sample ${name} failed.`);
  return withConcerns(verdict, concerns);
}

export function worstFirst(a: Verdict, b: Verdict): number {
  return STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status);
}

export function genomeVerdict(views: ViewReader, genome: Genome): Omit<Verdict, 'chapter'> {
  const { name, reads, matched, duplicates, depth, covered, passing, minor, breaks } = genome;
  const share = matched / (reads || 1);
  const changes = passing > 0 && passing <= FEW_VARIANTS ? proteinChanges(views, name) : [];
  const among = changes.length > 0 ? `; the changes include ${changes.join(', ')}` : '';
  return {
    name,
    ...judge(
      [
        [reads === 0, 'The input held no reads.'],
        [share < MIN_MATCHED_SHARE, 'Hardly any read mapped. Is this the right reference?'],
      ],
      [
        [share < 0.8, 'Under 80% of reads mapped: look for contamination or adapters.'],
        [depth < 10, 'The depth is under 10×, so variants will be missed.'],
        [covered < 0.9, 'Under 90% of positions have a call.'],
        [duplicates > 0.3 * matched, 'Over 30% of mapped reads are duplicates.'],
      ],
    ),
    facts: [
      [showNumber(reads), 'reads'],
      [percent(share), 'mapped'],
      [`${depth.toFixed(1)}×`, 'depth'],
      [percent(covered), 'called'],
    ],
    found: `${pluralise(passing, 'passing variant')}${minor > 0 ? ` (${showNumber(minor)} minor)` : ''} and ${pluralise(breaks, 'breakpoint')}${among}`,
  };
}

export function screenVerdict(screen: Screen): Omit<Verdict, 'chapter'> {
  const { name, reads, matched, exact, guides, missing, gini, chance } = screen;
  const share = matched / (reads || 1);
  return {
    name,
    ...judge(
      [
        [reads === 0, 'The input held no reads.'],
        [share < MIN_MATCHED_SHARE + chance, 'Hardly any read matches. Is this the right library?'],
      ],
      [
        [share < 0.6, 'Under 60% of reads match a guide: see the unmatched sequences.'],
        [matched < 30 * guides, 'Under 30 reads a guide, so the counts are noisy.'],
        [missing > 0.1 * guides, 'Over 10% of guides have no read: expected only after selection.'],
      ],
    ),
    facts: [
      [showNumber(reads), 'reads'],
      [percent(share), 'matched'],
      [showNumber(Math.round(matched / guides)), 'reads a guide'],
      [gini.toFixed(2), 'Gini'],
    ],
    found: `${showNumber(guides - missing)} of ${pluralise(guides, 'guide')} seen; ${pluralise(matched - exact, 'read')} rescued by fuzzy matching`,
  };
}

export function comparisonVerdict(
  views: ViewReader,
  comparison: Comparison,
): Omit<Verdict, 'chapter'> {
  const { name, genes, depleted, enriched, isControl } = comparison;
  const topHits = Object.entries({
    depleted: sql`SELECT gene FROM gene_tests WHERE comparison = ${name}
      AND NOT ${isControl} AND neg_fdr < ${FDR} AND neg_p <= pos_p ORDER BY neg_rank LIMIT 5`,
    enriched: sql`SELECT gene FROM gene_tests WHERE comparison = ${name}
      AND NOT ${isControl} AND pos_fdr < ${FDR} AND pos_p < neg_p ORDER BY pos_rank LIMIT 5`,
  }).map(([side, statement]) => {
    const top = views.rows(statement);
    return top.length > 0 ? `; most ${side}: ${top.join(', ')}` : '';
  });
  return {
    name,
    ...judge([[genes === 0, 'No gene could be tested.']], []),
    facts: [
      [showNumber(genes), 'genes'],
      [showNumber(depleted), 'depleted'],
      [showNumber(enriched), 'enriched'],
    ],
    found: `${pluralise(depleted + enriched, 'hit')} at FDR < ${FDR}${topHits.join('')}`,
  };
}

export function assemblyVerdict(assembly: Assembly): Omit<Verdict, 'chapter'> {
  const { name, reads, matched, contigs, breaks, broken, depth } = assembly;
  const { rules } = JSON.parse(assembly.parameters) as {
    rules: { depth?: { cutoff: number }; spanning?: { span: number } };
  };
  const needed = Math.max(rules.depth?.cutoff ?? 0, rules.spanning?.span ?? 0);
  return {
    name,
    ...judge(
      [[matched === 0, 'No molecule was kept, so nothing was tested.']],
      [
        [
          depth !== null && depth < needed,
          `The mean depth is below the ${showNumber(needed)} molecules that the rule asks for.`,
        ],
      ],
    ),
    facts: [
      [showNumber(reads), 'records'],
      [showNumber(matched), 'molecules'],
      [showNumber(contigs), contigs === 1 ? 'contig' : 'contigs'],
    ],
    found:
      pluralise(breaks, 'breakpoint') + (breaks > 0 ? ` on ${pluralise(broken, 'contig')}` : ''),
  };
}

export function networkVerdict(views: ViewReader, network: Network): Omit<Verdict, 'chapter'> {
  const { name, genes, edges } = network;
  const hubs = views.rows<[string]>(sql`
    SELECT gene FROM degrees WHERE sample = ${name} AND out_degree > 0
    ORDER BY out_weight DESC, gene LIMIT 5`);
  return {
    name,
    ...judge([[edges === 0, 'No edge was kept. Was --min-weight too high?']], []),
    facts: [
      [showNumber(genes), 'genes'],
      [showNumber(edges), 'edges'],
    ],
    found: hubs.length > 0 ? `the main hubs are ${hubs.join(', ')}` : 'no hubs',
  };
}
