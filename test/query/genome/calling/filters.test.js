import assert from 'node:assert/strict';
import { callVariants, REVERSE, spellRead } from '../../../support/region.js';
import { randomBases, seededRandom } from '../../../support/simulate.js';

const SITE = 500;
const LENGTH = 60;

const random = seededRandom(71);
const reference = `${randomBases(random, SITE)}ACGT${randomBases(random, 496)}`;

/** Reads with a letter at `site`, which is their base number `offset`. By default strands alternate. */
function showing(
  letter,
  count,
  { site = SITE, offset = 30, cigar = `${LENGTH}M`, ...fields } = {},
) {
  return Array.from({ length: count }, (_, i) =>
    spellRead(reference, site - offset, cigar, {
      substitutions: { [site]: letter },
      flags: i % 2 ? REVERSE : 0,
      ...fields,
    }),
  );
}

const ref = (count, fields) => showing('A', count, fields);
const alt = (count, fields) => showing('C', count, fields);
const deleted = (count, fields) => ref(count, { cigar: '31M2D29M', ...fields });
const inserted = (count, fields) => ref(count, { cigar: '31M2I27M', extra: 'TG', ...fields });

function onlyVariant(reads, options) {
  const { variants, consensus } = callVariants(reference, reads, options);
  assert.equal(variants.length, 1);
  return { ...variants[0], consensus: consensus.get(SITE) };
}

/** The reads must give one variant, with these fields among its others. */
function assertCall(reads, options, expected) {
  const variant = onlyVariant(reads, options);
  assert.deepEqual(variant, { ...variant, ...expected });
}

/** The cases of ReadEnd, for a sample that has `others` beside the reads of the allele. */
function itFiltersReadEnds(others, options, genotype) {
  const assertFilter = (reads, filter) =>
    assertCall([...reads, ...others], options, { alt: 'C', genotype, filter });

  it('ReadEnd: an allele must be seen over five bases from either end of an alignment', () => {
    assertFilter(alt(8, { offset: 4 }), 'ReadEnd');
    assertFilter(alt(8, { offset: 5 }), 'PASS');
    assertFilter(alt(8, { offset: LENGTH - 6 }), 'PASS');
    assertFilter(alt(8, { offset: LENGTH - 5 }), 'ReadEnd');
  });

  it('ReadEnd: one such read is enough, if it votes', () => {
    const atEnds = [...alt(4, { offset: 0 }), ...alt(4, { offset: LENGTH - 1 })];
    assertFilter([...atEnds, ...alt(1)], 'PASS');
    assertFilter([...atEnds, ...alt(1, { baseQualities: 5 })], 'ReadEnd');
  });

  it('ReadEnd: clipped bases are no part of the alignment', () => {
    assertFilter(alt(8, { offset: 4, cigar: '10S50M', extra: 'T'.repeat(10) }), 'ReadEnd');
    assertFilter(alt(8, { offset: 45, cigar: '50M10S', extra: 'T'.repeat(10) }), 'ReadEnd');
  });
}

