import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryPairs, queryReads } from '../../support/samples.js';
import {
  between,
  randomBases,
  reverseComplement,
  seededRandom,
  shotgunPairs,
  substitute,
} from '../../support/simulate.js';

const PRIMER = 24;
const ADAPTER = 'AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC'.repeat(10);
const reference = randomBases(seededRandom(3), 4000);
/** Twelve amplicons of 400 bases. Their inserts overlap by 42 bases, or for the last, by 12. */
const AMPLICONS = Array.from({ length: 12 }, (_, i) => 50 + 310 * i + (i === 11 ? 30 : 0)).map(
  (start) => [start, start + 400],
);
const BED = AMPLICONS.map(
  ([start, end], i) =>
    `virus\t${start}\t${start + PRIMER}\ta${i}_LEFT\nvirus\t${end - PRIMER}\t${end}\ta${i}_RIGHT\n`,
).join('');
/** Under a left primer, under a right one, and under none. */
const SNPS = [AMPLICONS[2][0] + 10, AMPLICONS[5][1] - 20, AMPLICONS[8][0] + 120];
const mutant = substitute(reference, ...SNPS);

/** A PCR product has the primers' bases, whatever the sample has there. */
function product([start, end], sample = mutant) {
  const insert = sample.slice(start + PRIMER, end - PRIMER);
  return reference.slice(start, start + PRIMER) + insert + reference.slice(end - PRIMER, end);
}

const copies = (molecule, count = 60) => Array(count).fill(molecule);
const products = (change = (molecule) => copies(molecule)) =>
  AMPLICONS.flatMap((amplicon, i) => change(product(amplicon), i));

function pairsOf(molecules, length) {
  return molecules.map((molecule, i) => {
    const strands = [molecule, reverseComplement(molecule)];
    return (i % 2 ? strands : strands.reverse()).map((bases) => (bases + ADAPTER).slice(0, length));
  });
}

