import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { readIntervals } from '../../dist/formats/extents/intervals.js';
import { useFolder } from '../support/folder.js';

describe('regions', () => {
  const folder = useFolder();
  const contigs = [
    { name: 'chr1', length: 5000 },
    { name: 'HLA-A*01:01', length: 300 },
  ];
  const read = async (text) =>
    (await readIntervals(folder.write(text), contigs)).map(Object.values);
  const BED = 'chr1\t999\t2000\nHLA-A*01:01\t0\t300\n';
  const PICARD = 'chr1\t1000\t2000\t+\tone\nHLA-A*01:01\t1\t300\t-\t.\n';

  for (const [name, text] of Object.entries({
    BED,
    'gzipped BED with a track line and an empty range': gzipSync(
      `track name=x\n${BED}chr1\t7\t7\n`,
    ),
    'a Picard list': `@HD\tVN:1.6\n@SQ\tSN:chr1\tLN:5000\n${PICARD}`,
    'a Picard list without its header': PICARD,
    'a GATK list': 'chr1:1,000-2,000\r\nHLA-A*01:01\r\n',
    'a GATK list in UTF-16': Buffer.from('\ufeffchr1:1000-2000\nHLA-A*01:01:1+', 'utf16le'),
  })) {
    it(`reads ${name}`, async () =>
      assert.deepEqual(await read(text), [
        [0, 999, 2000],
        [1, 0, 300],
      ]));
  }

  it('reads a whole contig and a single base', async () =>
    assert.deepEqual(await read('chr1\nchr1:5\n'), [
      [0, 0, 5000],
      [0, 4, 5],
    ]));

  for (const [text, cause] of [
    [`${BED}1\t5\t9\n`, /line 3: the index has no contig "1"; it has "chr1", so rename/],
    ['chr9\n', /line 1: the index has no contig "chr9"/],
    ['chr1\t9\t5\n', /line 1: the range ends at 5, before it starts at 9/],
    ['chr1:9-8\n', /line 1: the range ends at 8/],
    ['chr1:0-5\n', /line 1: .* from 1/],
    ['chr1:1-5\nchr1:1-5001\n', /line 2: position 5001 is past the end/],
    ['chr1:1-5\nchr1:x\n', /line 2: expected contig:start-end/],
    [`@SQ\tSN:chr1\tLN:4000\n${PICARD}`, /line 1: .* 4000 bases here and 5000/],
    ['@HD\tVN:1.6\n', /has no region/],
    ['', /is empty/],
  ]) {
    it(`refuses with ${cause}`, () => assert.rejects(read(text), cause));
  }
});
