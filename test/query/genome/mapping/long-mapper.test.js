import assert from 'node:assert/strict';
import { longMapperOf } from '../../../support/long-mapper.js';
import { addErrors, simulateLongReads } from '../../../support/long-reads.js';
import {
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
} from '../../../support/simulate.js';

const random = seededRandom(1);
const bases = (length) => randomBases(random, length);
const [element, twin] = [bases(1500), bases(2000)];
/** Two copies of `element`, at 20,000 and 26,500; and of `twin` at 33,000 and 37,000, which differ twice. */
const chromosome = [
  ...[bases(20_000), element, bases(5000), element, bases(5000)],
  ...[twin, bases(2000), substitute(twin, 700, 1300), bases(3000)],
].join('');
const [plasmid, ring, scrap] = [bases(3082), bases(350), bases(120)];
const gapped = bases(2000) + 'N'.repeat(10) + bases(2000) + 'N'.repeat(500) + bases(2000);
const simple = bases(1500) + 'A'.repeat(1000) + bases(1500) + 'CAG'.repeat(1000) + bases(1500);
const CONTIGS = [chromosome, { circle: plasmid }, { circle: ring }, scrap, 'ACGT', gapped, simple];

const at = (start, end) => chromosome.slice(start, end);
const placeOf = ({ contig, strand, start, end }) => [contig, strand, start, end];
const alignedIn = (parts) => parts.reduce((sum, { from, to }) => sum + to - from, 0);

function assertNear(parts, expected, slack) {
  const message = JSON.stringify(parts.map(placeOf));
  assert.equal(parts.length, expected.length, message);
  parts.map(placeOf).forEach((place, i) => {
    assert.deepEqual(place.slice(0, 2), expected[i].slice(0, 2), message);
    for (const end of [2, 3]) assert.ok(Math.abs(place[end] - expected[i][end]) <= slack, message);
  });
}

