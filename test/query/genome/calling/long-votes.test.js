import assert from 'node:assert/strict';
import { countErrors } from '../../../../dist/query/genome/mapping/long/count-errors.js';
import { fitErrorRates, runIndex } from '../../../../dist/query/genome/records/error-rates.js';
import { encodeBases } from '../../../../dist/seq/bases.js';
import { cigarOp, DELETION, EQUAL, INSERTION, UNEQUAL } from '../../../../dist/seq/cigar.js';
import { useFolder } from '../../../support/folder.js';
import { simulateLongReads } from '../../../support/long-reads.js';
import { packGenome } from '../../../support/packed-genome.js';
import { indexOf, queryFiles, queryReads } from '../../../support/samples.js';
import {
  fasta,
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
} from '../../../support/simulate.js';

describe('the error rates of long reads', () => {
  it('are counted by strand, base and run length, and fitted', () => {
    const genome = packGenome('CGAAAAACGTTTCAG');
    const start = genome.starts[0];
    // One A is lost, one T is gained, and the last A is read as C.
    const ops = Uint32Array.from(
      [
        [EQUAL, 2],
        [DELETION, 1],
        [EQUAL, 6],
        [INSERTION, 1],
        [EQUAL, 4],
        [UNEQUAL, 1],
        [EQUAL, 1],
      ],
      ([kind, length]) => cigarOp(kind, length),
    );
    const part = { contig: 0, strand: 1, start, end: start + 15, from: 0, to: 15, ops, mapq: 60 };
    const bases = encodeBases(reverseComplement('CGAAAACGTTTTCCG'));
    const counts = countErrors(genome, [{ readIndex: 0, bases, parts: [part] }]);
    assert.deepEqual(
      [counts.bases, counts.substitutions, counts.gaps],
      [
        [0, 15],
        [0, 1],
        [0, 2],
      ],
    );
    assert.equal(counts.runs[runIndex(1, 0, 5, -1)], 1);
    assert.equal(counts.runs[runIndex(1, 3, 3, 1)], 1);
    assert.equal(
      counts.runs.reduce((sum, count) => sum + count),
      7,
    );

    counts.runs[runIndex(0, 2, 6, 0)] = 70_000;
    counts.runs[runIndex(0, 2, 6, -1)] = 30_000;
    counts.runs[runIndex(1, 2, 6, 0)] = 100_000;
    const { runs, hasBothStrands } = fitErrorRates(counts);
    assert.ok(Math.abs(runs[runIndex(0, 2, 6, -1)] - 0.3) < 0.005);
    assert.ok(runs[runIndex(1, 2, 6, -1)] < 0.005);
    assert.ok(runs[runIndex(1, 2, 9, -1)] > 0.15, 'an unseen run is worse than a shorter one');
    assert.equal(hasBothStrands, false);
  });
});

