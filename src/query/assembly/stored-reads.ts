// The barcoded reads that a query stored, as extents.
import { BandseqError } from '../../error.js';
import type { ExtentSink, InputLocation } from '../../formats/extents/extent.js';
import { readDatabase } from '../../storage/sqlite/database.js';
import { storedBarcodedReads } from '../../storage/sqlite/assembly/extents.js';
import { storedContigs } from '../../storage/sqlite/genome/stored-genome.js';
import { findSample } from '../../storage/sqlite/samples.js';

export function readStoredReads(db: string, name: string, sink: ExtentSink): Promise<void> {
  const location: InputLocation = {
    error: (problem) => new BandseqError('BAD_INPUT', `${db}: sample "${name}": ${problem}`),
  };
  return readDatabase(db, (database) => {
    let reads = 0;
    for (const contig of storedContigs(database, findSample(database, db, ['genome'], name).id)) {
      sink.setLength(contig.name, contig.length, location);
      for (const row of storedBarcodedReads(database, contig.id)) {
        const [start, end, barcode, mapq, edits, length, clipped] = row;
        const read = { barcode, mapq, edits, length, clipped, supplementary: false };
        sink.add({ contig: contig.name, start, end, read }, location);
        reads++;
      }
    }
    if (reads === 0)
      throw location.error(
        'has no barcoded reads; query keeps those with BX:Z: after the read name',
      );
  });
}
