// The long reads or the barcoded reads that a query stored, as extents.
import { BandseqError } from '../../error.js';
import type { ExtentSink, InputLocation } from '../../formats/extents/extent.js';
import { readDatabase } from '../../storage/sqlite/database.js';
import { storedBarcodedReads } from '../../storage/sqlite/assembly/extents.js';
import { storedReadExtents } from '../../storage/sqlite/assembly/read-extents.js';
import { storedContigs } from '../../storage/sqlite/genome/stored-genome.js';
import { findSample } from '../../storage/sqlite/samples.js';

export function readStoredReads(db: string, name: string, sink: ExtentSink): Promise<void> {
  const location: InputLocation = {
    error: (problem) => new BandseqError('BAD_INPUT', `${db}: sample "${name}": ${problem}`),
  };
  return readDatabase(db, (database) => {
    const sample = findSample(database, db, ['genome'], name).id;
    let reads = 0;
    for (const contig of storedContigs(database, sample)) {
      sink.setLength(contig.name, contig.length, location);
      for (const row of storedBarcodedReads(database, contig.id)) {
        const [start, end, barcode, mapq, edits, length, clipped] = row;
        const read = { barcode, mapq, edits, length, clipped, supplementary: false };
        sink.add({ contig: contig.name, start, end, read }, location);
        reads++;
      }
    }
    for (const [contig, { starts, lengths, mapqs }] of storedReadExtents(database, sample)) {
      for (const [i, start] of starts.entries()) {
        const length = lengths[i];
        const read = { mapq: mapqs[i], edits: 0, length, clipped: 0, supplementary: false };
        sink.add({ contig, start, end: start + length, read }, location);
      }
      reads += starts.length;
    }
    if (reads === 0)
      throw location.error(
        'has no barcoded reads and no long ones; query keeps short reads only if BX:Z: follows their names',
      );
  });
}
