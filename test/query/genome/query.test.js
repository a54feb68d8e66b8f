import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { exportResults } from '../../../dist/api.js';
import { BATCH_READS } from '../../../dist/formats/reads/read-batch.js';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryFiles, queryPairs, queryReads } from '../../support/samples.js';
import {
  applyMutations,
  fasta,
  interleavedFastq,
  pairedFastq,
  plantMutations,
  randomBases,
  seededRandom,
  shotgunPairs,
  substitute,
  tile,
} from '../../support/simulate.js';

const VARIANTS = "SELECT contig, pos, ref, alt FROM variants WHERE filter = 'PASS' ORDER BY 1, 2";

describe('a query of a simulated mutant', () => {
  const folder = useFolder();
  const random = seededRandom(3);
  const lengths = [30_000, 8192, 4096, 1025, 1024, 1023, ...new Array(14).fill(700)];
  const [contigs, mutant, truth] = [{}, {}, []];
  for (const [i, length] of lengths.entries()) {
    const contig = `c${String(i).padStart(2, '0')}`;
    const bases = (contigs[contig] = randomBases(random, length));
    const snp = (pos) => ({ pos, ref: bases[pos - 1], alt: substitute(bases[pos - 1], 0) });
    const mutations = [snp(1), ...plantMutations(random, bases, 250), snp(length)];
    mutant[contig] = applyMutations(bases, mutations);
    truth.push(...mutations.map((mutation) => ({ contig, ...mutation })));
  }
  const pairs = Object.values(mutant).flatMap((bases) => [
    ...shotgunPairs(random, bases, { depth: 30, errorRate: 0.005 }),
    ...new Array(6)
      .fill(null)
      .flatMap(() => [
        shotgunPairs(random, bases.slice(0, 100), { depth: 1 })[0],
        shotgunPairs(random, bases.slice(-100), { depth: 1 })[0],
      ]),
  ]);
  let index, result;
  before(async () => {
    index = await indexOf(folder, contigs);
    result = await queryPairs(folder, index, pairs);
  });

  it("finds each SNP and indel, on contigs' first and last bases too, and no other", async () => {
    assert.deepEqual(await result.rows(VARIANTS), truth);
  });

  it("exports the mutant's own sequence", async () => {
    const output = folder.fresh('.fa');
    await exportResults({ db: result.db, kind: 'fasta', output });
    assert.equal(readFileSync(output, 'utf8'), fasta(mutant));
  });

  it('has a consensus row for each base of the reference', async () => {
    const rows = await result.rows(
      "SELECT contig, group_concat(ref, '' ORDER BY pos) AS bases FROM consensus GROUP BY contig",
    );
    assert.deepEqual(Object.fromEntries(rows.map(({ contig, bases }) => [contig, bases])), contigs);
  });

  it('sums up what the views hold', async () => {
    const [stored] = await result.rows(
      "SELECT avg(depth) AS meanDepth, avg(base != 'N') AS covered FROM consensus",
    );
    const { reads, matched, meanDepth, covered, variants, warnings } = result;
    assert.deepEqual({ meanDepth, covered }, stored);
    assert.deepEqual([reads, variants, warnings], [2 * pairs.length, truth.length, []]);
    assert.ok(matched > 0.999 * reads);
    assert.deepEqual(await result.rows('SELECT kind, reads, matched FROM samples'), [
      { kind: 'genome', reads, matched },
    ]);
  });

  it('finds the same variants with the absolute embedding', async () => {
    const absolute = await indexOf(folder, contigs, { embedding: 'absolute' });
    const { rows } = await queryPairs(folder, absolute, pairs);
    assert.deepEqual(await rows(VARIANTS), truth);
  });

  it('adds lanes up, and says which lane and read each match is', async () => {
    const lanes = [pairs.slice(0, 3000), pairs.slice(3000)].map(pairedFastq);
    const [reads, mates] = [0, 1].map((mate) => lanes.map((lane) => folder.write(lane[mate])));
    const { rows } = await queryFiles(folder, { index, reads, mates, keepMatches: true });
    assert.deepEqual(await rows(VARIANTS), truth);
    assert.deepEqual(await rows('SELECT lane, max(read_index) AS last FROM matches GROUP BY 1'), [
      { lane: 1, last: 2999 },
      { lane: 2, last: pairs.length - 3001 },
    ]);
  });

  it('finds insertions and deletions of 1 to 15 bases', async () => {
    const bases = contigs.c00;
    const indels = Array.from({ length: 30 }, (_, i) => {
      const size = 1 + (i >> 1);
      let pos = 300 * (i + 1);
      while (bases[pos - 1] === bases[pos - 1 + size]) pos++;
      const anchor = bases[pos - 1];
      return i % 2
        ? { pos, ref: bases.slice(pos - 1, pos + size), alt: anchor }
        : { pos, ref: anchor, alt: anchor + randomBases(random, size - 1) + substitute(anchor, 0) };
    });
    const reads = tile(applyMutations(bases.slice(0, 10_000), indels), 100, 4);
    const { rows } = await queryReads(folder, index, reads);
    assert.deepEqual(await rows('SELECT pos, ref, alt FROM variants ORDER BY pos'), indels);
  });

  describe('with ties, over several batches', () => {
    const options = { keepMatches: true, minFraction: 0.05 };
    const dump = async ({ rows }, readIndex = 'read_index') => [
      await rows(`SELECT contig, group_concat(concat_ws(' ', base, a, c, g, t, del, insertion))
        FROM consensus GROUP BY contig`),
      await rows('SELECT * FROM variants'),
      await rows(`SELECT group_concat(line ORDER BY line) FROM (SELECT concat_ws(' ', ${readIndex},
        mate, contig, pos, strand, cigar, mapq, chosen) AS line FROM matches)`),
    ];
    let expected;
    before(async () => {
      assert.ok(pairs.length > BATCH_READS);
      options.index = await indexOf(folder, { ...contigs, copy: contigs.c01 });
      expected = await dump(await queryPairs(folder, options.index, pairs, options));
    });

    for (const threads of [2, 3]) {
      it(`gives on ${threads} threads what it gives on one`, async () => {
        const threaded = await queryPairs(folder, options.index, pairs, { ...options, threads });
        assert.deepEqual(await dump(threaded), expected);
      });
    }

    it('gives for interleaved pairs what it gives for two files', async () => {
      const reads = folder.write(interleavedFastq(pairs));
      const interleaved = await queryFiles(folder, { ...options, reads });
      assert.deepEqual(await dump(interleaved, 'read_index / 2'), expected);
    });
  });
});
