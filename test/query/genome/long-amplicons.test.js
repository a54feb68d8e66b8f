import assert from 'node:assert/strict';
import { useFolder } from '../../support/folder.js';
import { addErrors, simulateLongReads } from '../../support/long-reads.js';
import { indexOf, queryReads } from '../../support/samples.js';
import {
  between,
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
} from '../../support/simulate.js';

const PRIMER = 24;
const reference = randomBases(seededRandom(3), 6000);
const [FRONT, BACK] = [70, 55].map((length) => randomBases(seededRandom(length), length));

/** Amplicons whose inserts overlap by 52 bases. The second's left primer crosses the edge of a tile's cell. */
function schemeOf(length, count) {
  const first = 512 * Math.ceil(length / 512) - 10 - (length - 100);
  const amplicons = Array.from({ length: count }, (_, i) => first + (length - 100) * i).map(
    (start) => [start, start + length],
  );
  const bed = amplicons.map(
    ([start, end], i) =>
      `virus\t${start}\t${start + PRIMER}\ta${i}_LEFT\nvirus\t${end - PRIMER}\t${end}\ta${i}_RIGHT\n`,
  );
  /** Under a left primer, and under a right one. */
  const snps = [amplicons[1][0] + 18, amplicons[0][1] - 20];
  return { amplicons, bed: bed.join(''), snps, mutant: substitute(reference, ...snps) };
}

/** A PCR product has the primers' bases, whatever the sample has there. */
function productsOf({ amplicons, mutant }) {
  return amplicons.map(
    ([start, end]) =>
      reference.slice(start, start + PRIMER) +
      mutant.slice(start + PRIMER, end - PRIMER) +
      reference.slice(end - PRIMER, end),
  );
}

const copies = (molecules, count = 24) =>
  molecules.flatMap((molecule) => Array(count).fill(molecule));

/** With adapters and errors, on alternating strands. */
function readsOf(molecules) {
  const random = seededRandom(1);
  return molecules.map((bases, i) =>
    addErrors(FRONT + (i % 2 ? reverseComplement(bases) : bases) + BACK, 0.02, random),
  );
}

