import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryFiles, queryPairs, queryReads } from '../../support/samples.js';
import {
  between,
  matesOf,
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
  tile,
} from '../../support/simulate.js';

const rotate = (bases, by) => bases.slice(by) + bases.slice(0, by);
const unroll = (circle) => circle.repeat(2 + Math.ceil(500 / circle.length));

/** A pair from every `step`th base of a circle. */
function pairsAround(
  circle,
  { step = 5, length = 100, size = (start) => 130 + (start % 211) } = {},
) {
  const bases = unroll(circle);
  return Array.from({ length: Math.ceil(circle.length / step) }, (_, i) => {
    const pair = matesOf(bases, i * step, i * step + size(i * step), length);
    return i % 2 ? pair : pair.reverse();
  });
}

const variantsOf = (sample) => sample.rows('SELECT pos, ref, alt, depth, filter FROM variants');

async function consensusOf(sample, contig) {
  const rows = await sample.rows(
    `SELECT base || coalesce(insertion, '') AS bases FROM consensus WHERE contig = ? ORDER BY pos`,
    contig,
  );
  return rows.map(({ bases }) => bases.replace('-', '')).join('');
}

/** The depth at each position. */
async function coverageOf(sample, contig) {
  const rows = await sample.rows(
    'SELECT pos, depth FROM coverage WHERE contig = ? ORDER BY pos',
    contig,
  );
  return rows.flatMap(({ pos, depth }, i) => new Array(pos - (rows[i - 1]?.pos ?? 0)).fill(depth));
}

function samRecords(path) {
  const lines = readFileSync(path, 'utf8').trim().split('\n');
  return lines
    .filter((line) => line[0] !== '@')
    .map((line) => {
      const [name, flag, contig, pos, mapq, cigar, , matePos, size, bases] = line.split('\t');
      const others = /\tSA:Z:(\S+)/.exec(line)?.[1];
      return {
        name,
        flag: +flag,
        contig,
        pos: +pos,
        mapq: +mapq,
        cigar,
        matePos: +matePos,
        size: +size,
        bases,
        others,
      };
    });
}