describe('calling', () => {
  const folder = useFolder();
  const random = seededRandom(18);
  const [a, b, c] = [4000, 4000, 4000].map((length) =>
    randomBases(random, length).replaceAll('CCAGG', 'CCACG').replaceAll('CCTGG', 'CGTGG'),
  );
  const reference = `${a}GAAAAAAC${b}TCCAGGT${c}`;
  const METHYLATED = 8011;
  const changed = substitute(reference, 1000, 6006);
  const sample = `${changed.slice(0, 4001)}${changed.slice(4002, 10_000)}ACGTTGCATCAG${changed.slice(10_000)}`;
  const recipe = { depth: 40, meanLength: 3000, errors: [0.01, 0.02] };
  const readsOf = (text, more) => [...simulateLongReads(text, { ...recipe, ...more }, random)];
  const consensusOf = async ({ rows }) =>
    (await rows('SELECT base, insertion FROM consensus ORDER BY pos'))
      .map(({ base, insertion }) => base.replace('-', '') + (insertion ?? ''))
      .join('');
  const passing = async ({ rows }) =>
    (
      await rows(
        "SELECT length(alt) - length(ref) AS change FROM variants WHERE filter = 'PASS' ORDER BY pos",
      )
    ).map(({ change }) => change);
  let index;
  before(async () => (index = await indexOf(folder, { contig: reference })));

  function assertNoWrongBase(consensus, truth, mostUnknown) {
    assert.equal(consensus.length, truth.length);
    assert.equal([...consensus].filter((base, i) => base !== 'N' && base !== truth[i]).length, 0);
    assert.ok(consensus.split('N').length - 1 <= mostUnknown);
  }

  describe('long reads', () => {
    const long = { readType: 'long' };

    it('finds substitutions, a homopolymer that is truly shorter, and an insertion', async () => {
      const result = await queryReads(folder, index, readsOf(sample), long);
      assert.deepEqual(await passing(result), [0, -1, 0, 12]);
      assertNoWrongBase(await consensusOf(result), sample, 10);
      assert.deepEqual(result.warnings, []);
      const [{ mean }] = await result.rows('SELECT avg(depth) AS mean FROM consensus');
      assert.ok(Math.abs(mean - 40) < 2, 'each base of a read votes once');
    });

    it('calls nothing false in noisy reads', async () => {
      const result = await queryReads(
        folder,
        index,
        readsOf(sample, { errors: [0.08, 0.14] }),
        long,
      );
      const substitutions = await result.rows(
        "SELECT pos FROM variants WHERE filter = 'PASS' AND length(ref) = length(alt)",
      );
      assert.deepEqual(substitutions, [{ pos: 1001 }, { pos: 6007 }]);
      assert.ok((await passing(result)).length <= 4);
      assert.deepEqual(result.warnings, []);
    });

    for (const [name, keeps] of [
      ['both strands are as deep', () => true],
      ['the other strand has few reads', ({ isReverse }, i) => !isReverse || i % 8 === 0],
    ]) {
      it(`gives N for an error that one strand makes, when ${name}`, async () => {
        const motifError = { motif: 'CCAGG', offset: 2, base: 'G', share: 0.98 };
        const reads = readsOf(reference, { motifError, depth: 60 }).filter(keeps);
        const result = await queryReads(folder, index, reads, long);
        assert.deepEqual(
          await result.rows('SELECT alt, filter FROM variants WHERE pos = ?', METHYLATED + 1),
          [{ alt: 'G', filter: 'StrandBias' }],
        );
        assert.equal((await consensusOf(result))[METHYLATED], 'N');
        assert.deepEqual(await passing(result), []);
      });
    }

    it('tells a mix of two strains', async () => {
      const sites = Array.from({ length: 19 }, (_, i) => 600 * (i + 1));
      const reads = [reference, substitute(reference, ...sites)].flatMap((text) =>
        readsOf(text, { depth: 25 }),
      );
      const result = await queryReads(folder, index, reads, long);
      assert.deepEqual(await result.rows('SELECT code FROM warnings'), [{ code: 'mixed_strains' }]);
      assert.deepEqual(await passing(result), []);
    });

    it('passes a minor allele, but no error that both strands make at a site', async () => {
      // One read in 25 of each strand has another base at 2000, and one in four at 1000.
      const texts = [reference, substitute(reference, 1000), substitute(reference, 2000)];
      const reads = [284, 100, 16].flatMap((depth, i) =>
        readsOf(texts[i].slice(0, 3000), { depth }),
      );
      const { rows } = await queryReads(folder, index, reads, { ...long, minFraction: 0.02 });
      assert.deepEqual(await rows("SELECT pos FROM variants WHERE filter = 'PASS'"), [
        { pos: 1001 },
      ]);
    });

    it('calls a library that has one strand only', async () => {
      const reads = readsOf(changed).filter(({ isReverse }) => !isReverse);
      assert.deepEqual(await passing(await queryReads(folder, index, reads, long)), [0, 0]);
    });

    it('genotypes a diploid sample, with a warning', async () => {
      const reads = [changed, substitute(reference, 1000)].flatMap((text) =>
        readsOf(text, { depth: 20 }),
      );
      const result = await queryReads(folder, index, reads, { ...long, ploidy: 2 });
      assert.deepEqual(
        await result.rows(
          "SELECT pos, genotype FROM variants WHERE filter = 'PASS' AND length(ref) = length(alt)",
        ),
        [
          { pos: 1001, genotype: '1/1' },
          { pos: 6007, genotype: '0/1' },
        ],
      );
      assert.deepEqual(await result.rows('SELECT code FROM warnings'), [
        { code: 'diploid_long_reads' },
      ]);
    });
  });

  describe('an assembly', () => {
    const queryContigs = (contigs, options) =>
      queryFiles(folder, {
        index,
        reads: folder.write(fasta(contigs)),
        readType: 'assembly',
        ...options,
      });

    it('takes each base from its one contig, on either strand', async () => {
      const result = await queryContigs({
        left: sample.slice(0, 7000),
        right: reverseComplement(sample.slice(7000)),
      });
      assert.equal(await consensusOf(result), sample);
      assert.deepEqual(result.warnings, []);
    });

    it('gives N where two contigs claim one place', async () => {
      const result = await queryContigs({
        left: changed.slice(0, 7000),
        right: changed.slice(5500),
      });
      assert.equal(
        await consensusOf(result),
        changed.slice(0, 5500) + 'N'.repeat(1500) + changed.slice(7000),
      );
      assert.deepEqual(await passing(result), [0]);
    });

    it('is refused as diploid', async () => {
      await assert.rejects(
        queryContigs({ all: sample }, { ploidy: 2 }),
        /each haplotype as a sample/,
      );
    });
  });
});
