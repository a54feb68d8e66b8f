import assert from 'node:assert/strict';
import { query } from '../../../dist/api.js';
import { refuse, succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryPairs, queryReads } from '../../support/samples.js';
import { fastq, randomBases, seededRandom, shotgunPairs, tile } from '../../support/simulate.js';

/** Applies changes [pos, ref, alt], given in order. */
const mutate = (bases, changes) =>
  changes.reduceRight(
    (text, [pos, ref, alt]) => text.slice(0, pos - 1) + alt + text.slice(pos - 1 + ref.length),
    bases,
  );

describe('genotypes, targets and sheets', () => {
  const folder = useFolder();
  const random = seededRandom(31);
  // Each thousandth base is the A of GACTGC, so changes there are spelt one way only.
  const one =
    Array.from({ length: 9 }, () => `${randomBases(random, 994)}GACTGC`)
      .join('')
      .padStart(9004, 'T') + randomBases(random, 600);
  const two = randomBases(random, 2000);
  let index;
  before(async () => (index = await indexOf(folder, { one, two })));

  it('tells a second allele of a long homopolymer from slippage', async () => {
    const flanks = randomBases(seededRandom(32), 400);
    const run = (length) => `${flanks.slice(0, 199)}C${'A'.repeat(length)}C${flanks.slice(200)}`;
    const repeat = await indexOf(folder, { run: run(20) });
    const spanning = (length, count) =>
      Array.from({ length: count }, (_, i) => run(length).slice(140 + i, 240 + i + length));
    const passing = async (shorter) => {
      const reads = [...spanning(20, 28 - shorter), ...spanning(19, shorter)];
      const { rows } = await queryReads(folder, repeat, reads, { ploidy: 2, duplicates: 'keep' });
      return rows("SELECT ref, alt, genotype FROM variants WHERE filter = 'PASS'");
    };
    assert.deepEqual(await passing(10), [{ ref: 'CA', alt: 'C', genotype: '0/1' }]);
    assert.deepEqual(await passing(7), []);
  });

  it('calls heterozygous, homozygous and multi-allelic sites, with likelihoods', async () => {
    const both = [
      [2000, 'A', 'T'],
      [5000, 'ACT', 'A'],
    ];
    const first = [
      [1000, 'A', 'G'],
      both[0],
      [3000, 'A', 'C'],
      [4000, 'A', 'ATT'],
      both[1],
      [6000, 'A', 'AGGG'],
    ];
    const second = [both[0], [3000, 'A', 'T'], both[1], [6000, 'ACT', 'A']];
    const pairs = [first, second].flatMap((changes) =>
      shotgunPairs(random, mutate(one, changes), { depth: 20, errorRate: 0.005 }),
    );
    const { rows } = await queryPairs(folder, index, pairs, { ploidy: 2 });
    const found = await rows("SELECT * FROM variants WHERE filter = 'PASS' ORDER BY pos, alt");
    assert.deepEqual(
      found.map(({ pos, ref, alt, genotype }) => `${pos} ${ref}>${alt} ${genotype}`),
      [
        '1000 A>G 0/1',
        '2000 A>T 1/1',
        '3000 A>C 1/2',
        '3000 A>T 1/2',
        '4000 A>ATT 0/1',
        '5000 ACT>A 1/1',
        '6000 ACT>A 1/2',
        '6000 A>AGGG 1/2',
      ],
    );
    for (const { genotype, pl, ad, gq, allele, alt_reads } of found) {
      assert.equal(
        pl.split(',').indexOf('0'),
        ['0/0', '0/1', '1/1', '0/2', '1/2'].indexOf(genotype),
      );
      assert.equal(Number(ad.split(',')[allele]), alt_reads);
      assert.ok(gq > 50);
    }
    const bases = await rows(
      'SELECT base FROM consensus WHERE contig = ? AND pos IN (1000, 2000, 3000, 5001) ORDER BY pos',
      'one',
    );
    assert.deepEqual(bases.map(({ base }) => base).join(''), 'RTY-');
  });

  it('gives the likelihoods that the model does by hand', async () => {
    const reads = [0, 1, 2, 3, 4, 5].map((i) =>
      mutate(one, i < 3 ? [[1000, 'A', 'G']] : []).slice(930 + i, 1050 + i),
    );
    const { rows } = await queryReads(folder, index, reads, { ploidy: 2 });
    const [{ pl, qual }] = await rows('SELECT pl, qual FROM variants');
    // Three votes each way at an error of 0.001: (0.999 * 0.001 / 3)^3 against 0.5^6.
    assert.deepEqual([pl, qual], ['86,0,86', 56]);
    assert.equal(
      (await queryReads(folder, index, reads, { ploidy: 2, minQuality: 60 })).variants,
      0,
    );
  });

  it('calls only the targets, and a variant on a border once', async () => {
    const changes = [1000, 2000, 3000, 4000].map((pos) => [pos, 'A', 'G']);
    const reads = [...tile(mutate(one, changes), 100, 5), ...tile(two, 100, 5)];
    const targets = folder.write(
      'one\t900\t1000\none\t1000\t1100\none\t1500\t1999\none\t2999\t3010\none\t2990\t3000\ntwo\t0\t500\n',
    );
    const { rows, covered, breakpoints } = await queryReads(folder, index, reads, {
      targets,
      ignoreContigs: ['t*'],
    });
    assert.deepEqual(await rows('SELECT pos FROM variants'), [{ pos: 1000 }, { pos: 3000 }]);
    assert.deepEqual(await rows('SELECT contig, count(*) AS n FROM consensus GROUP BY contig'), [
      { contig: 'one', n: 719 },
    ]);
    assert.deepEqual([covered, breakpoints], [1, 0]);
    await assert.rejects(
      queryReads(folder, index, reads, { ignoreContigs: ['chrM'] }),
      /no contig "chrM"/,
    );
  });

  it('calls each variant once where deep coverage makes regions narrow', async () => {
    // Bins, and so regions, have their borders at multiples of 1024.
    const changes = [1023, 1024, 1025, 2048, 3073].map((pos) => [
      pos,
      one[pos - 1],
      one[pos - 1] === 'A' ? 'C' : 'A',
    ]);
    const tiles = tile(mutate(one, changes).slice(900, 3200), 100, 1);
    const { rows } = await queryReads(
      folder,
      index,
      Array.from({ length: 50 }, () => tiles).flat(),
    );
    assert.deepEqual(
      (await rows('SELECT pos, ref, alt FROM variants')).map(Object.values),
      changes,
    );
  });

  it('realigns to a known indel that no read could show alone', async () => {
    const mutant = mutate(one, [[1000, 'ACT', 'A']]);
    const reads = [1001, 1002, 1002, 1002].map((end, i) => mutant.slice(end - 80 - i, end));
    const knownIndels = [
      folder.write(
        '##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\none\t1000\t.\tACTG\tAG\t.\t.\t.\n',
      ),
    ];
    const variants = async (options) =>
      (
        await (
          await queryReads(folder, index, reads, options)
        ).rows("SELECT ref, alt FROM variants WHERE filter = 'PASS'")
      ).map(Object.values);
    assert.deepEqual([await variants({}), await variants({ knownIndels })], [[], [['ACT', 'A']]]);
  });

  it('runs a sheet of samples, and checks all of them first', async () => {
    const [a, b] = [1000, 2000].map((pos) =>
      folder.write(fastq(tile(mutate(one, [[pos, 'A', 'G']]), 100, 10))),
    );
    const db = folder.fresh('.sqlite');
    await assert.rejects(
      query({ index, db, sampleSheet: folder.write(`sample,fastq_1\nx,${a}\ny,absent.fq\n`) }),
      /absent.fq/,
    );
    const sheet = folder.write(`sample,fastq_1\nx,${a}\ny,${b}\n`);
    refuse(['query', index, a, '--sample-sheet', sheet], 2, /takes the place/);
    succeed(['query', index, '--sample-sheet', sheet, '--db', db]);
    assert.equal(
      succeed(['sql', 'SELECT sample, pos FROM variants', '--format', 'csv', '--db', db]).stdout,
      'sample,pos\nx,1000\ny,2000\n',
    );
  });
});