describe('mapping long reads', () => {
  let mapper;

  before(() => (mapper = longMapperOf(CONTIGS)));

  /** Both strands of an exact read must give the same places, which chance matches may move a little. */
  function assertPlaces(read, expected, slack = 12) {
    const forward = mapper.partsOf(read);
    assertNear(forward, expected, slack);
    const mirrored = mapper
      .partsOf(reverseComplement(read))
      .map((part) => ({ ...part, strand: 1 - part.strand }));
    assert.deepEqual(mirrored.reverse().map(placeOf), forward.map(placeOf));
    return forward;
  }

  function assertFinds(mapper, errors, isNoisy, share) {
    const recipe = { depth: 3, meanLength: 3000, errors };
    const reads = [...simulateLongReads(at(0, 20_000), recipe, seededRandom(2))];
    const texts = reads.map((read) => read.bases);
    assert.equal(mapper.isNoisy(texts), isNoisy);
    const { parts } = mapper.map(texts, isNoisy);
    reads.forEach(({ start, span, isReverse }, i) => {
      for (const part of parts[i]) {
        assert.deepEqual([part.contig, part.strand, part.mapq], [0, Number(isReverse), 60]);
        assert.ok(part.start > start - 20 && part.end < start + span + 20);
      }
    });
    assert.ok(alignedIn(parts.flat()) >= share * texts.join('').length);
  }

  it('places accurate and noisy reads of both strands, and tells which they are', () => {
    assertFinds(mapper, [0.01, 0.02], false, 0.999);
    assertFinds(mapper, [0.1, 0.15], true, 0.99);
  });

  it('does so with the absolute embedding', () => {
    assertFinds(longMapperOf(CONTIGS, { embedding: 'absolute' }), [0.01, 0.02], false, 0.999);
  });

  it('aligns a poor read among accurate ones', () => {
    const read = addErrors(at(0, 10_000), 0.2, seededRandom(3)).bases;
    const parts = mapper.partsOf(read);
    assert.ok(alignedIn(parts) > 0.97 * read.length, `${alignedIn(parts)} in ${parts.length}`);
  });

  it('clips adapters, but not a change beside the end of a read', () => {
    assertPlaces(bases(70) + at(1000, 3000) + bases(40), [[0, 0, 1000, 3000]]);
    const [{ cigar }] = assertPlaces(substitute(at(1000, 3000), 1, 1999), [[0, 0, 1000, 3000]], 0);
    assert.equal(cigar, '1=1X1997=1X');
  });

  it('leaves empty, very short, unknown and foreign reads unmapped', () => {
    const reads = ['', 'A', at(100, 125), 'N'.repeat(3000), bases(20_000), '', at(100, 160)];
    for (const isNoisy of [false, true]) {
      const counts = mapper.map(reads, isNoisy).parts.map(({ length }) => length);
      assert.deepEqual(counts, [0, 0, 0, 0, 0, 0, 1]);
    }
  });

  describe('at a large change', () => {
    const inverted = (start, end) => reverseComplement(at(start, end));
    // Each part is a contig, a strand, a start and an end.
    // prettier-ignore
    const CHANGES = {
      'a deletion of 65 bases': [at(0, 2000) + at(2065, 4000), [0, 0, 0, 2000], [0, 0, 2065, 4000]],
      'a long deletion': [at(0, 2000) + at(9000, 11_000), [0, 0, 0, 2000], [0, 0, 9000, 11_000]],
      'an insertion of 65 bases': [at(0, 2000) + bases(65) + at(2000, 4000), [0, 0, 0, 2000], [0, 0, 2000, 4000]],
      'a long insertion': [at(0, 2000) + bases(3000) + at(2000, 4000), [0, 0, 0, 2000], [0, 0, 2000, 4000]],
      'a replacement': [at(0, 2000) + bases(400) + at(2400, 4000), [0, 0, 0, 2000], [0, 0, 2400, 4000]],
      'a short inversion': [at(0, 2000) + inverted(2000, 2150) + at(2150, 4000), [0, 0, 0, 2000], [0, 1, 2000, 2150], [0, 0, 2150, 4000]],
      'a long inversion': [at(0, 2000) + inverted(2000, 7000) + at(7000, 9000), [0, 0, 0, 2000], [0, 1, 2000, 7000], [0, 0, 7000, 9000]],
      'a short duplication': [at(0, 2300) + at(2000, 4000), [0, 0, 0, 2300], [0, 0, 2000, 4000]],
      'a long duplication': [at(0, 5000) + at(2000, 7000), [0, 0, 0, 5000], [0, 0, 2000, 7000]],
      'a fold-back': [at(0, 3000) + inverted(500, 2900), [0, 0, 0, 3000], [0, 1, 500, 2900]],
      'a chimera': [at(0, 2000) + plasmid.slice(500, 2000), [0, 0, 0, 2000], [1, 0, 500, 2000]],
    };

    for (const [name, [read, ...places]] of Object.entries(CHANGES)) {
      it(`splits a read at ${name}`, () => {
        for (const { mapq } of assertPlaces(read, places)) assert.equal(mapq, 60);
        assertNear(mapper.partsOf(addErrors(read, 0.02, seededRandom(4)).bases), places, 25);
      });
    }

    it('puts the border of any junction at one place on either strand', () => {
      for (let end = 1000; end < 1400; end += 7) {
        const left = [0, 0, end - 300, end];
        assertPlaces(at(end - 300, end) + at(end + 5000, end + 5300), [
          left,
          [0, 0, end + 5000, end + 5300],
        ]);
        assertPlaces(at(end - 300, end) + inverted(end + 5000, end + 5300), [
          left,
          [0, 1, end + 5000, end + 5300],
        ]);
      }
    });

    it('keeps gaps of 64 bases in one part', () => {
      const read = at(0, 2000) + at(2064, 4000) + bases(64) + at(4000, 6000);
      assert.match(assertPlaces(read, [[0, 0, 0, 6000]])[0].cigar, /^\d+=64D\d+=64I\d+=$/);
    });

    it('gives a repeat at a junction to the same side on either strand', () => {
      const parts = assertPlaces(at(18_000, 21_500) + at(28_000, 30_000), [
        [0, 0, 18_000, 20_000],
        [0, 0, 26_500, 30_000],
      ]);
      assert.equal(alignedIn(parts), 5500);
    });

    it('is sure of the flanks of a new copy of a repeat, but not of its source', () => {
      const parts = mapper.partsOf(at(0, 2000) + element + at(1991, 4000));
      assert.deepEqual(
        parts.map(({ mapq }) => mapq),
        [60, 0, 60],
      );
    });
  });

  describe('in repeats', () => {
    it('spreads ties evenly, with a mapping quality of 0', () => {
      const parts = mapper.map(Array(60).fill(element.slice(100, 1400))).parts.flat();
      assert.deepEqual(
        parts.map(({ mapq }) => mapq),
        Array(60).fill(0),
      );
      const [first, second] = [20_100, 26_600].map(
        (copy) => parts.filter(({ start }) => start === copy).length,
      );
      assert.ok(first + second === 60 && Math.min(first, second) >= 18);
    });

    it('is as sure as the differences between the copies allow', () => {
      const [one, two] = [1000, 1900].map(
        (end) => assertPlaces(twin.slice(100, end), [[0, 0, 33_100, 33_000 + end]])[0].mapq,
      );
      assert.ok(one > 0 && one <= 20 && two > one && two < 60);
      assert.equal(assertPlaces(at(26_400, 27_900), [[0, 0, 26_400, 27_900]])[0].mapq, 60);
    });

    it('is not sure of a rare copy that a read resembles only by an error', () => {
      const unit = bases(600);
      const copies = Array.from({ length: 100 }, (_, i) =>
        i === 50 ? substitute(unit, 300) : unit,
      );
      const many = longMapperOf([copies.map((copy) => copy + bases(100)).join('')]);
      for (const { mapq } of many.partsOf(copies[50])) assert.ok(mapq <= 20, `${mapq}`);
    });

    it('crosses a homopolymer and a microsatellite', () => {
      assertPlaces(simple.slice(500, 8000), [[6, 0, 500, 8000]]);
      const parts = mapper.partsOf(addErrors(simple.slice(2600), 0.02, seededRandom(5)).bases);
      assertNear(parts, [[6, 0, 2600, 8500]], 12);
    });

    it('is sure of no read that is all repeat', () => {
      const reads = ['A'.repeat(800), 'T'.repeat(30_000), 'CAG'.repeat(300), 'CTG'.repeat(10_000)];
      const noisy = reads.map((read) => addErrors(read, 0.03, seededRandom(6)).bases);
      for (const isNoisy of [false, true])
        for (const { mapq } of mapper.map([...reads, ...noisy], isNoisy).parts.flat())
          assert.ok(mapq < 20);
    });
  });

  describe('at the edges of contigs', () => {
    it('stops at the ends of a linear one, however small', () => {
      assertPlaces(bases(500) + at(0, 1000), [[0, 0, 0, 1000]], 0);
      assertPlaces(at(41_000) + bases(500), [[0, 0, 41_000, 42_000]], 0);
      assertPlaces(bases(3000) + scrap + bases(3000), [[3, 0, 0, 120]], 0);
      assertPlaces(
        at(41_000) + at(0, 1000),
        [
          [0, 0, 41_000, 42_000],
          [0, 0, 0, 1000],
        ],
        0,
      );
    });

    it('crosses a short run of N, and splits at a long one', () => {
      const places = [
        [5, 0, 0, 4010],
        [5, 0, 4510, 6510],
      ];
      assertPlaces(
        gapped.replace(/N+/g, (run) => bases(run.length)),
        places,
        0,
      );
      assertPlaces(gapped, places, 0);
    });

    it("crosses a circle's origin in one part", () => {
      for (const start of [1500, 3000, 3075])
        assertPlaces(
          plasmid.repeat(2).slice(start, start + 2000),
          [[1, 0, start, start + 2000]],
          0,
        );
    });

    it('follows a concatemer through all its turns', () => {
      for (const [contig, circle] of [
        [1, plasmid],
        [2, ring],
      ]) {
        const read = circle.repeat(7).slice(100, -100);
        const places = [[contig, 0, 100, 7 * circle.length - 100]];
        assert.equal(assertPlaces(read, places, 0)[0].mapq, 60);
        assertNear(mapper.partsOf(addErrors(read, 0.1, seededRandom(7)).bases, true), places, 25);
      }
    });
  });

  it('maps a read of two megabases in one part', () => {
    const circle = bases(50_000);
    const read = addErrors(circle.repeat(40), 0.02, seededRandom(8)).bases;
    assertNear(longMapperOf([{ circle }]).partsOf(read), [[0, 0, 0, 2_000_000]], 25);
  });
});