describe('the filters of a haploid call', () => {
  it('LowDepth: all votes together must reach minDepth', () => {
    const options = { minDepth: 5 };
    assertCall(alt(4), options, { filter: 'LowDepth', depth: 4, consensus: 'N' });
    assertCall(alt(5), options, { filter: 'PASS', position: SITE, genotype: '1', consensus: 'C' });
    assertCall([...alt(4), ...ref(1)], options, { filter: 'PASS', refReads: 1, altReads: 4 });
    assertCall([...alt(4), ...alt(1, { baseQualities: 5 })], options, { filter: 'LowDepth' });
  });

  it('LowQual: the lead over the next allele must reach 20, or minQuality', () => {
    const leadingBy = (lead) => [
      ...alt(2, { baseQualities: 20 }),
      ...ref(1, { baseQualities: 40 - lead }),
    ];
    const anyShare = { minAgreement: 0 };
    assertCall(leadingBy(19), anyShare, { filter: 'LowQual', quality: 19, consensus: 'N' });
    assertCall(leadingBy(20), anyShare, { filter: 'PASS', quality: 20, consensus: 'C' });
    assertCall(alt(3), { minQuality: 91 }, { filter: 'LowQual', quality: 90 });
    assertCall(alt(3), { minQuality: 90 }, { filter: 'PASS' });
  });

  it('LowQual: reads of mapq 0 weigh 3 each, where they may decide', () => {
    assertCall(alt(6, { mapq: 0 }), { minMapq: 0 }, { filter: 'LowQual', quality: 18 });
    assertCall(alt(7, { mapq: 0 }), { minMapq: 0 }, { filter: 'PASS', quality: 21 });
  });

  it('LowQual: the reference needs only a lead to be the consensus', () => {
    const consensusAt = (baseQualities) =>
      callVariants(reference, [...ref(1), ...alt(1, { baseQualities })], {
        minAgreement: 0,
      }).consensus.get(SITE);
    assert.deepEqual([consensusAt(30), consensusAt(29)], ['N', 'A']);
  });

  it('Mixed: the leader needs 0.8 of the votes, or minAgreement', () => {
    assertCall([...alt(16), ...ref(4)], {}, { filter: 'PASS', consensus: 'C' });
    assertCall([...alt(15), ...ref(5)], {}, { filter: 'Mixed', genotype: '1', consensus: 'N' });
    assertCall([...alt(5), ...ref(15)], {}, { filter: 'Mixed', genotype: '0', consensus: 'N' });
    assert.deepEqual(callVariants(reference, [...alt(4), ...ref(16)]).variants, []);
    assertCall([...alt(15), ...ref(5)], { minAgreement: 0.75 }, { filter: 'PASS' });
    assertCall(
      [...alt(2), ...ref(98)],
      { minAgreement: 0.99 },
      { filter: 'Mixed', consensus: 'N' },
    );
  });

  it('Mixed: iupac gives the code of the fewest alleles that agree', () => {
    const codeOf = (...reads) =>
      callVariants(reference, reads.flat(), { iupac: true }).consensus.get(SITE);
    assert.equal(codeOf(alt(10), ref(9), showing('G', 2)), 'M');
    assert.equal(codeOf(alt(10), ref(9), showing('G', 8)), 'V');
    assert.equal(codeOf(alt(10, { mapq: 0 }), ref(9, { mapq: 0 })), 'N');
    assert.equal(codeOf(alt(17), ref(3)), 'C');
  });

  it('Mixed: a length in doubt shows as an N after the anchor', () => {
    for (const carriers of [deleted, inserted]) {
      const { variants, consensus } = callVariants(reference, [...carriers(10), ...ref(10)]);
      assert.deepEqual(
        [variants.map(({ filter }) => filter), consensus.get(SITE + 1)],
        [['Mixed'], 'N'],
      );
    }
  });

  it('LowMapQ: only reads of mapq 10, or minMapq, decide', () => {
    assertCall(alt(30, { mapq: 9 }), {}, { filter: 'LowMapQ', depth: 30, mapq: 9, consensus: 'N' });
    assertCall(alt(30, { mapq: 10 }), {}, { filter: 'PASS' });
    assertCall(alt(30, { mapq: 29 }), { minMapq: 30 }, { filter: 'LowMapQ' });
    assertCall([...alt(1), ...alt(30, { mapq: 0 })], {}, { filter: 'LowMapQ' });
    assertCall([...alt(3), ...ref(30, { mapq: 0 })], {}, { filter: 'PASS', depth: 3 });
    assertCall(alt(30, { mapq: 0 }), { ties: 'all' }, { filter: 'PASS' });
  });

  it('counts the votes by strand, and gives their mean mapq', () => {
    const reads = [...alt(6, { mapq: 40 }), ...alt(3, { flags: REVERSE, mapq: 10 }), ...ref(2)];
    assertCall(reads, {}, { altReads: 9, altReverse: 6, refReads: 2, refReverse: 1, mapq: 30 });
  });

  it('lets bases vote from minBaseQuality up', () => {
    const reads = alt(20, { baseQualities: 3 });
    assert.deepEqual(callVariants(reference, reads).variants, []);
    assertCall(reads, { minBaseQuality: 3 }, { filter: 'PASS', quality: 60 });
  });

  itFiltersReadEnds(ref(2), {}, '1');

  it("ReadEnd: a contig's first and last five bases are exempt", () => {
    const filterAt = (site, offset) =>
      onlyVariant(showing(reference[site] === 'C' ? 'G' : 'C', 4, { site, offset })).filter;
    assert.deepEqual(
      [filterAt(4, 2), filterAt(5, 2), filterAt(994, LENGTH - 2), filterAt(995, LENGTH - 2)],
      ['PASS', 'ReadEnd', 'ReadEnd', 'PASS'],
    );
  });

  it('names the first that fails of LowDepth, LowQual and ReadEnd', () => {
    const reads = alt(2, { offset: 0 });
    assertCall(reads, { minDepth: 3, minQuality: 61 }, { filter: 'LowDepth' });
    assertCall(reads, { minQuality: 61 }, { filter: 'LowQual' });
    assertCall(reads, {}, { filter: 'ReadEnd', consensus: 'N' });
  });
});

