import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { breakpoints, sql } from '../../../dist/api.js';
import { seededRandom } from '../../../dist/seq/random.js';
import { refuse, succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { changes, depthBreaks, perBase, randomExtents, shuffled, spanBreaks } from './per-base.js';

const lines = (rows, separator = '\t') => rows.map((row) => `${row.join(separator)}\n`).join('');
const sam = (flag, start, cigar, ...tags) => [
  'r',
  flag,
  'a',
  start + 1,
  60,
  cigar,
  '*',
  0,
  0,
  '*',
  '*',
  ...tags,
];
const paf = (start, end, ...tags) => [
  'r',
  end - start,
  0,
  end - start,
  '+',
  'a',
  900,
  start,
  end,
  9,
  9,
  60,
  ...tags,
];
const SQ = ['@SQ', 'SN:a', 'LN:900'];

describe('breakpoints', () => {
  const folder = useFolder();

  async function run(content, options) {
    const db = folder.fresh();
    const summary = await breakpoints({ extents: folder.write(content), db, ...options });
    const select = async (query, ...parameters) =>
      (await sql({ db, query, parameters })).map(Object.values);
    const coverage = await select('SELECT pos, depth, next_depth FROM coverage ORDER BY pos');
    return { ...summary, select, coverage };
  }

  it('stores the coverage and breakpoints of a per-base array, in any order', async () => {
    const random = seededRandom(3);
    const upTo = (most) => 1 + Math.floor(random() * most);
    const seen = { low_depth: 0, low_span: 0 };
    for (let trial = 0; trial < 12; trial++) {
      const contigs = [30, 400, 3000].map((length) => [
        `c${length}`,
        length,
        randomExtents(random, upTo(length / 3), length, 60),
      ]);
      const rules = {
        depthCutoff: upTo(5),
        maxGap: upTo(40),
        window: upTo(20),
        span: upTo(3),
        minMoleculeSize: upTo(20),
      };
      const rows = contigs.flatMap(([name, , extents]) => extents.map((one) => [name, ...one]));
      const { select, breakpoints: counts } = await run(lines(shuffled(random, rows)), rules);
      for (const kind in seen) seen[kind] += counts[kind];
      for (const [name, length, all] of contigs) {
        const extents = all.filter(([start, end]) => end - start >= rules.minMoleculeSize);
        const depths = perBase(extents, length);
        const columns = 'SELECT pos, depth, next_depth';
        assert.deepEqual(
          await select(`${columns} FROM coverage WHERE contig = ? ORDER BY pos`, name),
          changes(depths),
        );
        for (const [kind, expected] of [
          ['low_depth', depthBreaks(depths, rules.depthCutoff, rules.maxGap)],
          ['low_span', spanBreaks(extents, length, rules.window, rules.span)],
        ]) {
          assert.deepEqual(
            await select(
              `${columns} FROM breakpoints WHERE contig = ? AND kind = ? ORDER BY pos`,
              name,
              kind,
            ),
            expected.map((pos) => [pos, depths[pos - 1], depths[pos]]),
          );
        }
      }
    }
    assert.ok(seen.low_depth > 50 && seen.low_span > 50);
  });

  it('stores transitions that lie far apart', async () => {
    const { coverage } = await run('a\t0\t3\na\t70000\t4000000000\n');
    assert.deepEqual(coverage, [
      [0, 0, 1],
      [3, 1, 0],
      [70000, 0, 1],
      [4e9, 1, 0],
    ]);
  });

  describe('formats', () => {
    const extents = [
      [300, 700],
      [0, 500],
    ];
    const bed = extents.map((extent) => ['a', ...extent]);
    const table = [
      ['Rname', 'Start', 'End', 'Size', 'BX', 'MI', 'Reads'],
      ...bed.map((row) => [...row, row[2] - row[1], 'AC-1', 0, 5]),
    ];
    const alignments = [
      sam(0, 300, '9S100M200D100M'),
      sam(2048, 0, '500M9H'),
      sam(256, 5, '50M'),
      sam(1024, 5, '50M'),
      sam(4, 5, '*'),
    ];
    for (const [name, content] of Object.entries({
      BED: lines(bed),
      'BED with track lines': `browser hide all\ntrack name="m" visibility=2\n${lines(bed, ' ')}`,
      'a gzipped table': gzipSync(lines(table)),
      'joined tables': lines([table[0], table[1], table[0], table[2]]),
      'CSV in another order': lines(
        table.map((row) => row.toReversed()),
        ',',
      ),
      'a commented header': `#${lines(table.map((row) => row.toReversed()))}`,
      'a table with row names': lines(table.map((row, i) => (i ? [i, ...row] : row))),
      SAM: lines([SQ, ...alignments]),
      'SAM with no header': lines(alignments),
      PAF: lines([
        paf(300, 700, `cg:Z:${'1M'.repeat(400_000)}`),
        paf(5, 50, 'tp:A:S'),
        ['u', 9, 0, 0, '*', '*', 0, 0, 0, 0, 0, 0],
        paf(0, 500, 'tp:A:P'),
      ]),
    })) {
      it(`reads ${name}`, async () =>
        assert.deepEqual((await run(content)).coverage, changes(perBase(extents, 900))));
    }
  });

  it('links barcoded reads that pass the filters, and no others', async () => {
    const BX = 'BX:Z:AC-1';
    const linking = { minReads: 2, maxReadGap: 100, minMoleculeSize: 1 };
    const reads = [
      sam(0, 0, '900M'),
      ...[250, 100, 401].map((start) => sam(0, start, '50M', BX)),
      sam(0, 310, '50M', 'NM:i:5', BX),
      sam(0, 310, '30S50M', BX),
      sam(2048, 310, '50M', BX),
      sam(0, 310, '50M', 'BX:Z:GT-1'),
    ];
    for (const order of [reads, reads.toReversed()]) {
      const { coverage, molecules } = await run(lines([SQ, ...order]), linking);
      assert.deepEqual(
        [molecules, coverage],
        [
          1,
          [
            [100, 0, 1],
            [300, 1, 0],
          ],
        ],
      );
    }
    const fromPaf = await run(lines([paf(250, 300, BX), paf(100, 150, BX)]), linking);
    assert.deepEqual(fromPaf.coverage, [
      [100, 0, 1],
      [300, 1, 0],
    ]);
    assert.equal((await run(lines(reads), { ...linking, minMapq: 61 })).molecules, 0);
  });

  it('warns when a rule could find nothing', async () => {
    const { warnings } = await run('a\t0\t100\n', { depthCutoff: 2, span: 1, minReads: 2 });
    assert.match(warnings.join('\n'), /--min-reads had no effect.*\n.*at most 1.*\nno window/);
  });

  it('reads standard input, and says which rule ran by default', () => {
    const input = 'a\t0\t3000\na\t3000\t6000\n'.repeat(2);
    const { stderr } = succeed(['breakpoints', '-', '--db', folder.fresh()], { input });
    assert.match(stderr, /1 where fewer than 2 molecules span 1,000 bases\nThat is the default/);
  });

  it('names the line of bad input, and stores nothing', async () => {
    const db = folder.fresh();
    const assembly = folder.write('a\t900\t3\t60\t61\n');
    for (const [content, message] of [
      ['a\t1\t5\na\t9\t5\n', /line 2: the end, 5, is before the start, 9/],
      ['a\t1\t5\na\tten\t50\n', /line 2, column 2: "ten" is not a number/],
      ['Rname\tStart\tEnd\tSize\na\t1\t5\tbig\n', /line 2, column 4: "big"/],
      ['a\t-1\t5\n', /line 1, column 2: "-1" is not a whole/],
      ['a\t1\t5\n\nb\t1\t5\n', /line 3: contig "b" is not in the assembly/],
      ['a\t1\t901\n', /line 1: the end, 901, is past the 900 bases/],
      [lines([paf(1, 5), paf(1, 5).with(7, 'x')]), /line 2: "x" in column 8/],
      [lines([sam(0, 1, '5M').with(2, 'b')]), /line 1 .*"b" is not in the assembly/],
      [lines([SQ.with(2, 'LN:901')]), /901 bases here, but 900 in the assembly/],
      ['@read\nACGT\n+\nIIII\n', /map them first/],
      ['', /is empty/],
    ])
      await assert.rejects(breakpoints({ extents: folder.write(content), assembly, db }), {
        code: 'BAD_INPUT',
        message,
      });
    assert.ok(!existsSync(db));
  });

  it('refuses flags that do not go together', () => {
    refuse(['breakpoints'], 2, /either a file/);
    refuse(['breakpoints', 'x.bed', '--from', 'a'], 2, /either a file/);
    refuse(['breakpoints', 'x.bed', '--max-gap', '5'], 2, /add --depth-cutoff/);
    refuse(['breakpoints', '--from', 'a', '--sample', 'a', '--force'], 2, /holds the reads/);
  });
});
