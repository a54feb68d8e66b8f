// A table of each genome and screen sample's quality, as MultiQC's custom content.
import { BandseqError } from '../error.js';
import type { Destination } from '../formats/output.js';
import { tableLines } from '../formats/table/table-writer.js';
import type { Database } from '../storage/sqlite/database.js';
import { findSample, listSamples } from '../storage/sqlite/samples.js';
import { formatByName } from './destination.js';
import { safeNames } from './tables.js';

/** MultiQC takes a name for a path and for HTML, and splits a table's lines without regard to quotes. */
const UNSAFE_IN_NAME = /[/\\<>&"',;]|^[#=+\-@]/g;

const WHOLE = { format: '{:,.0f}' };
const PERCENT = { suffix: '%', min: 0, max: 100 };
const GOOD_IF_HIGH = { ...PERCENT, scale: 'RdYlGn' };
const BAD_IF_HIGH = { ...PERCENT, scale: 'OrRd' };

/** `value` is SQL over `samples s` and `screen_qc q`. The rest is for MultiQC. */
type Metric = [value: string, title: string, description: string, look?: object];

const ifGenome = (value: string): string => `CASE s.kind WHEN 'genome' THEN ${value} END`;

const METRICS: Record<string, Metric> = {
  reads: ['s.reads', 'Reads', 'Reads in the input', WHOLE],
  mapped_percent: [
    ifGenome('100.0 * s.matched / s.reads'),
    'Mapped',
    'Reads that mapped',
    GOOD_IF_HIGH,
  ],
  duplicate_percent: [
    '100 * s.duplicate_rate',
    'Duplicates',
    'Mapped fragments that repeat the ends of another, marked or not',
    BAD_IF_HIGH,
  ],
  insert_size: [
    '(SELECT min(size) FROM insert_sizes WHERE sample = s.sample AND cumulative >= 0.5)',
    'Insert size',
    'The median of mates that face each other',
    WHOLE,
  ],
  mean_depth: [ifGenome('s.mean_depth'), 'Depth', 'Mean votes at a position', { suffix: 'x' }],
  called_percent: [ifGenome('100 * s.covered'), 'Called', 'Positions with a call', GOOD_IF_HIGH],
  variants: [
    ifGenome("(SELECT count(*) FROM variants WHERE sample = s.sample AND filter = 'PASS')"),
    'Variants',
    'Variants that pass all filters',
    WHOLE,
  ],
  amplicon_dropouts: [
    `(SELECT sum(depth < json_extract(s.parameters, '$.minDepth')) FROM amplicons WHERE sample = s.sample)`,
    'Dropouts',
    'Amplicons with too few reads for a call',
    { ...WHOLE, scale: 'OrRd' },
  ],
  counted_percent: [
    '100.0 * (q.exact + q.one_edit + q.two_edits + q.three_edits) / q.reads',
    'Counted',
    'Reads that were counted for a guide',
    GOOD_IF_HIGH,
  ],
  reads_per_guide: [
    '1.0 * (q.exact + q.one_edit + q.two_edits + q.three_edits) / q.guides',
    'Reads a guide',
    'The mean count of a guide',
  ],
  zero_guides_percent: [
    '100.0 * q.zero_guides / q.guides',
    'Zero guides',
    'Guides with no read',
    BAD_IF_HIGH,
  ],
  gini: ['q.gini', 'Gini', 'How uneven the counts are', { format: '{:.2f}', min: 0, max: 1 }],
  recombined_percent: [
    '100 * q.recombination_rate',
    'Recombined',
    'Reads whose guides were never designed together',
    BAD_IF_HIGH,
  ],
  warnings: [
    '(SELECT count(*) FROM warnings WHERE name = s.sample AND kind = s.kind)',
    'Warnings',
    'Stored warnings, which bandseq report shows',
    { ...WHOLE, scale: 'OrRd' },
  ],
};

type Values = Record<string, number | null>;

function readMetrics(database: Database, db: string, names?: string[]): [string, Values][] {
  const kinds = ['genome', 'screen'] as const;
  const samples =
    names?.map((name) => findSample(database, db, [...kinds], name)) ??
    listSamples(database, [...kinds]);
  if (samples.length === 0)
    throw new BandseqError(
      'BAD_INPUT',
      `${db}: has no genome or screen sample; run query or count`,
    );
  const columns = Object.entries(METRICS).map(([key, [value]]) => `round(${value}, 4) AS ${key}`);
  const select = database.prepare<[string], Values>(
    `SELECT ${columns.join()} FROM samples s LEFT JOIN screen_qc q USING (sample) WHERE s.sample = ?`,
  );
  const shown = safeNames(
    samples.map(({ name }) => name),
    UNSAFE_IN_NAME,
  );
  return samples.map(({ name }, i) => [shown[i], select.get(name) as Values]);
}

/** JSON, which is also YAML; or a table, with the settings in comments, if the output is so named. */
export function exportQc(
  database: Database,
  { db, output }: { db: string; output: Destination },
  names?: string[],
): string[] {
  const samples = readMetrics(database, db, names);
  const used = Object.keys(METRICS).filter((key) => samples.some(([, row]) => row[key] !== null));
  const settings = {
    id: 'bandseq',
    section_name: 'bandseq',
    description: 'Mapping, calling and guide counting.',
    plot_type: 'table',
    pconfig: { id: 'bandseq_table', title: 'bandseq' },
    headers: Object.fromEntries(
      used.map((key) => {
        const [, title, description, look] = METRICS[key];
        return [key, { title, description, ...look }];
      }),
    ),
  };
  const format = formatByName(output, ['json', 'tsv', 'txt', 'csv']);
  if (format === 'json') {
    const known = (row: Values): Values =>
      Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
    const data = Object.fromEntries(samples.map(([name, row]) => [name, known(row)]));
    return [`${JSON.stringify({ ...settings, data }, null, 2)}\n`];
  }
  const rows = samples.map(([name, row]) => [name, ...used.map((key) => row[key])]);
  return [
    ...Object.entries(settings).map(([key, value]) => `# ${key}: ${JSON.stringify(value)}\n`),
    ...tableLines(format === 'csv' ? 'csv' : 'tsv', ['sample', ...used], rows),
  ];
}
