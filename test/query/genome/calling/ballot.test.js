import assert from 'node:assert/strict';
import { baseBallots, columnsOf, gapBallot, REVERSE, spellRead } from '../../../support/region.js';
import { between, randomBases, seededRandom } from '../../../support/simulate.js';

const DELETED = 4;

const mayVote = (read, { offset }) => offset >= read.voteFrom && offset < read.voteTo;

/** The ballot that results if `voteOf` gives each read's { allele, baseQuality, inside }, or nothing. */
function tally(reads, alleles, voteOf) {
  const each = (value) => Array(alleles).fill(value);
  const ballot = { votes: [], reads: each(0), weight: each(0), inside: each(false) };
  for (const read of reads.toSorted((a, b) => a.start - b.start)) {
    const vote = voteOf(read);
    if (!vote) continue;
    const { allele, baseQuality, inside = true } = vote;
    const weight = Math.min(baseQuality, 30, read.mapq + 3);
    ballot.votes.push({ allele, weight, strand: read.flags & REVERSE ? 1 : 0 });
    ballot.reads[allele]++;
    ballot.weight[allele] += weight;
    ballot.inside[allele] ||= inside;
  }
  return ballot;
}

function columnAt({ columns }, pos) {
  return columns.find((column) => column.pos === pos && 'MD'.includes(column.kind));
}

function baseVote(reference, read, pos) {
  const column = columnAt(read, pos);
  if (!column || !mayVote(read, column)) return undefined;
  if (column.kind === 'D') return { allele: DELETED, baseQuality: Infinity };
  const [letter, baseQuality] = [read.bases[column.offset], read.baseQualities[column.offset]];
  if (letter === 'N' || baseQuality < 6) return undefined;
  const nearEnd = (first, last) => Math.min(pos - first, last - pos) < 5;
  const inside = !nearEnd(read.start, read.columns.at(-1).pos) || nearEnd(0, reference.length - 1);
  return { allele: 'ACGT'.indexOf(letter), baseQuality, inside };
}

/** How many bases after its anchor an indel leaves as the reference has them. */
function repeatLength(reference, { anchor, length, inserted = '' }) {
  const rest = reference.slice(anchor + 1);
  return [...(inserted + rest.slice(Math.max(0, -length)))].findIndex((x, i) => x !== rest[i]);
}

function gapVote(reference, read, indels) {
  const [{ anchor, length: commonest }] = indels;
  const column = columnAt(read, anchor);
  if (!column || !mayVote(read, column)) return undefined;
  const repeat = repeatLength(reference, indels[0]);
  const baseQuality = 40 - Math.min(28, 2 * Math.floor(repeat / Math.abs(commonest)));
  const other = { allele: indels.length + 1, baseQuality };
  if (column.kind === 'D') return other;
  const following = read.columns.slice(read.columns.indexOf(column) + 1);
  const kind = following[0]?.kind;
  if (kind !== 'I' && kind !== 'D') {
    const isPastRepeat = read.columns.at(-1).pos > anchor + repeat + Math.max(0, commonest);
    return isPastRepeat ? { allele: 0, baseQuality } : undefined;
  }
  const length = following.findIndex((next) => next.kind !== kind) * (kind === 'I' ? 1 : -1);
  const differences = indels.map(({ inserted = '', ...indel }) =>
    indel.length === length
      ? [...inserted].filter((base, i) => base !== read.bases[column.offset + 1 + i]).length
      : Infinity,
  );
  const fewest = Math.min(...differences);
  return fewest === Infinity ? other : { allele: differences.indexOf(fewest) + 1, baseQuality };
}

/** A read with random errors, qualities, strand and share of the vote. */
function randomRead(random, reference, start, cigar) {
  const read = spellRead(reference, start, cigar, { extra: randomBases(random, 40) });
  const { length } = read.bases;
  const letters = Array.from(read.bases, (base) =>
    random() < 0.1 ? 'ACGTN'[between(random, 0, 4)] : base,
  );
  return {
    ...read,
    columns: columnsOf(read),
    bases: letters.join(''),
    baseQualities: letters.map(() => between(random, 2, 41)),
    mapq: random() < 0.5 ? 60 : between(random, 0, 30),
    flags: random() < 0.5 ? REVERSE : 0,
    voteFrom: random() < 0.3 ? between(random, 0, length) : 0,
    voteTo: random() < 0.3 ? between(random, 0, length) : length,
  };
}

