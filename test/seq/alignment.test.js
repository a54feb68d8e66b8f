import assert from 'node:assert/strict';
import { cigarText } from '../../dist/seq/cigar.js';
import { CLIP, GAP_OPEN, MAX_BAND, MISMATCH, OVER_UNKNOWN } from '../../dist/seq/scores.js';
import { difference } from '../support/levenshtein.js';
import { packGenome } from '../support/packed-genome.js';
import { loadParts } from '../support/parts.js';
import { between, randomBases, scramble, seededRandom, substitute } from '../support/simulate.js';

const cigarOf = (alignment) => cigarText(alignment.ops);
const scoreOf = (a, b) => (b === 'N' ? -OVER_UNKNOWN : difference(a, b) ? -MISMATCH : 1);

/** Gotoh's three matrices on `width` diagonals from `first` on. Either end may be clipped. */
function gotoh(read, text, first, width) {
  let above = new Array(width).fill(0);
  let insertions = [];
  let best = -Infinity;
  for (let i = 0; i < read.length; i++) {
    const [row, inserted] = [[], []];
    for (let j = 0, deleted = -Infinity; j < width; j++) {
      const under = text[first + i + j];
      const matched = under ? above[j] + scoreOf(read[i], under) : -Infinity;
      const opened = (above[j + 1] ?? -Infinity) - GAP_OPEN;
      inserted[j] = Math.max(insertions[j + 1] ?? -Infinity, opened) - 1;
      deleted = Math.max(deleted, (row[j - 1] ?? -Infinity) - GAP_OPEN) - 1;
      row[j] = Math.max(matched, inserted[j], deleted, -CLIP);
    }
    best = Math.max(best, Math.max(...row) - (i + 1 < read.length ? CLIP : 0));
    [above, insertions] = [row, inserted];
  }
  return best;
}

/** Walks the CIGAR, and checks that it accounts for the read, score, edits and end. */
function assertExplained(alignment, read, text, origin) {
  const cigar = cigarOf(alignment);
  let [offset, at, score, edits] = [0, alignment.start - origin, 0, 0];
  assert.ok(at >= 0 && alignment.end - origin <= text.length, `${cigar} leaves the contig`);
  for (const [, digits, kind] of cigar.matchAll(/(\d+)(\D)/g)) {
    const length = Number(digits);
    for (let i = 0; kind === 'M' && i < length; i++) {
      score += scoreOf(read[offset + i], text[at + i]);
      edits += difference(read[offset + i], text[at + i]);
    }
    if (kind === 'S') score -= CLIP;
    if (kind === 'I' || kind === 'D') {
      score -= GAP_OPEN + length;
      edits += length;
      const [bases, from] = kind === 'I' ? [read, offset] : [text, at];
      assert.ok(difference(bases[from - 1], bases[from + length - 1]), `${cigar} can shift left`);
    }
    if (kind !== 'D') offset += length;
    if (kind === 'M' || kind === 'D') at += length;
  }
  assert.deepEqual(
    [read.length, alignment.end - origin, alignment.score, alignment.edits],
    [offset, at, score, edits],
  );
}

describe('alignUngapped', () => {
  it('finds the best clipped stretch of a diagonal', () => {
    const random = seededRandom(1);
    const parts = loadParts();
    for (let trial = 0; trial < 500; trial++) {
      const text = randomBases(random, between(random, 30, 150));
      const wrong = [...Array(text.length).keys()].filter(() => random() < (trial % 10) / 30);
      const differences = new Int32Array(6);
      for (const i of wrong) differences[i >> 5] |= 1 << i;
      parts.alignUngapped(parts.kernel.put(differences), text.length, 1000n, parts.alignment);
      const alignment = parts.readAlignment();
      const read = substitute(text, ...wrong);
      assert.equal(alignment.score, gotoh(read, text, 0, 1));
      assertExplained(alignment, read, text, 1000);
    }
  });
});

describe('alignAffine', () => {
  const random = seededRandom(2);
  const repeats = Array.from({ length: 120 }, () =>
    randomBases(random, between(random, 1, 4)).repeat(between(random, 1, 4)),
  ).join('');
  const [left, right] = [randomBases(random, 60), randomBases(random, 60)];
  const contigs = [
    `${randomBases(random, 300)}NNN${randomBases(random, 208)}`,
    repeats,
    `${left}GCACACACAT${right}`,
  ];
  const genome = packGenome(...contigs);
  const parts = loadParts(genome);
  let alignment;
  const align = (read, contig, first, width) => {
    const diagonal = BigInt(genome.starts[contig] + first);
    parts.alignAffine(parts.bases(read), read.length, contig, diagonal, width, parts.alignment);
    alignment = parts.readAlignment();
    return cigarOf(alignment);
  };

  it("scores as Gotoh's algorithm does, with a CIGAR that explains it and leftmost gaps", () => {
    for (let trial = 0; trial < 600; trial++) {
      const text = contigs[trial % 2];
      const start = trial % 5 ? between(random, 0, text.length - 60) : 0;
      const head = randomBases(random, trial % 3 ? 0 : 12);
      const tail = randomBases(random, trial % 7 ? 0 : 25);
      const body = scramble(random, text.slice(start, start + between(random, 60, 150)), 3, 5);
      const read = head + body + tail;
      const width = [32, 40, 48, MAX_BAND][between(random, 0, 3)];
      const first = start - head.length - width / 2;
      align(read, trial % 2, first, width);
      assert.equal(alignment.score, gotoh(read, text, first, width));
      assertExplained(alignment, read, text, genome.starts[trial % 2]);
    }
  });

  it('scores the longest read that a byte a cell can hold, and one base more', () => {
    for (const length of [250, 251]) {
      assert.equal(align(contigs[0].slice(20, 20 + length), 0, 4, 32), `${length}M`);
      assert.equal(alignment.score, length);
    }
  });

  it('puts a gap in a repeat at its left end', () => {
    assert.equal(align(`${left}GCACACAT${right}`, 2, -16, 32), '61M2D67M');
    assert.equal(align(`${left}GCACACACACAT${right}`, 2, -16, 32), '61M2I69M');
  });

  it('clips a read that runs on into the next contig', () => {
    const spacer = 'A'.repeat(genome.starts[1] - genome.ends[0]);
    const read = contigs[0].slice(-50) + spacer + contigs[1].slice(0, 30);
    assert.equal(align(read, 0, contigs[0].length - 66, 32), `50M${read.length - 50}S`);
  });
});
