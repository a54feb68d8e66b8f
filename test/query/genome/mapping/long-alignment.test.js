import assert from 'node:assert/strict';
import {
  alignmentWithin,
  sliceAlignment,
} from '../../../../dist/query/genome/records/long-alignment.js';
import { decodeBases } from '../../../../dist/seq/bases.js';
import { cigarOp, cigarText, KIND_LETTERS } from '../../../../dist/seq/cigar.js';
import { NOISY_SCORES } from '../../../../dist/seq/long-scores.js';
import { columnsOf, longMapperOf, scoreOfCigar } from '../../../support/long-mapper.js';
import { addErrors } from '../../../support/long-reads.js';
import {
  between,
  randomBases,
  reverseComplement,
  scramble,
  seededRandom,
} from '../../../support/simulate.js';

const [REVERSE, SUPPLEMENTARY] = [0x10, 0x800];
const isAligned = ({ kind }) => '=XM'.includes(kind);

describe('a slice of a long alignment', () => {
  function randomAlignment(random) {
    const kinds = Array.from(
      { length: between(random, 0, 8) },
      () => '=XID'[between(random, 0, 3)],
    );
    const ops = Uint32Array.from(`=${kinds.join('')}X`.replace(/(.)\1+/g, '$1'), (kind) =>
      cigarOp(KIND_LETTERS.indexOf(kind), between(random, 1, 4)),
    );
    const place = { contig: 0, strand: between(random, 0, 1), start: 100, from: 10, to: 60 };
    return alignmentWithin(place, ops, { bases: 0, positions: 0 }, NOISY_SCORES);
  }

  function slowSlice(whole, from, to) {
    const inRead = ({ offset }) => (whole.strand ? whole.to - 1 - offset : whole.from + offset);
    const columns = columnsOf(cigarText(whole.ops), 0, whole.start);
    const isKept = (column) => isAligned(column) && inRead(column) >= from && inRead(column) < to;
    if (!columns.some(isKept)) return undefined;
    const kept = columns.slice(columns.findIndex(isKept), columns.findLastIndex(isKept) + 1);
    const letters = kept.map(({ kind }) => kind).join('');
    const ops = letters.replace(/(.)\1*/g, (run, kind) => run.length + kind);
    const ends = [kept[0], kept.at(-1)];
    return {
      ...whole,
      start: ends[0].position,
      end: ends[1].position + 1,
      from: Math.min(...ends.map(inRead)),
      to: Math.max(...ends.map(inRead)) + 1,
      ops,
      score: scoreOfCigar(ops, NOISY_SCORES),
    };
  }

  it('has the columns from the first to the last aligned base of a stretch', () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 2000; trial++) {
      const whole = randomAlignment(random);
      const from = between(random, whole.from - 3, whole.to + 1);
      const to = between(random, from - 1, whole.to + 3);
      const slice = sliceAlignment(whole, from, to, NOISY_SCORES);
      assert.deepEqual(
        slice && { ...slice, ops: cigarText(slice.ops) },
        slowSlice(whole, from, to),
      );
    }
  });
});

describe('tiles', () => {
  const random = seededRandom(2);
  const [line, circle] = [randomBases(random, 6000), randomBases(random, 1300)];
  let mapper;

  before(() => (mapper = longMapperOf([line, { circle }])));

  /** A vote is a column, in words. A gap votes with the base before it. */
  function votesOf(columns, bases, { contig, strand, mapq }, votes = () => true) {
    const { length } = mapper.genome.contigs[contig];
    return columns
      .filter(({ kind, offset }) => kind !== 'S' && votes(kind === 'D' ? offset - 1 : offset))
      .map(({ kind, offset, position }) => {
        const vote = kind === 'D' ? '-' : (kind === 'I' ? '+' : '') + bases[offset];
        return `${contig} ${(position + length) % length} ${vote} ${strand} ${mapq}`;
      });
  }

  function tileVotes(tiles) {
    const { genome } = mapper;
    const all = [];
    for (let tile = 0; tile < tiles.bytes.length; tile = tiles.next(tile)) {
      if (tiles.flags(tile) & SUPPLEMENTARY) continue;
      const contig = genome.contigAt(tiles.start(tile));
      const columns = columnsOf(tiles.cigar(tile), 0, tiles.start(tile) - genome.starts[contig]);
      assert.equal(columns.at(-1).offset + 1, tiles.length(tile));
      const bases = decodeBases(tiles.bytes.subarray(tiles.basesAt(tile)), 0, tiles.length(tile));
      const place = { contig, strand: tiles.flags(tile) & REVERSE ? 1 : 0, mapq: tiles.mapq(tile) };
      const votes = (offset) => offset >= tiles.voteFrom(tile) && offset < tiles.voteTo(tile);
      all.push(...votesOf(columns, bases, place, votes));
    }
    return all;
  }

  function assertSameVotes(read, isNoisy) {
    const { parts, tiles } = mapper.map([read], isNoisy);
    const expected = parts[0].flatMap((part) => {
      const own = read.slice(part.from, part.to);
      const bases = part.strand ? reverseComplement(own) : own;
      return votesOf(columnsOf(part.cigar, 0, part.start), bases, part);
    });
    assert.ok(expected.length > read.length / 2);
    assert.deepEqual(tileVotes(tiles).sort(), expected.sort());
  }

  it("have each of an alignment's votes once, on a line and round a circle", () => {
    for (let trial = 0; trial < 24; trial++) {
      const start = between(random, 0, 3000);
      const source = (trial % 3 ? line : circle.repeat(5)).slice(start, start + 2000 + 30 * trial);
      const isNoisy = trial % 4 < 2;
      const { bases } = addErrors(scramble(random, source, 4, 64), isNoisy ? 0.1 : 0.01, random);
      const read = randomBases(random, 4 * trial) + bases + randomBases(random, 100 - 4 * trial);
      assertSameVotes(trial % 2 ? reverseComplement(read) : read, isNoisy);
    }
  });

  it('have them with a gap at any distance from the edge of a cell', () => {
    for (let at = 1024 - 70; at < 1024 + 5; at += 3) {
      assertSameVotes(line.slice(800, at) + line.slice(at + 64, 1300));
      assertSameVotes(line.slice(800, at) + circle.slice(0, 64) + line.slice(at, 1300));
    }
  });

  it('have them where a cell has more inserted bases than a record holds', () => {
    const middle = line.slice(1000, 1700);
    const inserted = middle.replace(/.{80}/g, (bases) => bases + 'N'.repeat(55));
    assertSameVotes(line.slice(0, 1000) + inserted + line.slice(1700, 2700), true);
  });
});
