import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readAlignments } from '../../dist/formats/sam/alignments.js';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { collect, expectedLines } from '../support/alignments.js';

describe('a bwa alignment of the linked reads', () => {
  let folder;
  const shell = (command) => run(command, { cwd: folder }).stdout;
  const read = (name, take) => collect(readAlignments(join(folder, name)), take);

  before(() => {
    folder = scratchFolder();
    shell(sh`bwa index -p contig ${dataFile('linked-reads/contig.fa')}
      bwa mem -p -C -R ${'@RG\\tID:a\\tSM:b'} contig ${dataFile('linked-reads/reads.fq.gz')} > bwa.sam
      samtools view bwa.sam > bare.sam
      samtools view -h -O sam.gz -o bwa.sam.gz bwa.sam
      samtools view -u -o stored.bam bwa.sam
      samtools sort -o sorted.bam bwa.sam`);
  });

  for (const name of ['bwa.sam', 'bare.sam', 'bwa.sam.gz', 'stored.bam', 'sorted.bam']) {
    it(`reads ${name} as samtools view does`, async () => {
      const expected = expectedLines(
        shell(sh`samtools view ${name === 'bare.sam' ? 'bwa.sam' : name}`),
      );
      assert.ok(expected.length > 2000);
      assert.deepEqual(await read(name), expected);
    });
  }

  it('has the header that samtools prints', async () => {
    const [header] = await read('sorted.bam', (records) => records.header);
    assert.equal(header.text, shell('samtools view --no-PG -H sorted.bam'));
    assert.deepEqual(header.readGroups, [{ ID: 'a', SM: 'b' }]);
  });

  it('has the extents of bedtools bamtobed', async () => {
    const extents = await read('sorted.bam', (r) => (r.isMapped ? `${r.start}\t${r.end}\n` : ''));
    assert.equal(extents.join(''), shell('bedtools bamtobed -i sorted.bam | cut -f 2,3'));
  });

  it('finds a long CIGAR in the CG tag where samtools puts it', async () => {
    const sam = `@SQ\tSN:c\tLN:2000000\nr\t0\tc\t9\t60\t${'25M2D'.repeat(40000)}\t*\t0\t0\t${'ACGTT'.repeat(2e5)}\t*\n`;
    writeFileSync(join(folder, 'long.sam'), sam);
    shell('samtools view -o long.bam long.sam');
    assert.deepEqual(await read('long.bam'), expectedLines(sam));
  });

  it('refuses CRAM', async () => {
    shell('samtools view -O cram,no_ref -o bwa.cram bwa.sam');
    await assert.rejects(read('bwa.cram'), /is CRAM/);
  });
});