describe('amplicons in long reads', () => {
  const folder = useFolder();
  const midnight = schemeOf(1200, 3);
  let index;

  before(async () => (index = await indexOf(folder, { virus: reference })));

  const column = async (sample, select) =>
    (await sample.rows(select)).map((row) => Object.values(row)[0]);
  const passing = (sample) => column(sample, "SELECT pos - 1 FROM variants WHERE filter = 'PASS'");
  const codes = (sample) => column(sample, "SELECT code FROM warnings WHERE code != 'low_depth'");
  const consensus = async (sample) =>
    (
      await column(
        sample,
        "SELECT group_concat(base, '') FROM (SELECT base FROM consensus ORDER BY pos)",
      )
    )[0];
  const query = (reads, options) =>
    queryReads(folder, index, reads, { readType: 'long', ...options });

  for (const hasBed of [true, false]) {
    describe(hasBed ? 'with a scheme' : 'without a scheme', () => {
      const run = (scheme, molecules) =>
        query(readsOf(molecules), { primers: hasBed ? folder.write(scheme.bed) : undefined });

      async function assertMutant(scheme, molecules) {
        const sample = await run(scheme, molecules);
        assert.deepEqual(await passing(sample), scheme.snps);
        assert.deepEqual(await codes(sample), hasBed ? [] : ['amplicons_detected']);
        assert.deepEqual(await sample.rows('SELECT * FROM breakpoints'), []);
        // Only primers lie over the outer ends, and they say nothing of the sample.
        const [from, to] = [scheme.amplicons[0][0] + PRIMER, scheme.amplicons.at(-1)[1] - PRIMER];
        const bases = await consensus(sample);
        assert.match(bases.slice(0, from - 2) + bases.slice(to + 2), /^N+$/);
        assert.equal(bases.slice(from + 10, to - 10), scheme.mutant.slice(from + 10, to - 10));
      }

      it('calls SNPs under primers', async () => {
        const scheme = hasBed ? schemeOf(400, 4) : schemeOf(2500, 2);
        await assertMutant(scheme, copies(productsOf(scheme)));
      });

      it('calls them from the fragments that a rapid kit makes', async () => {
        const random = seededRandom(2);
        const pieces = copies(productsOf(midnight), 40).flatMap((molecule) => {
          const cut = between(random, 100, 1100);
          // Each is read from the cut outwards, since the second read of every two is reversed.
          return [molecule.slice(cut), molecule.slice(0, cut)];
        });
        await assertMutant(midnight, pieces);
      });

      it('takes the joins of ligated amplicons for ends, and for no change', async () => {
        const products = productsOf(midnight);
        const joined = [
          products[0] + products[0],
          products[0] + products[1],
          products[1] + products[2],
        ];
        await assertMutant(midnight, [...copies(products, 12), ...copies(joined, 14)]);
      });

      it('finds a deletion within an amplicon, and calls the bases beside it', async () => {
        const products = productsOf(midnight);
        products[2] = products[2].slice(0, 300) + products[2].slice(800);
        const sample = await run(midnight, copies(products));
        const rows = await sample.rows('SELECT kind FROM breakpoints');
        assert.deepEqual(rows, [{ kind: 'deletion' }, { kind: 'deletion' }]);
        const start = midnight.amplicons[2][0];
        assert.equal(
          (await consensus(sample)).slice(start + 260, start + 295),
          reference.slice(start + 260, start + 295),
        );
      });
    });
  }

  it('recognises a deep amplicon among reads that stop early', async () => {
    const [scheme, random] = [schemeOf(400, 2), seededRandom(4)];
    const molecules = copies(productsOf(scheme), 500).map((bases) =>
      random() < 0.6 ? bases : bases.slice(between(random, 0, 150), between(random, 250, 400)),
    );
    const { warnings } = await query(readsOf(molecules));
    assert.match(warnings.join('\n'), /the same [45] places; the first 30 bases/);
  });

  it('gives the depth of each amplicon, and names a dropout', async () => {
    const molecules = productsOf(midnight).flatMap((bases, i) => copies([bases], i === 1 ? 2 : 40));
    const sample = await query(readsOf(molecules), { primers: folder.write(midnight.bed) });
    const depths = await column(sample, 'SELECT depth FROM amplicons ORDER BY pos');
    assert.deepEqual(
      depths.map((depth) => (depth > 33 && depth <= 40 ? 'deep' : Math.ceil(depth))),
      ['deep', 2, 'deep'],
    );
    assert.deepEqual(await codes(sample), ['amplicon_dropout']);
    assert.match(
      (await consensus(sample)).slice(midnight.amplicons[0][1], midnight.amplicons[2][0]),
      /^N+$/,
    );
  });

  it('says when the scheme is another', async () => {
    const sample = await query(readsOf(copies(productsOf(midnight))), {
      primers: folder.write(schemeOf(400, 2).bed),
    });
    assert.deepEqual(await codes(sample), ['wrong_primers']);
    assert.deepEqual(await passing(sample), midnight.snps);
  });

  it('marks no duplicates and learns no qualities, and says so only if they were asked for', async () => {
    const reads = readsOf(copies(productsOf(midnight), 10));
    const options = { primers: false, bam: folder.path('long.bam') };
    const plain = await query(reads, options);
    assert.deepEqual([plain.duplicates, await codes(plain)], [0, []]);
    const diploid = await query(reads, { primers: false, ploidy: 2 });
    assert.deepEqual([diploid.duplicates, await codes(diploid)], [0, ['diploid_long_reads']]);
    const asked = await query(reads, { primers: false, duplicates: 'mark', recalibrate: true });
    assert.deepEqual([asked.duplicates, await codes(asked)], [0, ['short_read_options']]);
    assert.match(asked.warnings.join(), /without --duplicates, --recalibrate:/);
    const select = 'SELECT * FROM consensus';
    assert.deepEqual(await asked.rows(select), await plain.rows(select));
  });

  it('finds no primers in shotgun reads of a linear genome, nor in an assembly', async () => {
    const recipe = { depth: 40, meanLength: 4000, errors: [0.01, 0.02] };
    assert.deepEqual(
      await codes(await query([...simulateLongReads(reference, recipe, seededRandom(5))])),
      [],
    );
    const assembly = await query([midnight.mutant], {
      readType: 'assembly',
      primers: folder.write(midnight.bed),
    });
    assert.equal(await consensus(assembly), midnight.mutant);
  });
});
