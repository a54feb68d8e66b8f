import { checkChoice } from '../error.js';
import { batched, type Pieces, writeOutput } from '../formats/output.js';
import { type Database, DEFAULT_DATABASE, readDatabase } from '../storage/database.js';
import { findSample } from '../storage/samples.js';
import { exportFasta, exportVcf } from './genome.js';
import type { ExportKind, ExportOptions } from './options.js';
import { refuseOverwrite } from './overwrite.js';

/** Checks what it can before it returns, so that a mistake leaves no output at all. */
type Exporter = (
  database: Database,
  options: ExportOptions & { db: string },
) => Pieces | Promise<Pieces>;

const EXPORTERS: Record<ExportKind, Exporter> = {
  vcf: (database, { db, sample }) =>
    batched(exportVcf(database, findSample(database, db, ['genome'], sample))),
  fasta: (database, { db, sample }) =>
    batched(exportFasta(database, findSample(database, db, ['genome'], sample))),
};

export async function exportResults(options: ExportOptions): Promise<void> {
  const { db = DEFAULT_DATABASE, output } = options;
  const exporter =
    EXPORTERS[
      checkChoice('the kind of export', options.kind, Object.keys(EXPORTERS) as ExportKind[])
    ];
  refuseOverwrite(output, db);
  await readDatabase(db, async (database) =>
    writeOutput(output, await exporter(database, { ...options, db })),
  );
}
