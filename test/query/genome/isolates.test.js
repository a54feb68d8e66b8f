// Samples that differ from their reference as real isolates do. The truth is the simulated genome.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { exportResults } from '../../../dist/api.js';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryPairs, queryReads } from '../../support/samples.js';
import {
  between,
  randomBases,
  scramble,
  seededRandom,
  shotgunPairs,
  substitute,
  tile,
} from '../../support/simulate.js';

const every = (from, to, step) =>
  Array.from({ length: Math.ceil((to - from) / step) }, (_, i) => from + i * step);

describe('an isolate', () => {
  const folder = useFolder();
  const random = seededRandom(14);
  const reference = randomBases(random, 12_000);
  const pairsOf = (genome, depth = 30) =>
    shotgunPairs(random, genome, { depth, length: 150, errorRate: 0.002 });
  let index;
  before(async () => (index = await indexOf(folder, { c: reference })));

  const passing = async ({ rows }) =>
    (await rows("SELECT pos FROM variants WHERE filter = 'PASS' ORDER BY pos")).map(
      ({ pos }) => pos - 1,
    );
  const filtersOf = async ({ rows }) =>
    (await rows('SELECT DISTINCT filter FROM variants ORDER BY 1')).map(({ filter }) => filter);
  const codesOf = async ({ rows }) =>
    (await rows('SELECT code FROM warnings')).map(({ code }) => code);
  const basesAt = async ({ rows }, offsets) =>
    (await rows(`SELECT base FROM consensus WHERE pos - 1 IN (${offsets})`))
      .map(({ base }) => base)
      .join('');

  async function consensusOf({ db }) {
    const output = folder.fresh('.fa');
    await exportResults({ db, kind: 'fasta', output });
    return readFileSync(output, 'utf8').replace(/^>.*|\s/g, '');
  }

  describe('with gene copies that the reference lacks', () => {
    const sites = every(4100, 5400, 50);
    const copy = substitute(reference, ...sites).slice(4000, 5500);
    const plasmid = () => randomBases(random, 500) + copy + randomBases(random, 500);

    for (const copies of [1, 8]) {
      it(`passes none of the differences of ${copies}, but a SNP elsewhere`, async () => {
        const pairs = [...pairsOf(substitute(reference, 9000)), ...pairsOf(plasmid(), 30 * copies)];
        const sample = await queryPairs(folder, index, pairs);
        assert.deepEqual(await passing(sample), [9000]);
        assert.match(await basesAt(sample, sites), /^N+$/);
        assert.ok((await filtersOf(sample)).includes(copies === 1 ? 'Mixed' : 'ExtraCopy'));
        assert.deepEqual(await codesOf(sample), []);
      });
    }
  });

  it('has no call inside two identical copies, unless tied reads vote at both', async () => {
    const repeated = reference + reference.slice(3000, 6000) + randomBases(random, 2000);
    const twice = await indexOf(folder, { c: repeated });
    const pairs = pairsOf(substitute(repeated, 3050, 4500));
    const sample = await queryPairs(folder, twice, pairs);
    assert.deepEqual(await passing(sample), [3050]);
    assert.deepEqual(await filtersOf(sample), ['LowMapQ', 'PASS']);
    assert.equal(await basesAt(sample, [4400, 4500, 13_400, 13_500]), 'NNNN');
    const all = await queryPairs(folder, twice, pairs, { ties: 'all' });
    assert.equal(await basesAt(all, [4400, 13_400]), reference[4400].repeat(2));
  });

  it('gets the exact sequence of stretches with dense substitutions and indels', async () => {
    const genome = every(0, reference.length, 600)
      .map((from) => {
        const to = from + 300 + between(random, 20, 70);
        const stretch = reference.slice(from + 300, to);
        const changed = scramble(random, stretch, stretch.length / 5, 6).replaceAll('N', 'A');
        return reference.slice(from, from + 300) + changed + reference.slice(to, from + 600);
      })
      .join('');
    for (const depth of [25, 60])
      assert.equal(
        await consensusOf(await queryPairs(folder, index, pairsOf(genome, depth))),
        genome,
      );
  });

  it('spells those stretches alike in two runs', async () => {
    const genome = every(0, reference.length, 200)
      .map((from) => {
        const block = reference.slice(from, from + 200);
        const [shift, length] = [between(random, 1, 3), between(random, 4, 12)];
        const moved = block.slice(100 + shift, 100 + length) + randomBases(random, shift);
        return block.slice(0, 100) + moved + block.slice(100 + length);
      })
      .join('');
    const spell = async (depth) => {
      const { rows } = await queryPairs(folder, index, pairsOf(genome, depth));
      return rows("SELECT pos, ref, alt FROM variants WHERE filter = 'PASS' ORDER BY 1, 2, 3");
    };
    const first = await spell(35);
    assert.ok(first.length > 100);
    assert.deepEqual(await spell(70), first);
  });

  it('calls nothing false at the edges of a stretch too divergent to align', async () => {
    const graded = substitute(reference, ...every(4800, 5000, 9), ...every(6500, 6700, 9));
    const genome = graded.slice(0, 5000) + randomBases(random, 1500) + graded.slice(6500);
    const sample = await queryPairs(folder, index, pairsOf(genome));
    const consensus = await consensusOf(sample);
    assert.equal(consensus.length, genome.length);
    assert.deepEqual(
      [...consensus].flatMap((base, i) => (base === 'N' || base === genome[i] ? [] : i)),
      [],
    );
    assert.deepEqual((await passing(sample)).slice(0, 10), every(4800, 4890, 9));
    assert.equal(await basesAt(sample, [4999, 6500]), 'NN');
  });

  describe('that is a mix of two strains', () => {
    const [shared, own, others] = [250, 100, 400].map((first) => every(first + 500, 11_500, 450));
    const mix = (share) => [
      ...pairsOf(substitute(reference, ...shared, ...own), 40 * share),
      ...pairsOf(substitute(reference, ...shared, ...others), 40 * (1 - share)),
    ];

    it('gets a warning, and calls only where they agree', async () => {
      const sample = await queryPairs(folder, index, mix(0.55), { bam: folder.fresh('.bam') });
      assert.deepEqual(await codesOf(sample), ['mixed_strains']);
      assert.deepEqual(await passing(sample), shared);
      assert.match(await basesAt(sample, [...own, ...others]), /^N+$/);
    });

    it('has IUPAC codes where they differ, if asked', async () => {
      const sample = await queryPairs(folder, index, mix(0.55), { iupac: true });
      assert.match(await basesAt(sample, [...own, ...others]), /^[WS]+$/);
    });

    it('gives the commoner strain, if minAgreement allows', async () => {
      const sample = await queryPairs(folder, index, mix(0.8), { minAgreement: 0.5 });
      assert.deepEqual(await codesOf(sample), ['mixed_strains']);
      assert.deepEqual(
        await passing(sample),
        [...shared, ...own].sort((a, b) => a - b),
      );
    });
  });

  it('is not taken for a mix where a draft has merged the copies of repeats', async () => {
    const repeats = Array.from({ length: 12 }, () => randomBases(random, 600));
    const draft = await indexOf(folder, { c: reference, ...Object.fromEntries(repeats.entries()) });
    const copies = repeats.flatMap((repeat) => [repeat, substitute(repeat, 300)]);
    const genome = reference + copies.map((copy) => copy + randomBases(random, 400)).join('');
    const sample = await queryPairs(folder, draft, pairsOf(genome));
    assert.deepEqual([await passing(sample), await codesOf(sample)], [[], []]);
  });

  it('is not taken for a mix because its reads have many errors, whatever their qualities say', async () => {
    const pairs = shotgunPairs(seededRandom(3), reference, {
      depth: 30,
      length: 150,
      errorRate: 0.02,
    });
    assert.deepEqual(await codesOf(await queryPairs(folder, index, pairs)), []);
  });

  it('gets a warning for low depth', async () => {
    assert.deepEqual(await codesOf(await queryPairs(folder, index, pairsOf(reference, 4))), [
      'low_depth',
    ]);
  });

  it('gets a warning for qualities too low to vote, which names the remedy', async () => {
    const reads = tile(substitute(reference, 6000), 100, 4).map((bases) => ({
      bases,
      qualities: '$'.repeat(100),
    }));
    const sample = await queryReads(folder, index, reads);
    assert.deepEqual(await codesOf(sample), ['low_base_quality']);
    assert.match(sample.warnings[0], /100.0% .* below 6.*--min-base-quality/);
    const lowered = await queryReads(folder, index, reads, { minBaseQuality: 3 });
    assert.deepEqual([await passing(lowered), lowered.warnings], [[6000], []]);
  });

  it('has its duplicate rate estimated, though none is marked', async () => {
    const pairs = pairsOf(reference);
    for (const [copies, rate] of [
      [1, 0],
      [3, 2 / 3],
    ]) {
      const { rows } = await queryPairs(folder, index, Array(copies).fill(pairs).flat());
      const [sample] = await rows('SELECT duplicates, duplicate_rate FROM samples');
      assert.equal(sample.duplicates, 0);
      assert.ok(Math.abs(sample.duplicate_rate - rate) < 0.03, String(sample.duplicate_rate));
    }
  });
});
