import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { exportResults, verify } from '../../../dist/api.js';
import { settledLetters } from '../../../dist/query/genome/structural/clips.js';
import { Polisher } from '../../../dist/query/genome/structural/long/polish.js';
import { addSigns, sampleSigns } from '../../../dist/query/genome/structural/long/sample-signs.js';
import { applyVcf, assertSameApartFromN, fastaContigs } from '../../support/apply-vcf.js';
import { useFolder } from '../../support/folder.js';
import { addErrors } from '../../support/long-reads.js';
import { indexOf, queryFiles } from '../../support/samples.js';
import {
  between,
  fasta,
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
} from '../../support/simulate.js';

describe('large changes in long reads and assemblies', () => {
  const folder = useFolder();
  const random = seededRandom(18);
  /** Its ends are G, and those of a stretch are A, so that no break can move. */
  const novel = (length) => `G${randomBases(random, length - 2)}G`;
  const stretch = (length) => `A${randomBases(random, length - 2)}A`;
  const ELEMENT = novel(800);
  // Stretches of 1,000 bases, with copies of the element at [9000, 9800) and [10800, 11600).
  const stretches = (count) => Array.from({ length: count }, () => stretch(1000)).join('');
  const chr = stretches(9) + ELEMENT + stretches(1) + ELEMENT + stretches(3);
  const replace = (from, to, bases = '') => chr.slice(0, from) + bases + chr.slice(to);
  const NEW = novel(700);
  let index, circle;
  before(async () => {
    index = await indexOf(folder, { chr });
    circle = await indexOf(folder, { chr }, { circular: ['chr'] });
  });

  /** Whole molecules, of both strands in turn. */
  const readsOf = (bases, count = 12) =>
    Array.from(
      { length: count },
      (_, i) => addErrors(i % 2 ? reverseComplement(bases) : bases, 0.015, random).bases,
    );

  async function run(readType, sequences, options = {}) {
    const reads = folder.write(
      fasta(Object.fromEntries(sequences.map((bases, i) => [`r${i}`, bases]))),
    );
    const result = await queryFiles(folder, { index, reads, readType, ...options });
    const ends = await result.rows(
      "SELECT kind, pos, mate_pos FROM breakpoints WHERE kind <> 'missing_coverage' ORDER BY pos",
    );
    const calls = await result.rows('SELECT * FROM variants WHERE event IS NOT NULL ORDER BY pos');
    return { ...result, calls, ends: ends.map(({ kind, pos }) => `${kind} ${pos}`) };
  }

  async function exported({ db }, kind) {
    const output = folder.fresh(`.${kind}`);
    await exportResults({ db, kind, output });
    return readFileSync(output, 'utf8');
  }

  /** Checks that the VCF gives the FASTA, and that this is `truth` with few N. */
  async function assertSpells(result, truth, unknown = 0) {
    const consensus = fastaContigs(await exported(result, 'fasta'));
    assertSameApartFromN(consensus, applyVcf({ chr }, await exported(result, 'vcf')));
    assertSameApartFromN(consensus, { chr: truth });
    assert.ok(consensus.chr.split('N').length - 1 <= unknown, 'too many N');
    assert.deepEqual((await verify(result.db)).problems, []);
  }

  /** Flanks may be alike for a base or two by chance. */
  const leftmost = (from, to) =>
    chr[from - 1] === chr[to - 1] ? leftmost(from - 1, to - 1) : [from, to];
  const rowsOf = (kind, ...ends) => ends.map((pos) => `${kind} ${pos}`);
  // The element's new copy has variants of its own, which must stay out of the old copies.
  const truth = [
    chr.slice(0, 1000),
    chr.slice(2000, 3000),
    NEW,
    chr.slice(3000, 4000),
    novel(300),
    chr.slice(5000, 6000),
    substitute(ELEMENT, 300, 500),
    chr.slice(6000, 8000),
    chr.slice(7000, 9000),
    chr.slice(10_800),
  ].join('');
  const rows = [
    ...rowsOf('deletion', ...leftmost(1000, 2000)),
    ...rowsOf('insertion', 3000),
    ...rowsOf('deletion', 4000, 5000),
    ...rowsOf('insertion', 6000),
    ...rowsOf('duplication', ...leftmost(7000, 8000)),
    ...rowsOf('deletion', ...leftmost(9000, 10_800)),
  ];

  it('spells each kind of change in a contig, as far left as it can go', async () => {
    const result = await run('assembly', [reverseComplement(truth)]);
    assert.deepEqual(result.ends, rows);
    assert.deepEqual(
      result.calls.flatMap((row) => row.source_strand ?? []),
      ['+'],
    );
    await assertSpells(result, truth);
  });

  it('spells them from reads with errors', async () => {
    const result = await run('long', readsOf(truth));
    assert.deepEqual(result.ends, rows);
    await assertSpells(result, truth, 400);
  });

  it('keeps a duplication on its own side of a variant in the first copy', async () => {
    const truth = replace(2000, 2000, substitute(chr.slice(2000, 2400), 12));
    await assertSpells(await run('assembly', [truth]), truth);
  });

  it('reports a change near the limit of small indels once', async () => {
    for (const length of [64, 65]) {
      const truth = replace(2000, 2000, novel(length));
      const result = await run('long', readsOf(truth));
      const rows = await result.rows("SELECT pos FROM variants WHERE filter = 'PASS'");
      assert.deepEqual(rows, [{ pos: 2000 }]);
      await assertSpells(result, truth, 400);
    }
  });

  it('finds both ends of an inversion', async () => {
    const truth = replace(2000, 4000, reverseComplement(chr.slice(2000, 4000)));
    assert.deepEqual((await run('long', readsOf(truth))).ends, [
      'inversion 2000',
      'inversion 4000',
    ]);
  });

  it('leaves an insertion unresolved that no read spans', async () => {
    const halves = [chr.slice(0, 2000) + novel(900), novel(900) + chr.slice(2000, 4000)];
    const { calls, rows } = await run(
      'long',
      halves.flatMap((half) => readsOf(half, 6)),
    );
    assert.deepEqual(
      calls.map(({ pos, alt, filter }) => [pos, alt, filter]),
      [[2000, '<INS>', 'Unresolved']],
    );
    const near = await rows(
      "SELECT pos FROM consensus WHERE base = 'N' AND pos BETWEEN 1900 AND 2100",
    );
    assert.deepEqual([near.length, near[0].pos], [60, 1971]);
  });

  it('filters a change in half the reads, and gives it a genotype by its share', async () => {
    const reads = [chr.slice(0, 5000), replace(2000, 2000, NEW).slice(0, 5700)].flatMap((each) =>
      readsOf(each, 8),
    );
    const { calls } = await run('long', reads, { ploidy: 2 });
    assert.deepEqual(
      calls.map((row) => [row.genotype, row.filter, row.ref_reads, row.alt_reads]),
      [['0/1', 'Mixed', 8, 8]],
    );
  });

  it('does not apply a change that one of two contigs lacks', async () => {
    const { calls } = await run('assembly', [replace(2000, 3000), chr.slice(1000, 4000)]);
    assert.deepEqual(
      calls.map(({ filter }) => filter),
      ['Mixed'],
    );
  });

  it('sees no event in chimeras, fold-backs, or a circle that was indexed as linear', async () => {
    const at = () => between(random, 0, 7000);
    const chimeras = Array.from({ length: 6 }, () => chr.substr(at(), 900) + chr.substr(at(), 900));
    const foldBack = chr.slice(1000, 3000) + reverseComplement(chr.slice(2000, 3000));
    const reads = [
      ...readsOf(chr.slice(5000) + chr.slice(0, 5000), 6),
      ...readsOf(foldBack, 6),
      ...chimeras,
    ];
    assert.deepEqual((await run('long', reads)).ends, []);
  });

  it('sees no event at a run of N, in a scaffold or in the reference', async () => {
    const scaffold = replace(2000, 3000, 'N'.repeat(100));
    assert.deepEqual((await run('assembly', [scaffold])).ends, []);
    const gapped = await indexOf(folder, { chr: scaffold });
    assert.deepEqual((await run('assembly', [chr], { index: gapped })).ends, []);
  });

  it("spells a deletion across a circle's origin, and an insertion at it", async () => {
    const turned = (bases) => bases.slice(5000) + bases.slice(0, 5000);
    for (const truth of [chr.slice(700, -400), chr + NEW]) {
      const result = await run('assembly', [turned(truth)], { index: circle });
      const { chr: consensus } = fastaContigs(await exported(result, 'fasta'));
      assert.equal(consensus.length, truth.length);
      assert.ok((truth + truth).includes(consensus));
    }
  });

  describe('the consensus of a site', () => {
    const polisher = new Polisher({ minAgreement: 0.8, isAssembly: false });
    const consensusOf = (versions) => settledLetters(polisher.consensus(versions));

    it('is the true sequence, from reads with an error in every twenty bases', () => {
      const versions = Array.from(
        { length: 20 },
        () => addErrors(chr.slice(0, 3000), 0.05, random).bases,
      );
      const settled = consensusOf(versions).split(/N+/);
      assert.ok(settled.every((bases) => chr.includes(bases)));
      assert.ok(settled.join('').length > 2700);
    });

    it('has N for a run whose length the reads do not agree on', () => {
      const withRun = (length) => NEW + 'T'.repeat(length) + ELEMENT;
      assert.equal(consensusOf([8, 8, 8, 8, 8, 7, 7, 7].map(withRun)), `${NEW}NNNNNNNN${ELEMENT}`);
    });
  });

  it('keeps the same reads within a budget, however they are grouped', () => {
    const reads = Array.from({ length: 400 }, (_, i) => ({
      rank: Math.clz32(random() * 2 ** 32),
      spans: [i, i + 1],
      departures: [],
      passages: [],
    }));
    const added = (parts) => {
      const total = sampleSigns();
      for (const part of parts) addSigns(total, part, 15_000);
      return total;
    };
    const whole = added([sampleSigns(reads)]);
    const lanes = [reads.slice(0, 300), reads.slice(300)].map((lane) =>
      added(lane.map((read) => sampleSigns([read]))),
    );
    assert.deepEqual(added(lanes), whole);
    assert.ok(whole.leastRank > 0 && whole.bytes <= 15_000 && whole.reads.length > 20);
  });
});
