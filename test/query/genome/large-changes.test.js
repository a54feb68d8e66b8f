import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { exportResults, verify } from '../../../dist/api.js';
import {
  applyVcf,
  assertSameApartFromN,
  fastaContigs,
  vcfRecords,
} from '../../support/apply-vcf.js';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryPairs, queryReads } from '../../support/samples.js';
import {
  randomBases,
  reverseComplement,
  seededRandom,
  shotgunPairs,
  substitute,
  tile,
} from '../../support/simulate.js';

describe('large changes in the VCF and the FASTA', () => {
  const folder = useFolder();
  const random = seededRandom(14);
  const ELEMENT = `G${randomBases(random, 798)}G`;
  /** Its ends differ from the element's, and those of a unique stretch from another's. */
  const unique = (length, edge) => edge + randomBases(random, length - 2) + edge;
  // The copies are at [3000, 3800) and [6800, 7600), and differ at their 401st base.
  const chr = [
    unique(3000, 'A'),
    ELEMENT,
    unique(3000, 'C'),
    substitute(ELEMENT, 400),
    unique(4400, 'T'),
  ].join('');
  const replace = (from, to, bases = '') => chr.slice(0, from) + bases + chr.slice(to);
  const pairsOf = (bases, depth = 40) => shotgunPairs(random, bases, { depth, errorRate: 0.003 });
  let index;
  before(async () => (index = await indexOf(folder, { chr })));

  async function exported(db, kind, sample) {
    const output = folder.fresh(`.${kind}`);
    await exportResults({ db, kind, sample, output });
    return readFileSync(output, 'utf8');
  }

  /** Checks that the VCF, applied to the reference, gives the FASTA, and that this is `truth`. */
  async function check(result, truth, reference = chr) {
    const [vcf, fasta] = [await exported(result.db, 'vcf'), await exported(result.db, 'fasta')];
    const consensus = fastaContigs(fasta);
    assertSameApartFromN(consensus, applyVcf({ chr: reference }, vcf));
    assertSameApartFromN(consensus, { chr: truth });
    assert.deepEqual((await verify(result.db)).problems, []);
    const records = vcfRecords(vcf);
    const ends = await result.rows('SELECT kind FROM breakpoints');
    return {
      ...result,
      records,
      large: records.filter(({ info }) => info.SVTYPE),
      kinds: ends.map(({ kind }) => kind),
    };
  }

  const READS = {
    pairs: (truth) => queryPairs(folder, index, pairsOf(truth)),
    'short single reads': (truth) => queryReads(folder, index, tile(truth, 36, 1)),
  };
  for (const [name, query] of Object.entries(READS)) {
    const run = async (truth) => check(await query(truth), truth);

    describe(`from ${name}`, () => {
      for (const [strand, duplicated] of [
        ['+', 9],
        ['-', 4],
        ['+', 0],
        ['-', -5],
      ]) {
        it(`has a new copy on strand ${strand}, with ${duplicated} bases duplicated`, async () => {
          const copy = strand === '+' ? ELEMENT : reverseComplement(ELEMENT);
          const { large, kinds, rows } = await run(replace(9500 + duplicated, 9500, copy));
          assert.deepEqual(kinds, ['insertion']);
          assert.equal(large.length, 1);
          const [{ info, alt, filter }] = large;
          assert.deepEqual(
            [filter, info.SVTYPE, info.SVLEN, info.STRAND, info.TSDLEN],
            ['PASS', 'INS', String(800 + duplicated), strand, String(duplicated)],
          );
          assert.match(info.SOURCE, /^chr:(3001-3800|6801-7600)$/);
          assert.equal(alt.split('N').length - 1, 1, 'the base at which the copies differ');
          const columns = 'source_end - source_pos + 1, source_strand, duplicated, sv_length';
          const stored = await rows(`SELECT ${columns} FROM variants WHERE sv_type = 'insertion'`);
          assert.deepEqual(stored.map(Object.values), [
            [800, strand, duplicated, 800 + duplicated],
          ]);
        });
      }

      for (const [what, from, to] of [
        ['between two copies', 3200, 7000],
        ['between two copies, past their difference', 3600, 7400],
        ['from the end of a copy', 3800, 5500],
        ['up to the start of a copy', 5000, 6800],
        ['from a copy, across the other', 3800, 9000],
      ]) {
        it(`has a deletion ${what}`, async () => {
          const { large, kinds } = await run(replace(from, to));
          assert.deepEqual(kinds, ['deletion', 'deletion']);
          assert.deepEqual(
            large.map(({ alt, filter, info }) => [alt, filter, Number(info.SVLEN)]),
            [['<DEL>', 'PASS', from - to]],
          );
        });
      }

      it('has a deletion beside a new copy as one event', async () => {
        const { large, kinds } = await run(replace(9000, 10_500, ELEMENT));
        assert.deepEqual(kinds, ['deletion', 'deletion']);
        assert.deepEqual(
          large.map(({ info }) => [info.SVLEN, info.EVENT]),
          [
            ['-1500', 'chr:9001'],
            ['800', 'chr:9001'],
          ],
        );
      });
    });
  }

  const run = async (truth) => check(await READS.pairs(truth), truth);

  it('has an N where only the new copy differs', async () => {
    const { large } = await run(replace(9500, 9500, substitute(ELEMENT, 250)));
    assert.deepEqual([large[0].filter, large[0].alt[251]], ['PASS', 'N']);
  });

  it('has the loss of one copy, though another is new', async () => {
    const { large } = await run(chr.slice(0, 3000) + replace(9500, 9500, ELEMENT).slice(3800));
    assert.deepEqual(
      large.map(({ info }) => info.SVLEN),
      ['-800', '800'],
    );
  });

  it('has an insertion of unknown sequence as an <INS>, which changes no base', async () => {
    const { large } = await check(
      await READS.pairs(replace(9500, 9500, randomBases(random, 700))),
      chr,
    );
    assert.deepEqual(
      large.map(({ alt, filter }) => [alt, filter]),
      [['<INS>', 'Unresolved']],
    );
    assert.ok(Math.abs(large[0].pos - 9500) < 8);
  });

  it('spells out an insertion that reads span', async () => {
    const { large } = await run(replace(9500, 9500, randomBases(random, 58)));
    assert.ok(large.every(({ info }) => info.SVLEN === '58'));
  });

  it('calls no deletion where other DNA lies between the copies', async () => {
    const truth = replace(3800, 6800, randomBases(random, 2000));
    const { large, kinds } = await check(await READS.pairs(truth), chr);
    assert.deepEqual([large, kinds], [[], ['missing_coverage', 'missing_coverage']]);
  });

  it('keeps the bases in a deletion’s place, and a SNP at or beside its ends', async () => {
    const { large } = await run(replace(9000, 10_000, 'TCTCTGTAGGCA'));
    assert.deepEqual(
      large.map(({ info }) => info.SVTYPE),
      ['DEL', 'INS'],
    );
    for (const at of [8999, 8997, 8990, 10_000, 10_002]) {
      const mutant = substitute(chr, at);
      const { records } = await run(mutant.slice(0, 9000) + mutant.slice(10_000));
      assert.deepEqual(
        records.filter(({ info }) => info.SVTYPE === 'INS'),
        [],
      );
      assert.ok(records.length <= 2 && records.every(({ filter }) => filter === 'PASS'));
    }
  });

  for (const ploidy of [1, 2]) {
    it(`does not apply what half the reads have, at ploidy ${ploidy}`, async () => {
      const mutant = replace(9509, 9500, ELEMENT).replace(chr.slice(3800, 7600), '');
      const pairs = [...pairsOf(mutant, 25), ...pairsOf(chr, 25)];
      const { large } = await check(await queryPairs(folder, index, pairs, { ploidy }), chr);
      assert.deepEqual(
        large.map(({ info, filter }) => [info.SVTYPE, filter]),
        [['INS', 'Mixed']],
      );
    });
  }

  it('gives REF the reference’s own IUPAC codes', async () => {
    const truth = chr.slice(8000, 9000) + chr.slice(9003, 10_000) + chr.slice(11_000);
    const codes = { 500: 'R', 700: 'N', 1001: 'Y', 2500: 'K' };
    const reference = Array.from(chr.slice(8000), (base, i) => codes[i] ?? base).join('');
    const result = await queryPairs(
      folder,
      await indexOf(folder, { chr: reference }),
      pairsOf(truth),
    );
    const { records } = await check(result, truth, reference);
    assert.deepEqual(
      records.slice(0, 2).map(({ pos, ref }) => [pos, ref]),
      [
        [501, 'R'],
        [701, 'N'],
      ],
    );
  });

  for (const [what, from, to, inserted] of [
    ['across the origin', 3500, 1000, ''],
    ['across the origin, with bases in its place', 2999, 1000, 'TCTCTGTAGGCT'],
    ['from the first base', 4000, 1000, ''],
    ['up to the last base', 3000, 0, ''],
  ]) {
    it(`has a circle’s deletion ${what}`, async () => {
      const circle = `${chr.slice(8000, 10_999)}C${chr.slice(11_000, 11_999)}G`.replace(
        /^(.{999})./,
        '$1A',
      );
      const truth = substitute(circle, to + 40).slice(to, from) + inserted;
      const reads = tile(truth + truth.slice(0, 99), 100, 3);
      const circular = await indexOf(folder, { chr: circle }, { circular: ['chr'] });
      const { large, rows } = await check(await queryReads(folder, circular, reads), truth, circle);
      assert.equal(new Set(large.map(({ info }) => info.EVENT)).size, 1);
      const lengths = await rows(
        'SELECT kind, event_length FROM breakpoints ORDER BY event_length',
      );
      assert.deepEqual(
        lengths.map(({ kind }) => kind),
        ['deletion', 'deletion'],
      );
      assert.ok(Math.abs(lengths[1].event_length - (4000 - from + to)) <= inserted.length);
    });
  }

  it('carries them into a cohort’s VCF', async () => {
    const db = folder.fresh('.sqlite');
    const samples = {
      parent: chr,
      inserted: replace(9509, 9500, ELEMENT),
      deleted: replace(3200, 7000),
      unknown: replace(9500, 9500, randomBases(random, 700)),
    };
    for (const [sample, bases] of Object.entries(samples))
      await queryPairs(folder, index, pairsOf(bases), { db, sample });
    const records = vcfRecords(await exported(db, 'vcf', Object.keys(samples).join()));
    assert.deepEqual(
      records.map(({ info, calls }) => [info.SVLEN, calls.findIndex((call) => call[0] === '1')]),
      [
        ['-3800', 2],
        ['809', 1],
      ],
    );
    assert.deepEqual(
      records[1].calls.map((call) => call[0]),
      ['0', '1', '0', '.'],
    );
  });
});