describe('the filters of a minor allele', () => {
  const options = { minFraction: 0.02 };

  /**
   * The likelihood ratio of the allele's own share over errors, which on one strand may be four
   * times as common. Below Q20, all errors are alike.
   */
  function qualityOf(reads, baseQuality) {
    const error = 10 ** (-baseQuality / 10);
    const byError = baseQuality < 20 ? error : error / 3;
    const isAlt = ({ bases }) => bases[30] === 'C';
    const chance = (altChance) =>
      reads.reduce((all, read) => all * (isAlt(read) ? altChance(read) : 1 - altChance(read)), 1);
    const share = reads.filter(isAlt).length / reads.length;
    const ifAbsent = [0, REVERSE, undefined].map((strand) =>
      chance(({ flags }) => (flags === strand ? 4 : 1) * byError),
    );
    const ifPresent = chance(() => share * (1 - error) + (1 - share) * byError);
    return 10 * Math.log10(ifPresent / Math.max(...ifAbsent));
  }

  it('reports it from minFraction up', () => {
    const reads = [...alt(7), ...ref(93)];
    assertCall(reads, { minFraction: 0.07 }, { filter: 'PASS', genotype: '0', consensus: 'A' });
    assert.deepEqual(callVariants(reference, reads, { minFraction: 0.071 }).variants, []);
  });

  it('LowQual: errors must explain it with a chance below 0.1 over the whole genome', () => {
    const filters = new Set();
    for (let baseQualities = 12; baseQualities <= 26; baseQualities++) {
      for (const count of [3, 4, 5, 6]) {
        const reads = [...alt(count, { baseQualities }), ...ref(60 - count, { baseQualities })];
        const quality = Math.max(0, qualityOf(reads, baseQualities));
        const filter = 3 * reference.length * 10 ** (-quality / 10) < 0.1 ? 'PASS' : 'LowQual';
        assertCall(reads, options, { filter, quality: Math.round(quality), genotype: '0' });
        filters.add(filter);
      }
    }
    assert.equal(filters.size, 2);
  });

  for (const [strand, flags] of Object.entries({ forward: 0, reverse: REVERSE })) {
    const opposite = { flags: flags ^ REVERSE };

    it(`StrandBias: all its reads are ${strand}, with a chance below 0.001`, () => {
      // Half of all reads are on each strand, and 2^-10 < 0.001 < 2^-9.
      const sample = (count) => [...alt(count, { flags }), ...ref(count, opposite), ...ref(40)];
      assertCall(sample(9), options, { filter: 'PASS' });
      assertCall(sample(10), options, { filter: 'StrandBias' });
      assertCall([...sample(20), ...alt(1, opposite)], options, { filter: 'StrandBias' });
      assertCall([...sample(20), ...alt(4, opposite)], options, { filter: 'PASS' });
    });

    it(`StrandBias: that chance follows the site's share of ${strand} reads`, () => {
      // 0.31^6 < 0.001 < 0.32^6.
      const sample = (share) => [
        ...alt(6, { flags }),
        ...ref(share - 6, { flags }),
        ...ref(100 - share, opposite),
      ];
      assertCall(sample(31), options, { filter: 'StrandBias' });
      assertCall(sample(32), options, { filter: 'PASS' });
    });
  }

  it('StrandBias: holds for an indel too', () => {
    assertCall([...deleted(12, { flags: 0 }), ...ref(60, { flags: REVERSE })], options, {
      ref: 'ACG',
      filter: 'StrandBias',
    });
    assertCall([...deleted(12), ...ref(60)], options, { ref: 'ACG', filter: 'PASS' });
  });

  itFiltersReadEnds(ref(40), options, '0');

  it('names the first that fails of LowQual, StrandBias and ReadEnd', () => {
    const sample = (baseQualities) => [
      ...alt(4, { flags: 0, offset: 0, baseQualities }),
      ...ref(60, { flags: REVERSE, baseQualities }),
    ];
    assertCall(sample(10), options, { filter: 'LowQual' });
    assertCall(sample(30), options, { filter: 'StrandBias' });
  });
});

