import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { suitWorkers } from '../../../dist/query/genome/map-lanes.js';
import { useFolder } from '../../support/folder.js';

describe('the lanes that Spark workers read', () => {
  const folder = useFolder();
  const fastq = (reads) => ({ reads: folder.write('@r\nACGT\n+\nIIII\n'.repeat(reads)) });

  it('are four or more, of which none is most of the sample', async () => {
    assert.equal(await suitWorkers([10, 12, 9, 10].map(fastq)), true);
    assert.equal(await suitWorkers([10, 10, 10].map(fastq)), false);
    assert.equal(await suitWorkers([10, 10, 10, 10, 40].map(fastq)), false);
  });

  it('include no SAM file, even a gzipped one', async () => {
    const sam = '@HD\tVN:1.6\nr\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n';
    for (const content of [sam, gzipSync(sam)]) {
      const lanes = [...[10, 10, 10].map(fastq), { reads: folder.write(content) }];
      assert.equal(await suitWorkers(lanes), false);
    }
  });
});
