import assert from 'node:assert/strict';
import { messagesOf } from '../../dist/error.js';
import { readSampleSheet } from '../../dist/formats/sample-sheet.js';
import { useFolder } from '../support/folder.js';

describe('sample sheets', () => {
  const folder = useFolder();
  const read = (text) => readSampleSheet(folder.write(text));
  let a, b, c, d;
  before(() => ([a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => folder.write('', `${name}.fq`))));

  for (const [name, text] of Object.entries({
    "nf-core's columns": 'sample,fastq_1,fastq_2\nx,a.fq,\n007,b.fq,c.fq\n007,d.fq,\n',
    'other names in another order, under a title':
      'Run 5;May\nR2;Sample ID;R1;note\n;x;a.fq;\nc.fq;007;b.fq;\nNA;007;d.fq;\n',
    'columns by position': 'x\ta.fq\n007\tb.fq\tc.fq\n007\td.fq\n',
  })) {
    it(`reads ${name}`, async () =>
      assert.deepEqual(await read(text), [
        { sample: 'x', reads: [a], mates: [] },
        { sample: '007', reads: [b, d], mates: [c, ''] },
      ]));
  }

  it('warns of a name that is not UTF-8', async () => {
    const warnings = [];
    const sheet = folder.write(Buffer.from('clône,a.fq\n', 'latin1'));
    assert.equal((await readSampleSheet(sheet, warnings))[0].sample, 'clône');
    assert.match(messagesOf(warnings).join(), /line 1: .*Windows-1252/);
  });

  it('gives each lane a read group', async () => {
    const text =
      'sample\treads\tlibrary\tread_group\nx\ta.fq\tL1\t\nx\tb.fq\tL1\trun2\nx\tc.fq\t\t@RG\\tID:r\\tLB:L2\nx\td.fq\tL3\tID:s,PL:ILLUMINA\n';
    assert.deepEqual((await read(text))[0].readGroups, [
      'ID:x.1,LB:L1',
      'ID:run2,LB:L1',
      'ID:r,LB:L2',
      'ID:s,PL:ILLUMINA,LB:L3',
    ]);
  });

  for (const [text, cause] of [
    ['sample,fastq_1\nx,a.fq\ny,e.fq\n', /line 3, column 2: there is no file/],
    ['sample,fastq_1\nx,a.fq\ny,a.fq\n', /line 3, column 2: a.fq is already used on line 2/],
    ['sample,fastq_1\n,a.fq\n', /line 2: has no sample name/],
    ['sample,fastq_1\nx,a.fq\ny,\n', /line 3: sample "y" has no file/],
    ['sample,fastq_1,other\nx,a.fq,b.fq\n', /line 2, column 3: these reads would be left out/],
    ['a.fq,b.fq\n', /line 1: "a.fq" is a file, not a sample's name/],
    ['sample,fastq_1\n', /no samples/],
  ]) {
    it(`refuses with ${cause}`, () => assert.rejects(read(text), cause));
  }
});
