import assert from 'node:assert/strict';
import { columnsOf, editsOf, realignReads, spellRead } from '../../../support/region.js';
import { between, randomBases, seededRandom, substitute } from '../../../support/simulate.js';

const ANCHOR = 199;

/** A read with `before` bases up to the indel's anchor, and `after` bases past the indel. */
function carrier(reference, { anchor, length, inserted }, before, after) {
  const gap = length > 0 ? `${length}I` : `${-length}D`;
  return spellRead(reference, anchor + 1 - before, `${before}M${gap}${after}M`, {
    extra: inserted,
  });
}

/** A carrier as a mapper leaves it: its longer side in place, and the rest mismatched or clipped. */
function withoutGap(read, clipped = false) {
  const [before, gap, after] = read.cigar.match(/\d+/g).map(Number);
  const { length } = read.bases;
  const end = read.start + before + after + (read.cigar.includes('D') ? gap : 0);
  if (!clipped)
    return { ...read, start: before > after ? read.start : end - length, cigar: `${length}M` };
  return before > after
    ? { ...read, cigar: `${before}M${length - before}S` }
    : { ...read, start: end - after, cigar: `${length - after}S${after}M` };
}

function alignmentOf(reference, read) {
  return { start: read.start, cigar: read.cigar, edits: editsOf(reference, read) };
}

describe('realignment', () => {
  const random = seededRandom(51);
  const reference = `${randomBases(random, ANCHOR - 5)}GTCAGTACGCTGATCCAG${randomBases(random, 200)}`;
  const deletion = { anchor: ANCHOR, length: -3 };
  const insertion = { anchor: ANCHOR, length: 3, inserted: 'GAA' };
  const carriers = (indel, count) => Array(count).fill(carrier(reference, indel, 40, 40));
  const matching = (count) => Array(count).fill(spellRead(reference, ANCHOR - 40, '80M'));

  /** Among `others`, `read` must end up aligned as `expected` is. */
  function assertBecomes(read, expected, others, options) {
    const { alignments } = realignReads(reference, [read, ...others], options);
    assert.deepEqual(alignments[0], alignmentOf(reference, expected));
  }
  const assertStays = (read, others, options) => assertBecomes(read, read, others, options);

  for (const [kind, indel] of Object.entries({ deletion, insertion })) {
    describe(`to a shared ${kind}`, () => {
      for (const [side, before, after] of [
        ['ends just after', 60, 3],
        ['starts just before', 3, 60],
      ]) {
        const truth = carrier(reference, indel, before, after);

        it(`gives the gap to a read that ${side} it, whether mismatched or clipped`, () => {
          assertBecomes(withoutGap(truth), truth, carriers(indel, 2));
          assertBecomes(withoutGap(truth, true), truth, carriers(indel, 2));
        });

        it(`needs two voting reads, or a known indel, for a read that ${side} it`, () => {
          const read = withoutGap(truth);
          const [one] = carriers(indel, 1);
          assertStays(read, [one]);
          assertStays(read, [one, { ...one, voteTo: 0 }]);
          assertBecomes(read, truth, [], { known: [indel] });
        });

        it(`leaves a read of the reference that ${side} it, even one with an error`, () => {
          const read = spellRead(reference, ANCHOR + 1 - before, '63M');
          for (const bases of [read.bases, substitute(read.bases, 30)]) {
            assertStays({ ...read, bases }, carriers(indel, 10));
            assertStays({ ...read, bases }, [], { known: [indel] });
          }
        });
      }

      it('leaves a read that has no vote', () => {
        const read = withoutGap(carrier(reference, indel, 60, 3));
        assertStays({ ...read, voteTo: 0 }, carriers(indel, 2));
      });
    });
  }

  it('takes one mismatch for a common gap or a known one, but not for a rare one', () => {
    const truth = carrier(reference, deletion, 60, 1);
    const read = withoutGap(truth);
    const rare = [...carriers(deletion, 2), ...matching(13)];
    assertBecomes(read, truth, [...carriers(deletion, 2), ...matching(5)]);
    assertStays(read, rare);
    assertBecomes(read, truth, rare, { known: [deletion] });
  });

  it('clips a read that ends within an insertion', () => {
    const long = { anchor: ANCHOR, length: 8, inserted: 'CATGACTA' };
    const truth = spellRead(reference, ANCHOR - 59, '60M6S', { extra: long.inserted });
    assertBecomes({ ...truth, cigar: '66M' }, truth, carriers(long, 2));
  });

  it("keeps a read's other gap", () => {
    const endsAfter = spellRead(reference, ANCHOR - 61, '30M2D30M3D3M');
    assertBecomes({ ...endsAfter, cigar: '30M2D33M' }, endsAfter, carriers(deletion, 2));
    const startsBefore = spellRead(reference, ANCHOR - 2, '3M3D30M2D30M');
    const read = { ...startsBefore, start: ANCHOR + 1, cigar: '33M2D30M' };
    assertBecomes(read, startsBefore, carriers(deletion, 2));
  });

  it('gives each read its own of two indels at one anchor', () => {
    const others = [...carriers(deletion, 4), ...carriers(insertion, 4)];
    for (const indel of [deletion, insertion]) {
      const truth = carrier(reference, indel, 60, 6);
      assertBecomes(withoutGap(truth), truth, others);
    }
  });

  it('finds a long deletion that only clips show', () => {
    // It ends on an A and follows a T, so it cannot slide to the left.
    const length = -(reference.indexOf('A', ANCHOR + 40) - ANCHOR);
    const truths = [
      carrier(reference, { anchor: ANCHOR, length }, 60, 15),
      carrier(reference, { anchor: ANCHOR, length }, 15, 60),
    ];
    const reads = truths.map((truth) => withoutGap(truth, true));
    assert.deepEqual(
      realignReads(reference, reads).alignments,
      truths.map((truth) => alignmentOf(reference, truth)),
    );
  });

  it('restores simulated alignments, keeps them sorted, and counts each vote once', () => {
    const random = seededRandom(52);
    let restored = 0;
    for (let trial = 0; trial < 60; trial++) {
      const reference = randomBases(random, 400);
      const size = between(random, 1, 12);
      const inserted = trial % 2 ? randomBases(random, size) : '';
      const indel = { anchor: ANCHOR, length: inserted ? size : -size, inserted };
      // An indel that could slide to the left is not how a mapper spells it.
      if ((inserted.at(-1) ?? reference[ANCHOR + size]) === reference[ANCHOR]) continue;
      const truths = Array(12).fill(carrier(reference, indel, 40, 40));
      const reads = [...truths];
      for (let i = 0; i < 16; i++) {
        const sides = [between(random, 40, 70), between(random, 1, 8)];
        const [before, after] = random() < 0.5 ? sides : sides.reverse();
        const truth = carrier(reference, indel, before, after);
        const plain = spellRead(reference, truth.start, `${before + after}M`);
        const showsIndel = random() < 0.7 && editsOf(reference, withoutGap(truth)) > 0;
        reads.push(showsIndel ? withoutGap(truth, random() < 0.5) : plain);
        truths.push(showsIndel ? truth : plain);
        restored += Number(showsIndel);
      }
      const depths = Array(reference.length).fill(0);
      for (const { kind, pos } of truths.flatMap(columnsOf)) if (kind !== 'I') depths[pos]++;
      assert.deepEqual(realignReads(reference, reads), {
        alignments: truths.map((truth) => alignmentOf(reference, truth)),
        starts: truths.map(({ start }) => start).sort((a, b) => a - b),
        depths,
      });
    }
    assert.ok(restored > 300, `only ${restored} reads needed a gap`);
  });
});
