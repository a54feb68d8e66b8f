import assert from 'node:assert/strict';
import { mapperOf } from '../../../support/mapper.js';
import {
  between,
  matesOf,
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
} from '../../../support/simulate.js';

const LENGTH = 100;
const MODEL = { mean: 350, deviation: 40, longest: 600 };

const range = (from, to, step = 1) =>
  Array.from({ length: Math.ceil((to - from) / step) }, (_, i) => from + i * step);
const locusOf = ({ contig, start, reverse }) => `${contig}:${start}${reverse ? '-' : '+'}`;

/** Every locus where a read lies without a gap and with at most ten mismatches. */
function allLoci(contigs, read) {
  const loci = [];
  for (const reverse of [false, true]) {
    const bases = reverse ? reverseComplement(read) : read;
    for (const [contig, sequence] of contigs.entries()) {
      for (let start = 0; start + LENGTH <= sequence.length; start++) {
        let wrong = 0;
        for (let i = 0; i < LENGTH && wrong <= 10; i++)
          if (bases.charCodeAt(i) !== sequence.charCodeAt(start + i)) wrong++;
        if (wrong <= 10) loci.push({ contig, start, reverse, score: LENGTH - 5 * wrong });
      }
    }
  }
  return loci;
}

function scorePair(a, b) {
  const [forward, backward] = a.reverse ? [b, a] : [a, b];
  const size = backward.start + LENGTH - forward.start;
  const proper =
    a.contig === b.contig && a.reverse !== b.reverse && size > 0 && size <= MODEL.longest;
  const z = (size - MODEL.mean) / MODEL.deviation;
  const cost = proper ? Math.min(8, Math.floor(0.4 * z * z)) : 17;
  return { loci: [a, b].map(locusOf), proper, score: a.score + b.score - cost };
}

function bestPairs(contigs, pair) {
  const [firsts, seconds] = pair.map((read) => allLoci(contigs, read));
  const scored = firsts.flatMap((a) => seconds.map((b) => scorePair(a, b)));
  const best = Math.max(...scored.map(({ score }) => score));
  return scored.filter(({ score }) => score === best);
}

function assertMateFields(records) {
  for (const [i, own] of records.entries()) {
    const { contig, start, span, mapq, fivePrime, reverse, proper } = records[1 - i];
    assert.deepEqual(own.mate, { contig, start, span, mapq, fivePrime });
    assert.deepEqual(
      [own.paired, own.first, own.second, own.mateReverse, own.mateUnmapped, own.proper],
      [true, i === 0, i === 1, reverse, false, proper],
    );
  }
}

