import assert from 'node:assert/strict';
import { buildIndex, count, merge, runTask, split, sql } from '../../../dist/api.js';
import { readGuideLibrary } from '../../../dist/formats/genes/guide-library.js';
import { succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { randomBases, reverseComplement, seededRandom } from '../../support/simulate.js';
import { prefixDistance } from './brute-force.js';

describe('constructs of several guides', () => {
  const folder = useFolder();
  const random = seededRandom(21);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const pool = (size, length = 20) =>
    Array.from({ length: size }, () => randomBases(random, length));
  const [left, right, lone] = [pool(8), pool(6), pool(3)];
  const pairs = (as, bs) => as.flatMap((a) => bs.map((b) => [a, b]));
  const [U6, REPEAT] = ['TTGTGGAAAGGACGAAACACCG', 'TAATTTCTACTATCGTAGAT'];
  const VECTOR =
    'TTTTTTGAATTCGCTAGCTAGGTCTTGAAAGGAGTGGGAATTGGCTCCGGTGCCCGTCAGTGGGCAGAGCGCACATCGCCCACAG';
  const stagger = () => randomBases(random, Math.floor(8 * random()));
  const amplicon = (guides, tail = 45) =>
    stagger() + U6 + guides.join(REPEAT) + VECTOR.slice(0, tail) + stagger();
  const fastq = (reads) =>
    folder.write(
      reads.map((bases, i) => `@r${i}\n${bases}\n+\n${'I'.repeat(bases.length)}\n`).join(''),
    );
  const libraryOf = (designs) =>
    folder.write(designs.map((guides, c) => `${guides.join(';')},c${c},gene${c}\n`).join(''));

  /** Each way to sequence a construct gives its one read, or its two mates. */
  const bothEnds = (bases, length) => [
    bases.slice(0, length),
    reverseComplement(bases).slice(0, length),
  ];
  const SEQUENCING = {
    'one read': (guides) => [amplicon(guides)],
    'one reversed read': (guides) => [reverseComplement(amplicon(guides, 20))],
    'one read on either strand': (guides) => [
      pick([(bases) => bases, reverseComplement])(amplicon(guides)),
    ],
    'mates that both read every guide': (guides) => bothEnds(amplicon(guides, 20), 200),
    'mates from either end, in either order': (guides) => {
      const mates = bothEnds(amplicon(guides, 20), 200);
      return random() < 0.5 ? mates : mates.reverse();
    },
  };

  async function run(designs, fragments, options = {}) {
    const db = folder.fresh('.sqlite');
    const [reads, mates] = fragments[0].map((_, mate) =>
      fastq(fragments.map((each) => each[mate])),
    );
    const library = libraryOf(designs);
    const summary = await count({
      library,
      samples: [{ name: 's', reads, mates }],
      db,
      threads: 1,
      ...options,
    });
    const rows = (query) => sql({ db, query });
    const counts = (await rows('SELECT count FROM guide_counts')).map((row) => row.count);
    const codes = (await rows('SELECT code FROM warnings')).map((row) => row.code);
    return { ...summary.samples[0], counts, codes, rows };
  }

  const truthOf = (designs) => designs.map((_, c) => 2 + ((7 * c) % 11));
  const copies = (designs) =>
    designs.flatMap((guides, c) => new Array(truthOf(designs)[c]).fill(guides));

  const LIBRARIES = {
    'the same guides in both places': pairs(left, left),
    'single-guide controls': [
      ...pairs(left, right),
      ...[...lone, left[0], left[1], right[0]].map((guide) => [guide]),
    ],
    'arrays of one to three': [
      ...pairs(left, right).map((two, c) => [...two, lone[c % 3]]),
      ...pairs(left.slice(0, 3), right),
      [left[0]],
      [left[7]],
    ],
  };
  for (const [kind, designs] of Object.entries(LIBRARIES)) {
    for (const [how, sequence] of Object.entries(SEQUENCING)) {
      it(`counts ${kind} in ${how}`, async () => {
        const result = await run(designs, copies(designs).map(sequence));
        assert.deepEqual(result.counts, truthOf(designs));
        assert.deepEqual([result.recombined, result.codes], [0, []]);
      });
    }
  }

  const inMates = ([a, b = VECTOR.slice(0, 20)]) => [
    `${stagger()}${U6}${a}GTTTTAGAGC`,
    `${stagger()}ACGTCGGTG${b}GTTTAAGAGC`,
  ];

  it('takes guide 1 from whichever mate the designs show, and the first if they cannot', async () => {
    const all = pairs(left, left);
    assert.deepEqual((await run(all, copies(all).map(inMates))).counts, truthOf(all));
    const most = all.slice(0, -3);
    const swapped = copies(most).map((guides) => inMates(guides).reverse());
    assert.deepEqual((await run(most, swapped)).counts, truthOf(most));
  });

  it('forgives each guide its own edits', async () => {
    const designs = pairs(left, right);
    const damage = (guide) => `${guide.slice(0, 5)}N${guide.slice(6, 12)}${guide.slice(13)}`;
    const fragments = [...copies(designs), ...designs.map((guides) => guides.map(damage))].map(
      inMates,
    );
    const result = await run(designs, fragments);
    assert.deepEqual(
      result.counts,
      truthOf(designs).map((reads) => reads + 1),
    );
    assert.equal(result.byDistance[2], designs.length);
    assert.deepEqual((await run(designs, fragments, { maxDistance: 1 })).counts, truthOf(designs));
  });

  it('reports pairs that were never designed, even if their mirror images were', async () => {
    const designs = pairs(left, left).filter(([a, b]) => a < b);
    const mirrored = designs
      .map((guides) => guides.toReversed())
      .filter((guides) =>
        guides.every((guide, place) => designs.some((own) => own[place] === guide)),
      )
      .flatMap((guides) => [guides, guides]);
    const result = await run(designs, [...copies(designs), ...mirrored].map(inMates));
    assert.deepEqual(result.counts, truthOf(designs));
    assert.deepEqual(await result.rows('SELECT recombined, recombination_rate FROM screen_qc'), [
      { recombined: 30, recombination_rate: 30 / (30 + copies(designs).length) },
    ]);
    assert.deepEqual(result.codes, ['high_recombination']);
  });

  it('takes neither a short read nor an unknown second guide for a single-guide control', async () => {
    const designs = [...pairs(left, right), [left[0]], [lone[0]]];
    const short = [left[0], lone[0]].map((guide) => [U6 + guide + REPEAT.slice(0, 6)]);
    const unknown = pool(3).map((guide) => [amplicon([left[0], guide])]);
    const result = await run(designs, [
      ...copies(designs).map(SEQUENCING['one read']),
      ...short,
      ...unknown,
    ]);
    assert.deepEqual(result.counts, truthOf(designs).with(-1, truthOf(designs).at(-1) + 1));
    assert.deepEqual([result.ambiguous, result.unmatched], [1, 3]);
  });

  it('says when the reads never reach a guide', async () => {
    const designs = [...pairs(left, right), [left[0]], [lone[0]]];
    const result = await run(
      designs,
      copies(designs).map((guides) => [inMates(guides)[0]]),
    );
    assert.equal(result.matched, truthOf(designs).at(-1));
    assert.equal(result.unmatched, 0);
    assert.ok(result.codes.includes('unread_guide'));
  });

  it('equals trying every guide in each place', async () => {
    const mutate = (guide) => {
      const at = 1 + Math.floor(18 * random());
      return (
        guide.slice(0, at) +
        pick(['', 'A', 'C', 'G', 'T', 'N', `${guide[at]}T`]) +
        guide.slice(at + 1)
      );
    };
    const places = [left, right].map((own) => [
      ...own,
      ...own
        .slice(0, 3)
        .map((guide) => guide.slice(0, 9) + reverseComplement(guide[9]) + guide.slice(10)),
    ]);
    const designs = pairs(...places).filter(() => random() < 0.7);
    const damaged = Array.from({ length: 600 }, () =>
      places.map((own) => pick([mutate, (guide) => mutate(mutate(guide)), String])(pick(own))),
    );
    const seen = [...copies(designs), ...damaged];
    const truth = { counts: designs.map(() => 0), ambiguous: 0, recombined: 0 };
    for (const guides of seen) {
      const nearest = guides.map((guide, place) => {
        const edits = places[place].map((other) =>
          prefixDistance(`${other}GTTTAAGAGC`, `${guide}GTTTAAGAGC`, 0),
        );
        return places[place].filter((_, i) => edits[i] === Math.min(...edits));
      });
      const construct = designs.findIndex((own) => own.join() === nearest.join());
      if (nearest.flat().length > 2) truth.ambiguous++;
      else if (construct < 0) truth.recombined++;
      else truth.counts[construct]++;
    }
    const { counts, ambiguous, recombined } = await run(designs, seen.map(inMates));
    assert.deepEqual({ counts, ambiguous, recombined }, truth);
    assert.ok(ambiguous > 0 && recombined > 0);
  });

  const arrays = Array.from({ length: 12 }, () => pool(4)).flatMap((four) => [
    four,
    four.toReversed(),
  ]);
  const PARTLY = {
    'the first guide': [(bases) => bases.slice(0, 60), ['unread_guide']],
    'the last three, backwards': [
      (bases) => reverseComplement(bases).slice(0, 140),
      ['unread_guide'],
    ],
    'the last guide only after a short stagger': [(bases) => bases.slice(0, 163), []],
  };
  for (const [shown, [cut, codes]] of Object.entries(PARTLY)) {
    it(`counts arrays of four, in both orders, from reads that show ${shown}`, async () => {
      const result = await run(
        arrays,
        copies(arrays).map((guides) => [cut(amplicon(guides, 20))]),
      );
      assert.deepEqual([result.counts, result.codes], [truthOf(arrays), codes]);
    });
  }

  it('counts reads that start after the G of each guide, or have a failed cycle', async () => {
    const designs = pairs(left, right).map((guides) => guides.map((guide) => `G${guide.slice(1)}`));
    const bare = copies(designs).map(([a, b]) => [a.slice(1), reverseComplement(b.slice(1))]);
    assert.deepEqual((await run(designs, bare, { maxDistance: 0 })).counts, truthOf(designs));
    const failed = bare.map(([a, b]) => [`${a.slice(0, 9)}N${a.slice(10)}`, b]);
    assert.deepEqual((await run(designs, failed)).counts, truthOf(designs));
  });

  it('does not take one guide for two that overlap', async () => {
    const designs = left.map((guide, c) => [guide, right[c] ?? `G${guide.slice(0, -1)}`]);
    const result = await run(
      designs,
      copies(designs).map((guides) => [inMates(guides)[0]]),
    );
    assert.deepEqual([result.counts, result.codes], [truthOf(designs), ['unread_guide']]);
  });

  it('warns if the columns are separate guides of a gene', async () => {
    const rows = right.map((guide, c) => [left[c], guide]);
    const { codes } = await run(
      rows,
      copies(rows).flatMap((guides) => guides.map((guide) => [amplicon([guide])])),
    );
    assert.ok(codes.includes('unread_guide'));
  });

  it('follows a layout that changes partway, in threads and in a split job with barcodes', async () => {
    const designs = pairs(left, right);
    const chosen = Array.from({ length: 20_000 }, () => pick(designs));
    const reads = fastq(
      chosen.map(
        (guides, i) => `ACGTAC${i < 11_000 ? '' : VECTOR.slice(0, 31)}${amplicon(guides, 10)}`,
      ),
    );
    const [db, workDir, library] = [folder.fresh('.sqlite'), folder.fresh(''), libraryOf(designs)];
    const options = {
      library,
      barcodes: folder.write('ACGTAC,a\n'),
      samples: [{ reads }],
      db,
      workDir,
    };
    const { tasks } = await split({ command: 'count', options });
    for (let task = 1; task <= tasks; task++) await runTask({ workDir, task });
    await merge(workDir);
    const { stderr } = succeed([
      'count',
      library,
      reads,
      '--samples',
      'b',
      '--db',
      db,
      '--threads',
      '2',
    ]);
    assert.match(stderr, /guide 2 +forward[^]*recombination +0\.0%/);
    const truth = designs.map((guides) => chosen.filter((each) => each === guides).length);
    const rows = await sql({ db, query: 'SELECT count FROM guide_counts' });
    assert.deepEqual(
      rows.map((row) => row.count),
      [...truth, ...truth],
    );
  });

  describe('in a library file', () => {
    const designs = [[lone[0]], ...pairs(left.slice(0, 2), right.slice(0, 3))];
    const each = (row) => designs.map(([a, b = ''], c) => `${row(a, b, `c${c}`)}\n`).join('');
    const FILES = {
      'joined by a semicolon': each((a, b, id) => `${a};${b},${id}`),
      'joined, under a header': `id\tsequence\tgene\n${each((a, b, id) => `${id}\t${a}${b && ';'}${b}\tx`)}`,
      'in columns around a direct repeat': `id,Guide 1,DR_v2,Guide 2,Gene\n${each((a, b, id) => `${id},${a},${b && REPEAT},${b},x`)}`,
      'in columns out of order, with NA': `id,sgRNA2_seq,sgRNA1_seq,gene\n${each((a, b, id) => `${id},${b || 'NA'},${a},x`)}`,
      'joined by a bar': `id,sequence,gene\n${each((a, b, id) => `${id},${a}${b && '|'}${b},x`)}`,
      'whole arrays': `id,sequence,gene\n${each((a, b, id) => `${id},${a}${b && REPEAT}${b},x`)}`,
      'in lettered columns, with an id for each guide': `sgID_B,protospacer_B,sgID_A,protospacer_A,sgID_AB,gene\n${each((a, b, id) => `b,${b},a,${a},${id},x`)}`,
      'in columns of which one is numbered': `id,sgRNA,sgRNA2,gene\n${each((a, b, id) => `${id},${a},${b},x`)}`,
      'in columns with no header': each((a, b, id) => `${id},${a},${b},x`),
    };
    for (const [how, text] of Object.entries(FILES)) {
      it(`may be ${how}`, async () => {
        const { ids, sequences } = await readGuideLibrary(folder.write(text));
        assert.deepEqual(
          sequences,
          designs.map((guides) => guides.join(';')),
        );
        assert.deepEqual(
          ids,
          designs.map((_, c) => `c${c}`),
        );
      });
    }

    it('may have columns that are listed, and a gene for each guide', async () => {
      const file = folder.write(
        `id,p,q,Gene A,Gene B\n${each((a, b, id) => `${id},${a},${b},${b ? 'Y,X' : 'X,'}`)}`,
      );
      const { sequences, genes } = await readGuideLibrary(file, { sequenceColumn: 'p,q' });
      assert.deepEqual([sequences[1], genes[0], genes[1]], [designs[1].join(';'), 'X', 'X;Y']);
    });

    it('may follow more controls than are sampled', async () => {
      const controls = pool(300).map((guide, c) => `n${c},${guide},,control\n`);
      const text = `id,guide1,guide2,gene\n${controls.join('')}${each((a, b, id) => `${id},${a},${b},x`)}`;
      assert.equal(
        (await readGuideLibrary(folder.write(text))).sequences.at(-1),
        designs.at(-1).join(';'),
      );
    });

    it('are checked guide by guide, and cannot be indexed', async () => {
      const bad = folder.write(`${FILES['joined by a semicolon']}${left[0]};ACGT,c9\n`);
      await assert.rejects(readGuideLibrary(bad), /line 8: "ACGT" has 4 bases/);
      await assert.rejects(
        buildIndex({ input: libraryOf(designs), output: folder.fresh('') }),
        /an index cannot hold/,
      );
    });
  });
});
