import assert from 'node:assert/strict';
import { isInvalidBarcode, MoleculeLinker } from '../../../dist/query/assembly/molecules.js';
import { seededRandom } from '../../../dist/seq/random.js';
import { randomExtents } from './per-base.js';

function linkSlowly(reads, maxGap) {
  const open = new Map();
  const molecules = [];
  for (const [contig, barcode, start, end] of reads.toSorted((a, b) => a[2] - b[2])) {
    let molecule = open.get(`${contig} ${barcode}`);
    if (!molecule || start - molecule.end > maxGap)
      molecules.push((molecule = { contig, start, end, reads: 0 }));
    open.set(`${contig} ${barcode}`, molecule);
    molecule.end = Math.max(molecule.end, end);
    molecule.reads++;
  }
  return molecules;
}

describe('linking reads into molecules', () => {
  it('equals linking sorted reads, however often the table fills', () => {
    const random = seededRandom(2);
    const below = (limit) => Math.floor(random() * limit);
    const sorted = (molecules) => Array.from(molecules, (one) => JSON.stringify(one)).sort();
    for (let trial = 0; trial < 40; trial++) {
      const maxGap = below(200);
      const reads = randomExtents(random, below(600), 5000, 100).map((extent) => [
        below(3),
        `ACGT-${below(8)}`,
        ...extent,
      ]);
      const linker = new MoleculeLinker(maxGap, 1 + below(50));
      for (const read of reads) linker.add(...read);
      assert.deepEqual(sorted(linker.molecules()), sorted(linkSlowly(reads, maxGap)));
    }
  });

  it('knows the barcodes that stand for none', () => {
    const barcodes = ['0_0_0', '10_20_30', 'A01C00B02D03', 'A01C10B02D03', 'ACGT-1', 'A00', ''];
    assert.deepEqual(barcodes.filter(isInvalidBarcode), ['0_0_0', 'A01C00B02D03', '']);
  });
});
