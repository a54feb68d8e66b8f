import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { readSites } from '../../dist/formats/vcf-sites.js';
import { useFolder } from '../support/folder.js';

describe('known sites', () => {
  const folder = useFolder();
  const contigs = [
    { name: 'chr1', length: 100_000 },
    { name: 'a,b', length: 50 },
  ];
  const HEADER = '##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n';
  const vcf = (...lines) => HEADER + lines.map((line) => line.replaceAll(' ', '\t')).join('\n');
  async function read(text) {
    const sites = [];
    const warnings = await readSites(folder.write(text), contigs, (...site) => sites.push(site));
    return { sites, warnings };
  }

  it('gives plain alleles in upper case, and no reference blocks', async () => {
    const text = vcf(
      'chr1 1 . a g\r',
      'chr1 9 rs1 AT a,<DEL>,*,ATT,A]chr2:5] . . .',
      'chr1 20 . C <NON_REF>',
      'a%2Cb 50 . T <INS>',
    );
    const sites = [
      [0, 0, 'A', ['G']],
      [0, 8, 'AT', ['A', 'ATT']],
      [1, 49, 'T', []],
    ];
    assert.deepEqual(await read(text), { sites, warnings: [] });
  });

  it('streams gzipped records of any length', async () => {
    const info = (i) => 'x'.repeat(i === 7 ? 2_000_000 : i % 50);
    const starts = Array.from({ length: 40_000 }, (_, i) => i);
    const lines = starts.map((i) => `chr1\t${i + 1}\t.\tA\tC\t.\t.\t${info(i)}\n`);
    const { sites } = await read(gzipSync(HEADER + lines.join('')));
    assert.deepEqual(
      sites.map((site) => site[1]),
      starts,
    );
  });

  it('warns once of other contigs', async () => {
    const { sites, warnings } = await read(vcf('chr1 1 . A G', 'chr2 1 . A G', 'chr3 1 . A G'));
    assert.deepEqual([sites.length, warnings.length], [1, 1]);
    assert.match(warnings[0], /skipped 2 sites .* line 4: .*"chr2"/);
  });

  for (const [text, cause] of [
    [vcf('1 1 . A G'), /no usable site; line 3: .*it has "chr1"/],
    [vcf(), /has no variant sites/],
    [vcf('chr1 x . A G'), /line 3: POS is "x"/],
    [vcf('chr1 5 9 name 0'), /line 3: REF is "name"/],
    [vcf('chr1 5 . A G', 'chr1 6'), /line 4: expected the VCF columns/],
    [vcf('chr1 100000 . AT A'), /line 3: position 100001 is past the end/],
    [`##contig=<ID=chr1,length=7>\n${vcf('chr1 1 . A G')}`, /line 1: .* 7 bases here/],
    [gzipSync('BCF\x02\x02'), /is BCF/],
  ]) {
    it(`refuses with ${cause}`, () => assert.rejects(read(text), cause));
  }
});
