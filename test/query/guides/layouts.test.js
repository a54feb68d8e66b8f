import assert from 'node:assert/strict';
import { count, sql } from '../../../dist/api.js';
import { refuse, succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import {
  fastq,
  pairedFastq,
  randomBases,
  reverseComplement,
  seededRandom,
  substitute,
} from '../../support/simulate.js';

const STAGGERS = ['', 'C', 'GC', 'AGC', 'CAAC', 'TGCACC', 'ACGCAAC', 'GAAGACCC'];
const U6 = 'TTGTGGAAAGGACGAAACACC';
const SCAFFOLD = 'GTTTTAGAGCTAGAAATAGCAAGTTAAAAT';

const inVector = (guide, i = 0) => `${STAGGERS[i % 8]}${U6}G${guide}${SCAFFOLD}`;
const randomGuides = (random, guides) =>
  Array.from({ length: guides }, () => randomBases(random, 20));

/** The guides of each length at every base of a target. */
function tiles(target, lengths = [20]) {
  const starts = [...Array(target.length - Math.max(...lengths) + 1).keys()];
  return [...new Set(starts.flatMap((at) => lengths.map((n) => target.slice(at, at + n))))];
}

/** `copies` reads of each guide, made by `readOf(guide, copy)`. */
const readsOf = (guides, copies, readOf = inVector) =>
  [...Array(copies).keys()].flatMap((copy) => guides.map((guide, g) => readOf(guide, copy + g)));

function useCounting() {
  const folder = useFolder();
  const libraryOf = (guides) =>
    folder.write(guides.map((guide, g) => `g${g},${guide},gene${g >> 2}\n`).join(''));

  /** `reads` are single reads, or pairs of mates. */
  async function run(guides, reads, options = {}) {
    const texts = Array.isArray(reads[0]) ? pairedFastq(reads) : [fastq(reads)];
    const [first, mates] = texts.map((text) => folder.write(text));
    const db = folder.fresh('.sqlite');
    const samples = [{ name: 's', reads: first, mates }];
    const summary = await count({
      library: libraryOf(guides),
      samples,
      db,
      threads: 1,
      ...options,
    });
    const rows = await sql({ db, query: 'SELECT count, exact FROM guide_counts' });
    const warnings = await sql({ db, query: 'SELECT code, message FROM warnings' });
    return {
      ...summary.samples[0],
      counts: rows.map((row) => row.count),
      exact: rows.map((row) => row.exact),
      warnings: Object.fromEntries(warnings.map(({ code, message }) => [code, message])),
    };
  }

  async function countsExactly(copies, guides, reads, options) {
    const result = await run(guides, reads, options);
    assert.deepEqual([result.exact, result.warnings], [guides.map(() => copies), {}]);
    return result;
  }
  return { folder, libraryOf, run, countsExactly };
}

describe('a library tiled at every base', () => {
  const { folder, libraryOf, run, countsExactly } = useCounting();
  const random = seededRandom(5);
  // The target holds the vector's own bases, so that some shifts reach far into both flanks.
  const target = [60, 'CACCG', 20, 'GTTTT', 60, 'GGGGGG', 40]
    .map((part) => (typeof part === 'number' ? randomBases(random, part) : part))
    .join('');
  const guides = [...tiles(target), ...tiles(reverseComplement(target))];
  const mixed = tiles(target, [18, 19, 20, 22]);
  /** The cloning adds a G only to guides that do not start with one. */
  const withOptionalG = (guide, i) =>
    `${STAGGERS[i % 8]}${U6}${guide[0] === 'G' ? '' : 'G'}${guide}${SCAFFOLD}`;

  const kinds = {
    'behind staggered primers': inVector,
    'at one offset': (guide) => inVector(guide),
    'read backwards': (guide, i) => reverseComplement(inVector(guide) + STAGGERS[i % 8]),
    'read both ways': (guide, i) => (i % 2 ? inVector(guide) : reverseComplement(inVector(guide))),
    'with the optional G': withOptionalG,
    'in reads that start at the guide': (guide) => guide + SCAFFOLD,
    'in reads that end inside the flank': (guide, i) => inVector(guide, i).slice(0, 51),
    'in reads with two bases of the flank': (guide) => `${guide}GT`,
    'in reads that are just the guide': (guide) => guide,
    'with an N in each flank': (guide, i) =>
      inVector(guide, i).replace('AACACCG', 'AANACCG').replace('TTAGAGC', 'TNAGAGC'),
    'with an error in a flank of some reads': (guide, i) =>
      i % 5 ? inVector(guide) : substitute(inVector(guide), i % 2 ? 12 + (i % 7) : 44 + (i % 7)),
  };
  /** A guide and its reverse complement have different counts. */
  const copies = guides.map((_, g) => (2 * g < guides.length ? 3 : 1));
  const inserts = guides.flatMap((guide, g) => Array(copies[g]).fill(guide));
  for (const [kind, readOf] of Object.entries(kinds)) {
    it(`is counted exactly ${kind}`, async () => {
      const { exact, warnings } = await run(guides, inserts.map(readOf));
      assert.deepEqual([exact, warnings], [copies, {}]);
    });
  }

  it('is counted exactly in reads that end at the guide, if a few guides mirror others', () => {
    const few = [...tiles(target), ...guides.slice(0, 9).map(reverseComplement)];
    return countsExactly(
      2,
      few,
      readsOf(few, 2, (guide) => `${U6}G${guide}`),
    );
  });

  it('is counted exactly with guides of mixed length, on either strand', async () => {
    const reads = readsOf(mixed, 2);
    const { layouts } = await countsExactly(2, mixed, reads);
    assert.deepEqual(layouts[0].flanks, { before: 'CGAAACACCG', after: 'GTTTTAGAGC' });
    await countsExactly(2, mixed, reads.map(reverseComplement));
  });

  it('is counted when the first cycle failed', async () => {
    const reads = inserts.map((guide) => `N${guide.slice(1)}${SCAFFOLD}`);
    const { counts, ambiguous } = await run(guides, reads);
    assert.deepEqual(
      counts.filter((each, g) => each !== 0 && each !== copies[g]),
      [],
    );
    assert.ok(
      ambiguous < 0.02 * reads.length && counts.filter(Boolean).length > 0.98 * guides.length,
    );
  });

  it('has its reads with one error counted for no other guide', async () => {
    const present = guides.filter((_, g) => g % 2);
    const damaged = readsOf(present, 20, (guide, i) => inVector(substitute(guide, i % 20), i));
    const { counts } = await run(guides, [...readsOf(present, 20), ...damaged]);
    assert.deepEqual(
      counts,
      [...guides.keys()].map((g) => 40 * (g % 2)),
    );
  });

  it('names the guides that the optional G makes the same', async () => {
    const plain = guides.slice(1, 51);
    const twins = [...plain, `G${plain[0]}`];
    const { counts, warnings } = await run(twins, readsOf(twins, 8, withOptionalG));
    assert.deepEqual(counts, [0, ...Array(49).fill(8), 0]);
    assert.match(warnings.tied_guides, /g0 \(16 tied, 0 counted\), g50 /);
  });

  it('ties at given offsets, with a warning, unless the flanks are given too', async () => {
    const offsets = STAGGERS.map(({ length }) => 22 + length);
    const reads = readsOf(guides, 8);
    const { ambiguous, warnings } = await run(guides, reads, { offsets });
    assert.ok(ambiguous > reads.length / 4);
    assert.match(warnings.tied_guides, /lose most of their reads to ties.*g\d+ \(/);
    assert.match(warnings.few_counted, /leave out --offset/);
    await countsExactly(8, guides, reads, { offsets, flanks: ['CGAAACACCG', 'GTTTTAGAGC'] });
  });

  it('takes --flanks, and prints them', () => {
    const words = ['count', libraryOf(guides), folder.write(fastq(readsOf(guides, 1)))];
    const withFlanks = (flanks) => [...words, '--flanks', flanks, '--db', folder.fresh('.sqlite')];
    assert.match(succeed(withFlanks('caccg,gttt')).stderr, /between CACCG and GTTT\n/);
    refuse(withFlanks('CACCG'), 2, /the bases before the guide and those after it/);
  });
});

describe('reads whose layout varies', () => {
  const { run, countsExactly } = useCounting();
  const random = seededRandom(6);
  const guides = randomGuides(random, 100);
  const junk = () => randomBases(random, 70);

  const laterRuns = {
    'a longer primer': (guide) => `ACGTACGTAC${inVector(guide)}`,
    'a primer that is one base longer': (guide) => `A${inVector(guide)}`,
    'a primer that is two bases longer': (guide) => `AC${inVector(guide)}`,
    'the other strand': (guide) => reverseComplement(inVector(guide)),
    'another vector': (guide) => `GCTACCTGGTAATTTCTACTCT${guide}CCGATCGGCAAT`,
    'reads trimmed to the guide': (guide) => guide,
  };
  const firstRun = readsOf(guides, 90, (guide) => inVector(guide));
  for (const [kind, readOf] of Object.entries(laterRuns))
    it(`are all counted when a file goes on with ${kind}`, () =>
      countsExactly(120, guides, [...firstRun, ...readsOf(guides, 30, readOf)]));

  it('are counted after a first batch with no guide', async () => {
    const { exact } = await run(guides, [
      ...Array.from({ length: 8300 }, junk),
      ...readsOf(guides, 30),
    ]);
    assert.deepEqual(exact, Array(100).fill(30));
  });

  it('are counted in whichever mate holds the guide, unless one is chosen', async () => {
    const pairs = readsOf(guides, 4, (guide, i) =>
      i % 2 ? [inVector(guide), junk()] : [junk(), inVector(guide)],
    );
    await countsExactly(4, guides, pairs);
    const { counts, warnings } = await run(guides, pairs, { guideMate: 2 });
    assert.deepEqual(counts, Array(100).fill(2));
    assert.match(warnings.few_counted, /50\.0%.*leave out --guide-mate/);
  });

  it('count once when both mates read through the guide', async () => {
    const pairs = readsOf(guides, 4).map((read) => [read, reverseComplement(read)]);
    await countsExactly(4, guides, pairs);
    await countsExactly(4, guides, pairs, { guideMate: 'either' });
  });

  it('are counted in the mate with the vector, not the one with a reporter', async () => {
    const target = randomBases(random, 90);
    const tiled = tiles(target.slice(6, -6));
    const reporter = (guide) => target.substr(target.indexOf(guide) - 6, 32);
    const pairs = readsOf(tiled, 4, (guide) => [
      reverseComplement(`TTTTTTGCTAGC${reporter(guide)}AGATCGGAAGAG`),
      inVector(guide),
    ]);
    const { layouts } = await countsExactly(4, tiled, pairs);
    assert.deepEqual(
      layouts.map(({ mate }) => mate),
      [2],
    );
  });
});

describe('reads that are not counted', () => {
  const { run } = useCounting();
  const random = seededRandom(7);
  const guides = randomGuides(random, 100);
  const causes = [
    [/only one half of the library/, (i) => inVector(randomBases(random, 20), i)],
    [/lack the vector's flanks; they may be PhiX/, () => randomBases(random, 70)],
    [/empty vector/, () => inVector('GAGACGGTTGTAAATGAGCA')],
    [/primer dimers/, () => U6],
  ];
  for (const [cause, readOf] of causes) {
    it(`have their cause named: ${cause.source}`, async () => {
      const others = Array.from({ length: 400 }, (_, i) => readOf(i));
      const { matched, warnings } = await run(guides, [...readsOf(guides, 4), ...others]);
      assert.deepEqual([matched, Object.keys(warnings)], [400, ['few_counted']]);
      assert.match(warnings.few_counted, cause);
    });
  }

  it('tell how many others match by chance', async () => {
    // One guide in five has a paralogue two bases from it.
    const all = randomGuides(random, 9000).flatMap((guide, g) =>
      g % 9 ? [guide] : [guide, substitute(guide, 4, 13)],
    );
    const own = all.filter(() => random() < 0.5);
    const { matched, falseMatch, warnings } = await run(own, readsOf(all, 1));
    const truth = 1 - own.length / matched;
    assert.ok(Math.abs(falseMatch / truth - 1) < 0.3, `${falseMatch} for ${truth}`);
    assert.match(warnings.false_matches, /match by chance.*--max-distance \d/);
  });
});