describe('amplicons', () => {
  const folder = useFolder();
  let index, primers;

  before(async () => {
    index = await indexOf(folder, { virus: reference });
    primers = folder.write(BED, 'scheme.bed');
  });

  const column = async (sample, select) =>
    (await sample.rows(select)).map((row) => Object.values(row)[0]);
  const passing = (sample) => column(sample, "SELECT pos - 1 FROM variants WHERE filter = 'PASS'");
  const codes = (sample) => column(sample, 'SELECT code FROM warnings');
  const consensus = async (sample) =>
    (await column(sample, 'SELECT base FROM consensus ORDER BY pos')).join('');

  async function assertMutant(sample, mostUnknown) {
    assert.deepEqual(await passing(sample), SNPS);
    const bases = await consensus(sample);
    assert.ok([...bases].every((base, i) => base === 'N' || base === mutant[i]));
    const unknown = bases.slice(100, 3800).replace(/[^N]/g, '').length;
    assert.ok(unknown <= mostUnknown, `${unknown} bases are N`);
  }

  for (const hasBed of [true, false]) {
    describe(hasBed ? 'with a scheme' : 'without a scheme', () => {
      const options = (more) => ({ primers: hasBed ? primers : undefined, ...more });
      const run = (molecules, length = 250, more = {}) =>
        queryPairs(folder, index, pairsOf(molecules, length), options(more));

      for (const length of [220, 300, 450]) {
        it(`calls SNPs under primers from pairs of ${length} bases`, async () => {
          const sample = await run(products(), length);
          await assertMutant(sample, 0);
          assert.deepEqual(await codes(sample), hasBed ? [] : ['amplicons_detected']);
        });
      }

      it('silences the far primer of single reads and of merged pairs', async () => {
        const throughAdapter = products().map((molecule) => molecule + ADAPTER.slice(0, 40));
        const merged = products((molecule, i) => copies(molecule.slice(i === 0 ? 0 : 5)));
        for (const reads of [throughAdapter, merged])
          await assertMutant(await queryReads(folder, index, reads, options()), hasBed ? 0 : 5);
      });

      it('does not take the clips at a junction for a primer', async () => {
        const joined = (bases) => bases.slice(0, 200) + bases.slice(300);
        const molecules = products((bases, i) => copies(i === 3 ? joined(bases) : bases));
        const reads = pairsOf(molecules, 250).flat();
        const bases = await consensus(await queryReads(folder, index, reads, options()));
        const [from, to] = [170, 190].map((offset) => AMPLICONS[3][0] + offset);
        assert.equal(bases.slice(from, to), reference.slice(from, to));
      });

      it('calls them from fragmented amplicons', async () => {
        const random = seededRandom(5);
        const pieces = products((molecule) => copies(molecule, 100)).flatMap((molecule) => {
          const cut = between(random, 60, 340);
          return [molecule.slice(0, cut), molecule.slice(cut)];
        });
        await assertMutant(await run(pieces, 100), 0);
      });

      it('loses no base of reads whose primers were cut off', async () => {
        await assertMutant(await run(products().map((bases) => bases.slice(PRIMER, -PRIMER))), 0);
      });

      it('leaves a dropout N, despite strays and a chimera across it', async () => {
        const stray = substitute(product(AMPLICONS[10]), 200);
        const chimera = product(AMPLICONS[9]).slice(0, 150) + product(AMPLICONS[11]).slice(-140);
        const molecules = products((molecule, i) => (i >= 9 ? [] : copies(molecule, 400)));
        const sample = await run([...molecules, ...copies(stray, 8), ...copies(chimera)]);
        assert.deepEqual(await passing(sample), SNPS);
        assert.match((await consensus(sample)).slice(3050, 3650), /^N{600}$/);
        assert.deepEqual(await sample.rows('SELECT * FROM breakpoints'), []);
        const asked = await run([...molecules, ...copies(stray, 8)], 250, { minDepth: 2 });
        assert.deepEqual(await passing(asked), [...SNPS, AMPLICONS[10][0] + 200]);
      });

      it('takes no call from dimers and mis-primed products', async () => {
        const [start, end] = AMPLICONS[10];
        const [left, right] = [
          product(AMPLICONS[10]).slice(0, PRIMER),
          reference.slice(end - PRIMER, end),
        ];
        const artefacts = [
          left + right,
          left + reference.slice(start + 60, end),
          reference.slice(start, end - 50) + right,
          substitute(reference.slice(start + 150, end), 7, 12),
        ];
        for (const artefact of artefacts) {
          const sample = await run(
            products((molecule, i) => copies(i === 10 ? artefact : molecule)),
          );
          assert.deepEqual(await passing(sample), SNPS);
        }
      });

      for (const [offset, size] of [
        [120, 10],
        [130, 150],
        [95, 100],
        [100, 200],
      ]) {
        it(`calls a deletion of ${size} bases, ${offset} bases into an amplicon`, async () => {
          const cut = (bases, at) => bases.slice(0, at) + bases.slice(at + size);
          const molecules = products((bases, i) => copies(i === 3 ? cut(bases, offset) : bases));
          for (const length of [150, 250]) {
            const bases = (await consensus(await run(molecules, length))).replaceAll('-', '');
            const truth = cut(mutant, AMPLICONS[3][0] + offset);
            assert.equal(bases.length, truth.length, `reads of ${length}`);
            assert.ok([...bases].every((base, i) => base === 'N' || base === truth[i]));
          }
        });
      }
    });
  }

  it("gives each amplicon's depth, and names the dropouts", async () => {
    const depths = AMPLICONS.map((_, i) => (i === 4 ? 2 : 50 + i));
    const pairs = pairsOf(
      products((molecule, i) => copies(molecule, depths[i])),
      250,
    );
    const sample = await queryPairs(folder, index, pairs, { primers });
    assert.deepEqual(
      await sample.rows('SELECT amplicon, pos, end_pos, depth FROM amplicons ORDER BY pos'),
      AMPLICONS.map(([start, end], i) => ({
        amplicon: `a${i}`,
        pos: start + 1,
        end_pos: end,
        depth: depths[i],
      })),
    );
    assert.match(sample.warnings.join(), /1 of 12 amplicons .* a4$/);
  });

  it('follows the reads, and warns, if the scheme is the wrong one', async () => {
    const shifted = BED.replace(/\t(\d+)/g, (_, pos) => `\t${Number(pos) + 100}`);
    const options = { primers: folder.write(shifted) };
    const sample = await queryPairs(folder, index, pairsOf(products(), 250), options);
    await assertMutant(sample, 0);
    assert.deepEqual(await codes(sample), ['wrong_primers']);
  });

  it('lets primers vote if told that there are none', async () => {
    const sample = await queryPairs(folder, index, pairsOf(products(), 250), { primers: false });
    assert.deepEqual(await passing(sample), SNPS.slice(2));
  });

  it('does not reuse calls once the scheme has changed', async () => {
    const options = { primers: folder.write(BED), workDir: folder.fresh() };
    const files = pairsOf(products(), 250);
    const first = await queryPairs(folder, index, files, options);
    writeFileSync(options.primers, BED.replace('\t50\t74\t', '\t50\t90\t'));
    const second = await queryPairs(folder, index, files, options);
    const firstCalled = async (sample) => (await consensus(sample)).search(/[^N]/);
    assert.deepEqual([await firstCalled(first), await firstCalled(second)], [74, 90]);
  });

  describe('are not seen in shotgun data', () => {
    const random = seededRandom(9);
    const shotgun = (depth, bases = reference) => shotgunPairs(random, bases, { depth });
    const duplicated = (pairs, share) =>
      pairs.flatMap((pair) => copies(pair, Math.ceil(Math.log(random()) / Math.log(share))));
    const kinds = {
      'that is very deep, and piles at the ends': () => shotgun(1500),
      'with 67% duplicates': () => duplicated(shotgun(15), 0.67),
      'with 90% duplicates': () => duplicated(shotgun(6), 0.9),
      'of one captured stretch': () => shotgun(1000, reference.slice(1000, 2500)),
    };
    for (const [kind, simulate] of Object.entries(kinds)) {
      it(kind, async () => {
        const pairs = simulate();
        for (const sample of [
          await queryPairs(folder, index, pairs),
          await queryReads(folder, index, pairs.flat()),
        ])
          assert.ok(!(await codes(sample)).includes('amplicons_detected'));
      });
    }
  });
});