describe('pairing', () => {
  const random = seededRandom(41);
  const unique = (length) => randomBases(random, length);
  const [repeat, tandem, plain, foreign] = [600, 130, 3000, LENGTH].map(unique);
  const diverged = substitute(repeat, 90, 300, 510);
  const contigs = [
    plain,
    [unique(500), repeat, unique(700), repeat, unique(500), tandem, tandem, unique(400)].join(''),
    [unique(400), reverseComplement(repeat), unique(700), diverged, unique(400)].join(''),
  ];
  const forward = (start, contig = 0) => contigs[contig].slice(start, start + LENGTH);
  const backward = (start, contig = 0) => reverseComplement(forward(start, contig));
  let mapper;
  const mapPair = (pair, model = MODEL) => mapper.mapPairs([pair], model)[0];

  before(() => {
    mapper = mapperOf(contigs);
  });

  it('chooses a pair that is best among all loci of both mates, with mapq 0 just for ties', () => {
    const random = seededRandom(42);
    const fragment = () => {
      const sequence = contigs[between(random, 0, 2)];
      const size = random() < 0.8 ? between(random, 250, 450) : between(random, LENGTH, 900);
      const start = between(random, 0, sequence.length - size);
      return matesOf(sequence, start, start + size, LENGTH);
    };
    const misread = (read) =>
      substitute(read, ...range(0, between(random, 0, 2)).map(() => between(random, 15, 84)));
    const pairs = range(0, 250).map(() => {
      const pair =
        random() < 0.15 ? [fragment()[0], fragment()[between(random, 0, 1)]] : fragment();
      return (random() < 0.5 ? pair : pair.reverse()).map(misread);
    });
    const kinds = new Set();
    for (const [i, records] of mapper.mapPairs(pairs, MODEL).entries()) {
      const best = bestPairs(contigs, pairs[i]);
      const chosen = best.find(({ loci }) => loci.join() === records.map(locusOf).join());
      assert.ok(chosen, `pair ${i} is at ${records.map(locusOf)}, not ${JSON.stringify(best)}`);
      assertMateFields(records);
      for (const [mate, { proper, mapq }] of records.entries()) {
        const tied = best.some(({ loci }) => loci[mate] !== chosen.loci[mate]);
        assert.deepEqual([proper, mapq === 0], [chosen.proper, tied], `pair ${i}, mate ${mate}`);
        kinds.add(`${proper} ${tied}`);
      }
    }
    assert.equal(kinds.size, 4, 'proper and improper pairs each come with ties and without');
  });

  for (const [name, pair, proper] of [
    ['face each other', [forward(1000), backward(1250)], true],
    ['face each other, the reverse one first', [backward(1250), forward(1000)], true],
    ['span the longest insert', [forward(1000), backward(1500)], true],
    ['span one base more', [forward(1000), backward(1501)], false],
    ['face away', [backward(1000), forward(1250)], false],
    ['are both forward', [forward(1000), forward(1250)], false],
    ['are both reverse', [backward(1250), backward(1000)], false],
    ['lie on the near ends of two contigs', [forward(2900), backward(0, 1)], false],
  ]) {
    it(`takes mates that ${name} for ${proper ? 'a' : 'no'} proper pair`, () => {
      const records = mapPair(pair);
      assert.deepEqual([records[0].proper, records[0].mapq, records[1].mapq], [proper, 60, 60]);
      assertMateFields(records);
    });
  }

  it("tells each mate of the other's gap and clip", () => {
    const clipped = substitute(forward(1000), ...range(0, 12));
    const gapped = reverseComplement(plain.slice(1250, 1300) + plain.slice(1304, 1354));
    const records = mapPair([clipped, gapped]);
    assert.deepEqual(
      records.map(({ mate }) => [mate.start, mate.span, mate.fivePrime]),
      [
        [1250, 104, 1353],
        [1012, 88, 1000],
      ],
    );
  });

  it('files an unmapped read with its mate', () => {
    const [mapped, lost] = mapPair([forward(1000), foreign]);
    assert.deepEqual([mapped.unmapped, mapped.mateUnmapped, mapped.proper], [false, true, false]);
    assert.deepEqual([lost.unmapped, lost.mateUnmapped, lost.proper], [true, false, false]);
    assert.deepEqual([lost.contig, lost.start, lost.voteTo], [0, 1000, 0]);
  });

  describe('in a repeat', () => {
    it('gives a read the copy beside its mate', () => {
      assert.equal(forward(550, 1), forward(1850, 1));
      for (const start of [550, 1850]) {
        const [, read] = mapPair([forward(start - 250, 1), backward(start, 1)]);
        assert.deepEqual([locusOf(read), read.proper, read.mapq], [`1:${start}-`, true, 60]);
      }
    });

    it('gives a read the copy at the likelier distance', () => {
      assert.equal(forward(2910, 1), forward(3040, 1));
      const pair = [forward(2660, 1), backward(2910, 1)];
      const startAt = (mean) => mapPair(pair, { ...MODEL, mean })[1].start;
      assert.deepEqual([startAt(350), startAt(480)], [2910, 3040]);
    });

    it('spreads tied pairs over the copies, and keeps the mates together', () => {
      const mapped = mapper.mapPairs(Array(60).fill(matesOf(repeat, 50, 400, LENGTH)), MODEL);
      assert.deepEqual(
        new Set(mapped.map((records) => records.map(locusOf).join())),
        new Set(['1:550+,1:800-', '1:1850+,1:2100-', '2:850-,2:600+']),
      );
      assert.ok(mapped.flat().every(({ proper, mapq }) => proper && mapq === 0));
    });
  });

  describe('mate rescue', () => {
    /** With an error in every eight bases, a read has no seed. */
    const spoil = (read) => substitute(read, ...range(6, LENGTH - 4, 8));

    for (const [side, mate, read, locus] of [
      ['after a forward', forward(1000), backward(1250), '0:1250-'],
      ['before a reverse', backward(1250), forward(1000), '0:1000+'],
      ['at the longest insert from a forward', forward(1000), backward(1500), '0:1500-'],
      ['at the longest insert from a reverse', backward(1500), forward(1000), '0:1000+'],
    ]) {
      it(`finds a read without seeds ${side} mate`, () => {
        assert.ok(mapPair([foreign, spoil(read)])[1].unmapped);
        for (const found of [mapPair([mate, spoil(read)])[1], mapPair([spoil(read), mate])[0]])
          assert.deepEqual([locusOf(found), found.cigar, found.proper], [locus, '100M', true]);
      });
    }

    it('looks neither too far nor on the wrong strand', () => {
      for (const read of [backward(1700), forward(1250), backward(700)])
        assert.ok(mapPair([forward(1000), spoil(read)])[1].unmapped);
    });
  });

  describe('where mates overlap', () => {
    const voted = ({ start, voteFrom, voteTo }) => range(start + voteFrom, start + voteTo);

    it('gives each position of the fragment one vote', () => {
      for (const size of range(LENGTH, 2 * LENGTH + 1)) {
        const pair = matesOf(plain, 1000, 1000 + size, LENGTH);
        const positions = mapPair(size % 2 ? pair : pair.reverse()).flatMap(voted);
        assert.deepEqual(
          positions.sort((a, b) => a - b),
          range(1000, 1000 + size),
        );
      }
    });

    it('passes the vote in the middle, or else where it spares the poor bases', () => {
      const [left, right] = matesOf(plain, 1000, 1140, LENGTH);
      const poorTail = (bases) => ({
        bases,
        baseQualities: range(0, LENGTH).map((i) => (i < 55 ? 35 : 3)),
      });
      for (const [pair, boundary] of [
        [[left, right], 1070],
        [[poorTail(left), right], 1055],
        [[left, poorTail(right)], 1085],
      ])
        assert.deepEqual(mapPair(pair).map(voted), [range(1000, boundary), range(boundary, 1140)]);
    });
  });

  describe('the insert model', () => {
    const pairsOf = (sizes) => sizes.map((size, i) => matesOf(plain, i, i + size, LENGTH));

    it('finds the mean and deviation of a normal curve, despite chimeras', () => {
      const random = seededRandom(43);
      // The sum of twelve uniform numbers has a mean of 6 and a deviation of 1.
      const normal = () => range(0, 12).reduce((sum) => sum + random(), -6);
      const sizes = range(0, 380).map(() => Math.round(420 + 50 * normal()));
      const model = mapper.learnInserts(pairsOf([...Array(10).fill(2500), ...sizes]));
      assert.ok(Math.abs(model.mean - 420) < 10, `mean ${model.mean}`);
      assert.ok(Math.abs(model.deviation - 50) < 8, `deviation ${model.deviation}`);
      assert.ok(model.longest > Math.max(...sizes) && model.longest < 750, `${model.longest}`);
    });

    it('leaves some room when all fragments have one size', () => {
      const model = mapper.learnInserts(pairsOf(Array(20).fill(300)));
      assert.deepEqual(model, { mean: 300, deviation: 10, longest: 345 });
    });

    it('stays vague without twenty confident pairs that face each other', () => {
      const model = mapper.learnInserts([
        ...pairsOf(Array(19).fill(300)),
        ...Array(30).fill(matesOf(repeat, 50, 400, LENGTH)),
        ...Array(30).fill([backward(1000), forward(1250)]),
      ]);
      assert.deepEqual(model, { mean: 400, deviation: 300, longest: 1500 });
    });
  });
});