describe('a circular contig', () => {
  const folder = useFolder();
  const random = seededRandom(71);
  const ring = `ACGT${randomBases(random, 2992)}CATG`;
  const contigs = { before: randomBases(random, 1500), ring, after: randomBases(random, 1500) };
  const HALF = 1500;
  let index, rotated;
  before(async () => {
    index = await indexOf(folder, contigs, { circular: ['ring'] });
    rotated = await indexOf(folder, { ...contigs, ring: rotate(ring, HALF) }, { circular: ['r*'] });
  });

  const changes = {
    'SNPs at 1, 3 and the last base': [substitute(ring, 0, 2, 2999), [1, 3, 3000]],
    'the first base deleted': [ring.slice(1), [1]],
    'the third base deleted': [ring.slice(0, 2) + ring.slice(3), [2]],
    'the last base deleted': [ring.slice(0, -1), [2999]],
    'a deletion across the origin': [ring.slice(2, -2), [1, 2998]],
    'an insertion at the origin': [`${ring}TTC`, [3000]],
    'an insertion after the first base': [`AGG${ring.slice(1)}`, [1]],
  };
  for (const [name, [mutant, positions]] of Object.entries(changes)) {
    it(`has ${name} called as deeply as in the middle of a contig`, async () => {
      const pairs = pairsAround(mutant);
      const reads = pairs.flat().map((bases) => bases.slice(0, 36));
      for (const run of [
        (index) => queryPairs(folder, index, pairs),
        (index) => queryReads(folder, index, reads),
      ]) {
        const [sample, control] = [await run(index), await run(rotated)];
        const [found, expected] = [await variantsOf(sample), await variantsOf(control)];
        assert.deepEqual(
          found.map(({ pos, filter }) => [pos, filter]),
          positions.map((pos) => [pos, 'PASS']),
        );
        const depths = (rows) => new Set(rows.map(({ depth }) => depth));
        assert.deepEqual(depths(found), depths(expected));
        assert.equal(await consensusOf(sample, 'ring'), mutant);
        const applied = found.reduceRight(
          (bases, { pos, ref, alt }) =>
            bases.slice(0, pos - 1) + alt + bases.slice(pos - 1 + ref.length),
          ring,
        );
        assert.equal(applied, mutant);
        assert.equal(sample.matched, control.matched);
        assert.deepEqual(await sample.rows(`SELECT * FROM breakpoints WHERE contig = 'ring'`), []);
      }
    });
  }

  it('has the same votes, coverage and duplicates wherever its origin is', async () => {
    const once = pairsAround(ring);
    const trimmed = once.map((pair) =>
      pair.map((bases) => bases.slice(0, between(random, 50, 90))),
    );
    const measure = async (index, shift) => {
      const sample = await queryPairs(folder, index, [...once, ...trimmed], { duplicates: 'mark' });
      const votes = await sample.rows(
        `SELECT depth FROM consensus WHERE contig = 'ring' ORDER BY pos`,
      );
      const coverage = await coverageOf(sample, 'ring');
      const turned = (list) => [...list.slice(shift), ...list.slice(0, shift)];
      assert.equal(sample.duplicates, 2 * trimmed.length);
      assert.equal(sample.matched, 4 * once.length);
      return { votes: turned(votes), coverage: turned(coverage) };
    };
    assert.deepEqual(await measure(index, HALF), await measure(rotated, 0));
  });

  it('is written to SAM in parts that name each other, and read back whole', async () => {
    const bam = folder.fresh('.sam');
    const pairs = pairsAround(ring, { size: () => 300 });
    const sample = await queryPairs(folder, index, pairs, { bam, keepMatches: true });
    const records = samRecords(bam);
    const primaries = records.filter(({ flag }) => !(flag & 2048));
    assert.equal(primaries.length, 2 * pairs.length);
    assert.equal(records.length - primaries.length, 2 * 19);
    for (const record of records) {
      const { name, flag, pos, cigar, bases } = record;
      const [, clip = 0, length] = /^(?:(\d+)S)?(\d+)M(\d+S)?$/.exec(cigar);
      assert.equal(bases.slice(+clip, +clip + +length), ring.slice(pos - 1, pos - 1 + +length));
      assert.deepEqual([flag & 2, record.mapq, record.size], [2, 60, flag & 16 ? -300 : 300]);
      const mate = primaries.find((other) => other.name === name && (other.flag ^ flag) & 64);
      assert.equal(record.matePos, mate.pos);
      const part = records.find((other) => other.name === name && other.flag === (flag ^ 2048));
      assert.equal(
        record.others,
        part && `ring,${part.pos},${flag & 16 ? '-' : '+'},${part.cigar},60,0;`,
      );
      assert.ok(flag & 2048 ? length <= 50 : length >= 50);
    }
    assert.equal((await sample.rows('SELECT cigar FROM matches')).length, 2 * pairs.length);
    const again = await queryFiles(folder, { index, reads: bam });
    assert.deepEqual([again.reads, again.matched], [sample.reads, sample.reads]);
  });

  it('is written in order, with mates that point at each other, when its first bases are deleted', async () => {
    const bam = folder.fresh('.sam');
    const pairs = pairsAround(ring.slice(2, -2));
    const orphans = pairs.map(([read]) => [read, randomBases(random, 100)]);
    await queryPairs(folder, index, [...pairs, ...orphans, ...pairsAround(ring)], { bam });
    const records = samRecords(bam).filter(({ contig }) => contig === 'ring');
    const key = (name, flag) => `${name} ${flag & (2048 | 64)}`;
    const positions = new Map(records.map(({ name, flag, pos }) => [key(name, flag), pos]));
    assert.ok(records.some(({ pos, others }) => pos === 3 && others));
    for (const [i, { name, flag, pos, matePos, cigar }] of records.entries()) {
      assert.ok(i === 0 || pos >= records[i - 1].pos);
      assert.equal(matePos, positions.get(key(name, ~flag & 64)));
      assert.doesNotMatch(cigar, /^(\d+S)?\d+D|D(\d+S)?$/);
    }
  });

  it('has a mate rescued from the other side of the origin', async () => {
    const [anchor, mate] = matesOf(unroll(ring), 2850, 3150, 100);
    // No window of the index is left whole.
    const damaged = substitute(mate, ...Array.from({ length: 11 }, (_, i) => 4 + 9 * i));
    assert.equal((await queryReads(folder, index, [damaged])).matched, 0);
    assert.equal((await queryPairs(folder, index, [[anchor, damaged]])).matched, 2);
  });

  it('has a target at one end called from the reads of both', async () => {
    const pairs = pairsAround(substitute(ring, 0, 2999));
    const [first] = await variantsOf(await queryPairs(folder, index, pairs));
    const targets = folder.write('ring\t0\t2\n');
    assert.deepEqual(await variantsOf(await queryPairs(folder, index, pairs, { targets })), [
      first,
    ]);
  });

  it('may be shorter than a fragment or a read, beside other circles', async () => {
    const circles = {
      a: randomBases(random, 70),
      b: randomBases(random, 256),
      c: `${ring.slice(0, 600)}NN${ring.slice(602, 900)}`,
    };
    const small = await indexOf(folder, circles, { circular: ['*'] });
    const mutants = { ...circles, c: ring.slice(0, 900) };
    for (const [name, bases] of Object.entries(mutants)) mutants[name] = substitute(bases, 0);
    const pairs = Object.values(mutants).flatMap((bases) =>
      pairsAround(bases, { step: 2, size: (start) => 300 + (start % 40) }),
    );
    const bam = folder.fresh('.sam');
    const sample = await queryPairs(folder, small, pairs, { bam });
    for (const name in mutants) assert.equal(await consensusOf(sample, name), mutants[name]);
    const primaries = samRecords(bam).filter(({ flag }) => !(flag & 2048));
    assert.equal(
      primaries.filter(({ flag, mapq }) => flag & 2 && mapq === 60).length,
      2 * pairs.length,
    );
    const depths = await Promise.all(Object.keys(circles).map((name) => coverageOf(sample, name)));
    const bases = depths.flat().reduce((sum, depth) => sum + depth);
    assert.equal(bases, 200 * pairs.length);
  });

  it('ties with a copy of its origin elsewhere', async () => {
    const seam = rotate(ring, 2900).slice(0, 200);
    const twice = await indexOf(
      folder,
      { ring, other: contigs.before + seam + contigs.after },
      { circular: ['ring'] },
    );
    const reads = tile(seam, 36, 1);
    const sample = await queryReads(folder, twice, reads, { ties: 'all', keepMatches: true });
    assert.deepEqual(await sample.rows('SELECT count(*) AS rows, max(mapq) AS mapq FROM matches'), [
      { rows: 2 * reads.length, mapq: 0 },
    ]);
    const seen = await sample.rows(
      `SELECT depth FROM consensus WHERE contig = 'ring' AND pos IN (1, 3000)`,
    );
    assert.deepEqual(seen, [{ depth: 36 }, { depth: 36 }]);
  });
});

describe("a linear contig's ends", () => {
  const folder = useFolder();
  const random = seededRandom(72);
  const line = `ACGTCA${randomBases(random, 1988)}TGCATG`;
  const flush = (bases) =>
    [bases, reverseComplement(bases)].flatMap((strand) =>
      Array.from({ length: 20 }, (_, i) => strand.slice(0, 80 + i)),
    );
  let index;
  before(async () => (index = await indexOf(folder, { line })));

  it('have their SNPs called', async () => {
    const mutant = substitute(line, 0, 3, 1996, 1999);
    const sample = await queryReads(folder, index, [...tile(mutant, 100, 5), ...flush(mutant)]);
    assert.equal(await consensusOf(sample, 'line'), mutant);
  });

  it('get no call from other sequence that runs on past them', async () => {
    const longer =
      randomBases(random, 300) +
      substitute(line, 0, 1, 2, 1997, 1998, 1999) +
      randomBases(random, 300);
    const reads = tile(longer, 100, 1).flatMap((read) => [read, read, read, read]);
    const sample = await queryReads(folder, index, reads);
    assert.deepEqual(await sample.rows(`SELECT pos FROM variants WHERE filter = 'PASS'`), []);
  });
});
