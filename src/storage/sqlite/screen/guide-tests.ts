import { BandseqError, option } from '../../../error.js';
import type { Database } from '../database.js';

/** A comparison's guides, as columns. */
export interface GuideTests {
  guides: string[];
  genes: string[];
  /** Raw counts, for each sample. */
  controlCounts: Float64Array[];
  treatmentCounts: Float64Array[];
  controlMean: Float64Array;
  treatmentMean: Float64Array;
  /** What the noise model gives for one sample with the control's mean. */
  variance: Float64Array;
  lfc: Float64Array;
  z: Float64Array;
  negP: Float64Array;
  posP: Float64Array;
  fdr: Float64Array;
}

export interface GuideTestRow {
  guide: string;
  gene: string;
  /** Raw counts, as a JSON array. */
  control_counts: string;
  treatment_counts: string;
  control_mean: number;
  treatment_mean: number;
  variance: number;
  lfc: number;
  z: number;
  neg_p: number;
  pos_p: number;
  fdr: number;
}

export function storeGuideTests(database: Database, comparisonId: number, tests: GuideTests): void {
  const insert = database.prepare(`INSERT INTO guide_test VALUES (?${', ?'.repeat(13)})`);
  const json = (samples: Float64Array[], guide: number): string =>
    `[${samples.map((sample) => sample[guide]).join()}]`;
  for (let i = 0; i < tests.guides.length; i++) {
    insert.run(
      comparisonId,
      i,
      tests.guides[i],
      tests.genes[i],
      json(tests.controlCounts, i),
      json(tests.treatmentCounts, i),
      tests.controlMean[i],
      tests.treatmentMean[i],
      tests.variance[i],
      tests.lfc[i],
      tests.z[i],
      tests.negP[i],
      tests.posP[i],
      tests.fdr[i],
    );
  }
}

/** A comparison's guides, the most depleted first, and its size factors, the control's first. */
export function readGuideTests(
  database: Database,
  path: string,
  comparison: string,
): { rows: GuideTestRow[]; sizeFactors: number[] } {
  const { id, parameters } = database
    .prepare('SELECT id, parameters FROM comparison WHERE name = ?')
    .get(comparison) as { id: number; parameters: string };
  const rows = database
    .prepare<[number], GuideTestRow>(
      'SELECT * FROM guide_test WHERE comparison_id = ? ORDER BY z, number',
    )
    .all(id);
  if (rows.length === 0)
    throw new BandseqError(
      'BAD_INPUT',
      `${path}: comparison "${comparison}" has no guide tests, which older releases did not store; run enrich again with ${option('force')}`,
    );
  return { rows, sizeFactors: (JSON.parse(parameters) as { sizeFactors: number[] }).sizeFactors };
}
