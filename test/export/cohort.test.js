import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { exportResults, sql } from '../../dist/api.js';
import { callOf } from '../../dist/export/sites.js';
import { REFERENCE, storeCohort } from '../support/cohort.js';
import { useFolder } from '../support/folder.js';
import { indexOf, queryReads } from '../support/samples.js';
import { randomBases, seededRandom, substitute, tile } from '../support/simulate.js';

describe('diploid and cohort exports', () => {
  const folder = useFolder();
  let db, index;
  before(async () => ({ db, index } = await storeCohort(folder)));

  async function exported(kind, sample, options = {}) {
    const { output = folder.fresh() } = options;
    await exportResults({ db, kind, sample, ...options, output });
    return readFileSync(output, 'utf8');
  }
  const records = (vcf) => vcf.match(/^[^#].*/gm).map((line) => line.split('\t'));
  const genotypes = (vcf) =>
    records(vcf).map((cells) =>
      [cells[1], cells[3], cells[4], ...cells.slice(9).map((cell) => cell.split(':')[0])].join(' '),
    );

  it('writes a diploid site as one record', async () => {
    const vcf = await exported('vcf', 'diploid');
    const sorted = genotypes(vcf).map((line) =>
      line.replace(/\w+,\w+/, (alts) => alts.split(',').sort()),
    );
    assert.deepEqual(sorted, ['201 C A,G 1/2', '401 CAT C,CT 1/2', '801 C T 1/1', '1001 C A 0/1']);
    const [format, call] = records(vcf)[0].slice(8);
    assert.equal(format, 'GT:AD:DP:GQ:PL:ADF:ADR');
    assert.match(call, /^1\/2:0,\d+,\d+:\d+:\d+:([1-9]\d*,){4}0,[1-9]\d*:0,7,3:0,6,4$/);
  });

  it('merges alleles, and leaves an uncovered site missing', async () =>
    assert.deepEqual(genotypes(await exported('vcf')), [
      '201 C T,G,A 1 2 0 2/3',
      '401 CAT CT,C 1 2 0 1/2',
      '601 C A 1 0 1 0/0',
      '801 C T 0 1 0 1/1',
      '1001 C A 0 0 0 0/1',
      '1201 C G 1 0 . 0/0',
    ]));

  it('reorders depths and likelihoods for merged alleles', () => {
    const site = { ref: 'C', genotype: '1/2', depth: 9, gq: 7, ad: '1,3,5', pl: '0,1,11,2,12,22' };
    const rows = [
      { ...site, alt: 'A', allele: 1 },
      { ...site, alt: 'G', allele: 2 },
    ];
    const { genotype, reads, likelihoods } = callOf(rows, { ref: 'C', alts: ['G', 'T', 'A'] });
    assert.deepEqual(
      [genotype, reads],
      [
        [1, 3],
        [1, 5, null, 3],
      ],
    );
    assert.deepEqual(likelihoods, [0, 2, 22, null, null, null, 1, 12, null, 11]);
  });

  it('aligns the SNPs that all have called', async () =>
    assert.equal(
      await exported('alignment', 'one,two,short one'),
      '>one\nTAC\n>two\nGCT\n>short_one\nCAC\n',
    ));

  it('counts differences where both have called', async () =>
    assert.equal(
      await exported('distances', undefined, { output: folder.fresh('.csv') }),
      'sample,one,two,short one,diploid\none,0,4,1,3\ntwo,4,0,3,0\nshort one,1,3,0,2\ndiploid,3,0,2,0\n',
    ));

  it('gives the distances that SQL finds in the whole consensus', async () => {
    const random = seededRandom(8);
    const genome = randomBases(random, 20_000);
    const options = { db: folder.fresh('.sqlite') };
    const large = await indexOf(folder, { chr: genome });
    for (const [i, sample] of ['a', 'b', 'c'].entries()) {
      const offsets = Array.from({ length: 200 }, () => 50 * Math.floor(random() * 400));
      const reads = tile(substitute(genome, ...offsets).slice(2000 * i), 100, 25);
      await queryReads(folder, large, reads, { ...options, sample });
    }
    const query = `WITH called AS MATERIALIZED (SELECT sample, pos, base FROM consensus WHERE base IN ('A', 'C', 'G', 'T'))
      SELECT sum(x.base != y.base) AS n FROM called x JOIN called y USING (pos) GROUP BY x.sample, y.sample`;
    const expected = (await sql({ ...options, query })).map(({ n }) => String(n));
    assert.ok(expected[1] > 100);
    assert.deepEqual((await exported('distances', undefined, options)).match(/\d+/g), expected);
  });

  it('leaves out what unlike samples differ in at the edge of an N, and nothing else', async () => {
    const genome = randomBases(seededRandom(9), 6000);
    const options = { db: folder.fresh('.sqlite') };
    const large = await indexOf(folder, { chr: genome });
    // The reads lack 3000 to 3300. Beside that lie a lone site and a cluster; further off, one of each again.
    const changed = substitute(genome, 2993, 3340, 3370, 1000, 1030, 3560);
    const reads = [changed.slice(0, 3000), changed.slice(3300)].flatMap((part) =>
      tile(part, 100, 2),
    );
    await queryReads(folder, large, reads, { ...options, sample: 'reads' });
    await queryReads(folder, large, tile(genome, 100, 10), { ...options, sample: 'same' });
    await queryReads(folder, large, [genome], {
      ...options,
      sample: 'contig',
      readType: 'assembly',
    });
    assert.match(await exported('distances', 'reads,same', options), /\nreads\t0\t6\n/);
    assert.match(await exported('distances', 'reads,contig', options), /\nreads\t0\t3\n/);
  });

  it('takes what lies outside the targets for missing', async () => {
    const options = { db: folder.fresh('.sqlite') };
    const targets = folder.write('chr\t150\t220\n');
    await queryReads(folder, index, tile(REFERENCE, 100, 10), {
      ...options,
      sample: 'part',
      targets,
    });
    await queryReads(folder, index, tile(substitute(REFERENCE, 200, 240, 900), 100, 10), options);
    const calls = genotypes(await exported('vcf', undefined, options)).map((line) =>
      line.slice(-3),
    );
    assert.deepEqual(calls, ['0 1', '. 1', '. 1']);
    const bases = (await exported('fasta', 'part', options)).replace(/^>.*|\n/g, '');
    assert.equal(bases, REFERENCE.slice(150, 220).padStart(220, 'N').padEnd(REFERENCE.length, 'N'));
  });

  it("keeps the next sample's calls out of what lies after the targets", async () => {
    const genome = randomBases(seededRandom(9), 12_000);
    const long = await indexOf(folder, { chr: genome });
    const options = { db: folder.fresh('.sqlite'), force: true };
    const part = { ...options, sample: 'part', targets: folder.write('chr\t150\t220\n') };
    const query = 'SELECT sample, count(*) AS positions FROM consensus GROUP BY 1 ORDER BY 1';
    const reads = tile(genome, 100, 25);
    await queryReads(folder, long, reads, part);
    await queryReads(folder, long, reads, { ...options, sample: 'whole' });
    const expected = [
      { sample: 'part', positions: 70 },
      { sample: 'whole', positions: 12_000 },
    ];
    assert.deepEqual(await sql({ db: options.db, query }), expected);
    await queryReads(folder, long, reads, part);
    assert.deepEqual(await sql({ db: options.db, query }), expected);
  });

  it('tells another reference from another index of the same one', async () => {
    const options = { db: folder.fresh('.sqlite') };
    const reads = tile(REFERENCE, 100, 10);
    for (const [sample, contigs, bands] of [
      ['a', { chr: REFERENCE }, 2],
      ['same', { chr: REFERENCE }, 3],
      ['edited', { chr: substitute(REFERENCE, 500) }, 2],
      ['renamed', { other: REFERENCE }, 2],
    ])
      await queryReads(folder, await indexOf(folder, contigs, { bands }), reads, {
        ...options,
        sample,
      });
    assert.match(await exported('distances', 'a,same', options), /\na\t0\t0\n/);
    await assert.rejects(exported('alignment', 'a,same', options), /differ at no site/);
    await assert.rejects(exported('vcf', 'a,edited', options), /different references .*chr:501/);
    await assert.rejects(exported('vcf', 'a,renamed', options), /different references .*"other"/);
    await assert.rejects(exported('vcf', 'a,a', options), /"a" twice/);
    await assert.rejects(exported('distances', 'a', options), /at least 2/);
  });
});