describe('the filters of a diploid call', () => {
  const options = { ploidy: 2 };

  /** The Phred-scaled posterior of 0/0, by Bayes' rule with a heterozygosity of 0.001. */
  function qualityOf(refReads, altReads, baseQuality) {
    const error = 10 ** (-baseQuality / 10);
    const chance = (share) => share * (1 - error) + ((1 - share) * error) / 3;
    const [none, one, both] = [1, 0.001, 0.0005].map(
      (prior, copies) =>
        prior * chance(1 - copies / 2) ** refReads * chance(copies / 2) ** altReads,
    );
    return Math.round(-10 * Math.log10(none / (none + one + both)));
  }

  it("LowDepth: the votes for the site's alleles must reach minDepth", () => {
    const strict = { ...options, minDepth: 8 };
    const seven = [...alt(4), ...ref(3)];
    assertCall(seven, strict, { filter: 'LowDepth', genotype: '0/1', consensus: 'N' });
    assertCall([...seven, ...ref(1)], strict, { filter: 'PASS', genotype: '0/1', consensus: 'M' });
    assertCall([...seven, ...showing('G', 1)], strict, { filter: 'LowDepth', depth: 8 });
    assertCall(alt(7), strict, { filter: 'LowDepth', genotype: '1/1' });
    assertCall(alt(8), strict, { filter: 'PASS', genotype: '1/1', consensus: 'C' });
  });

  it('LowQual: the chance of no variant must be as low as minQuality says', () => {
    for (const [refReads, altReads, baseQualities] of [
      [3, 2, 20],
      [5, 5, 15],
      [0, 3, 30],
    ]) {
      const reads = [...ref(refReads, { baseQualities }), ...alt(altReads, { baseQualities })];
      const quality = qualityOf(refReads, altReads, baseQualities);
      assertCall(reads, { ...options, minQuality: quality }, { filter: 'PASS', quality });
      assertCall(
        reads,
        { ...options, minQuality: quality + 1 },
        { filter: 'LowQual', consensus: 'N' },
      );
    }
  });

  describe('when heterozygous', () => itFiltersReadEnds(ref(8), options, '0/1'));
  describe('when homozygous', () => itFiltersReadEnds([], options, '1/1'));

  it('ReadEnd: one of two alternative alleles fails the whole site', () => {
    const filters = (offset) =>
      callVariants(reference, [...alt(8), ...showing('G', 8, { offset })], options).variants.map(
        ({ genotype, filter }) => `${genotype} ${filter}`,
      );
    assert.deepEqual(filters(4), ['1/2 ReadEnd', '1/2 ReadEnd']);
    assert.deepEqual(filters(5), ['1/2 PASS', '1/2 PASS']);
  });

  it('names the first that fails of LowDepth, LowQual and ReadEnd', () => {
    const reads = alt(4, { offset: 0 });
    assertCall(reads, { ...options, minDepth: 5, minQuality: 500 }, { filter: 'LowDepth' });
    assertCall(reads, { ...options, minQuality: 500 }, { filter: 'LowQual' });
    assertCall(reads, options, { filter: 'ReadEnd', consensus: 'N' });
  });
});

describe('the filters of an indel', () => {
  for (const [kind, carriers, alleles] of [
    ['a deletion', deleted, { ref: 'ACG', alt: 'A' }],
    ['an insertion', inserted, { ref: 'A', alt: 'ATG' }],
  ]) {
    for (const ploidy of [1, 2]) {
      it(`hold ${kind} to minDepth and minQuality, at ploidy ${ploidy}`, () => {
        const reads = carriers(4);
        const { quality } = onlyVariant(reads, { ploidy });
        assertCall(
          reads,
          { ploidy, minDepth: 4, minQuality: quality },
          { ...alleles, filter: 'PASS' },
        );
        assertCall(reads, { ploidy, minDepth: 5 }, { ...alleles, filter: 'LowDepth' });
        assertCall(reads, { ploidy, minQuality: quality + 1 }, { ...alleles, filter: 'LowQual' });
      });
    }
  }
});