/** Reads of mapq 10 or more decide, if at least two of them vote. */
function decisiveTally(reads, ...rest) {
  const confident = tally(
    reads.filter(({ mapq }) => mapq >= 10),
    ...rest,
  );
  return confident.votes.length >= 2 ? confident : tally(reads, ...rest);
}

describe('a ballot', () => {
  it('on a base has the votes that a loop over the reads finds', () => {
    const random = seededRandom(61);
    const reference = randomBases(random, 300);
    const clip = () => (random() < 0.3 ? `${between(random, 1, 9)}S` : '');
    const match = () => `${between(random, 1, 25)}M`;
    const gap = () =>
      random() < 0.4 ? `${between(random, 1, 6)}${random() < 0.5 ? 'I' : 'D'}${match()}` : '';
    for (const count of [0, 15, 40, 250]) {
      const reads = Array.from({ length: count }, () => {
        const cigar = clip() + match() + gap() + gap() + clip();
        const lastStart = reference.length - 1 - columnsOf({ start: 0, cigar }).at(-1).pos;
        const start = Math.max(0, Math.min(lastStart, between(random, -20, lastStart + 20)));
        return randomRead(random, reference, start, cigar);
      });
      const ballots = baseBallots(reference, reads);
      for (let pos = 0; pos < reference.length; pos++) {
        const expected = decisiveTally(reads, DELETED + 1, (read) =>
          baseVote(reference, read, pos),
        );
        assert.deepEqual({ pos, ...ballots[pos] }, { pos, ...expected });
      }
    }
  });

  it('on a gap has the votes that a loop over the reads finds', () => {
    const random = seededRandom(62);
    const anchor = 99;
    const alleles = new Set();
    for (let trial = 0; trial < 40; trial++) {
      const unit = randomBases(random, between(random, 1, 3));
      const size = unit.length;
      const tract = unit.repeat(between(random, 0, 18));
      const reference = randomBases(random, anchor + 1) + tract + randomBases(random, 150);
      const slips = [{ length: -size }, { length: size, inserted: unit }];
      const indels = [
        ...(trial % 2 ? slips : slips.reverse()),
        { length: size, inserted: randomBases(random, size) },
      ].map((indel) => ({ anchor, ...indel }));
      const reads = Array.from({ length: 120 }, () => {
        const [before, after] = [between(random, 3, 40), between(random, 1, tract.length + 10)];
        const cigars = [
          `${before + after - 2}M`,
          `${before + after}M4S`,
          `${before}M${size}D${after}M`,
          `${before}M${size}I${after}M`,
          `3S1M1D${before - 2}M${size}I${after}M`,
          `${before}M${size + 1}${random() < 0.5 ? 'I' : 'D'}${after}M`,
          `${before - 2}M4D${after}M`,
          `${before + 1}M${size}D${after}M`,
        ];
        const cigar = cigars[between(random, 0, cigars.length - 1)];
        return randomRead(random, reference, anchor + 1 - before, cigar);
      });
      const expected = decisiveTally(reads, indels.length + 2, (read) =>
        gapVote(reference, read, indels),
      );
      assert.deepEqual(gapBallot(reference, reads, indels), expected);
      for (const { allele } of expected.votes) alleles.add(allele);
    }
    assert.equal(alleles.size, 5, 'every allele has had a vote');
  });

  describe('on the length of a run of eight bases', () => {
    const random = seededRandom(63);
    const reference = `${randomBases(random, 49)}CAAAAAAAAG${randomBases(random, 50)}`;
    const weights = (cigar, indel) =>
      gapBallot(reference, [spellRead(reference, 20, cigar)], [{ anchor: 49, ...indel }]).weight;

    it('hears a read without a gap only if it goes past the run', () => {
      assert.deepEqual(weights('35M', { length: -1 }), [0, 0, 0]);
      assert.deepEqual(weights('39M', { length: -1 }), [26, 0, 0]);
      assert.deepEqual(weights('39M', { length: 1, inserted: 'A' }), [0, 0, 0]);
      assert.deepEqual(weights('40M', { length: 1, inserted: 'A' }), [24, 0, 0]);
    });

    it('counts a gap of another length apart', () => {
      assert.deepEqual(weights('30M1D20M', { length: -1 }), [0, 26, 0]);
      assert.deepEqual(weights('30M2D20M', { length: -1 }), [0, 0, 26]);
    });
  });
});
