import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { exportResults, sql } from '../../dist/api.js';
import { succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { indexOf, queryReads } from '../support/samples.js';
import { between, randomBases, seededRandom, substitute, tile } from '../support/simulate.js';
import Sqlite from '../support/sqlite.js';

describe('the full alignment and masks', () => {
  const folder = useFolder();
  const random = seededRandom(14);
  // The first is longer than a window of the export, and the names are not in sorted order.
  const contigs = { main: randomBases(random, 17_000), extra: randomBases(random, 1030) };
  const NAMES = {
    'ward 3:a': 'ward_3_a_2',
    ward_3_a: 'ward_3_a',
    "(it's#2;)": '_it_s_2__',
    'clône-1.x': 'clône-1.x',
  };
  const regions = [
    ['extra', 1000, 1030],
    ['main', 0, 1],
    ['main', 16_000, 16_500],
    ['main', 16_384, 16_700],
    // Around the substitutions at offsets 4,000 and 4,100: only the second is masked.
    ['main', 4001, 4101],
    ...Array.from({ length: 12 }, () => between(random, 5000, 15_000)).map((start) => [
      'main',
      start,
      start + 300,
    ]),
  ];
  let db, mask;

  before(async () => {
    db = folder.fresh('.sqlite');
    mask = folder.write(regions.map((region) => `${region.join('\t')}\n`).join(''));
    const index = await indexOf(folder, contigs);
    const mutate = (bases, ...fixed) =>
      substitute(
        bases,
        ...fixed,
        ...Array.from(
          { length: bases.length / 300 },
          () =>
            50 * between(random, 1, 19) +
            1000 * Math.floor(random() * Math.floor(bases.length / 1000)) +
            25,
        ),
      );
    const reads = (...sequences) => sequences.flatMap((bases) => tile(bases, 100, 8));
    const main = mutate(contigs.main, 4000, 4100);
    const edited = `${main.slice(0, 2000)}${main.slice(2004, 3000)}GATTACA${main.slice(3000, 9000)}${main.slice(9900)}`;
    const samples = [
      [reads(edited, mutate(contigs.extra)), {}],
      [reads(mutate(contigs.main).slice(700), mutate(contigs.extra)), {}],
      [reads(mutate(contigs.main), contigs.main, contigs.extra), { ploidy: 2 }],
      [reads(mutate(contigs.main)), { targets: folder.write('main\t3000\t16600\n') }],
    ];
    for (const [i, sample] of Object.keys(NAMES).entries())
      await queryReads(folder, index, samples[i][0], { db, sample, ...samples[i][1] });
  });

  async function exported(options) {
    const output = folder.fresh();
    await exportResults({ db, kind: 'alignment', output, ...options });
    return readFileSync(output, 'utf8');
  }
  const recordsOf = (text) =>
    Array.from(text.matchAll(/>(.*)\n([^>]*)/g), ([, name, lines]) => [
      name,
      lines.replaceAll('\n', ''),
    ]);

  /** Each sample's calls at every position, from the `consensus` view. */
  async function bruteForce(masked) {
    const rows = Object.fromEntries(
      Object.keys(NAMES).map((name) => [name, Array(18_030).fill('N')]),
    );
    const query = 'SELECT sample, contig, pos, base FROM consensus';
    for (const { sample, contig, pos, base } of await sql({ db, query }))
      if (!masked.some(([name, start, end]) => name === contig && start < pos && pos <= end))
        rows[sample][(contig === 'main' ? 0 : 17_000) + pos - 1] = base;
    return Object.values(rows);
  }
  const isBase = (call) => 'ACGT'.includes(call);

  for (const [title, masked] of [
    ['without a mask', []],
    ['with a mask', regions],
  ])
    describe(title, () => {
      let rows, options;
      before(async () => {
        rows = await bruteForce(masked);
        options = masked.length > 0 ? { mask } : {};
      });

      it('writes every position, in characters and under names that Gubbins takes', async () => {
        for (const kind of [/-{4}/, /N/, /[RYSWKM]/]) assert.match(rows.flat().join(''), kind);
        const cleaned = rows.map((row) =>
          row.map((call) => (isBase(call) || call === '-' ? call : 'N')).join(''),
        );
        assert.deepEqual(
          recordsOf(await exported({ ...options, full: true })),
          Object.values(NAMES).map((name, i) => [name, cleaned[i]]),
        );
      });

      it('aligns the core SNPs', async () => {
        const core = [...rows[0].keys()].filter(
          (at) =>
            rows.every((row) => isBase(row[at])) && rows.some((row) => row[at] !== rows[0][at]),
        );
        assert.deepEqual([core.includes(4000), core.includes(4100)], [true, masked.length === 0]);
        assert.deepEqual(
          recordsOf(await exported(options)).map(([, bases]) => bases),
          rows.map((row) => core.map((at) => row[at]).join('')),
        );
      });

      it('counts the distances', async () => {
        const lines = (await exported({ ...options, kind: 'distances' })).trim().split('\n');
        const distance = (a, b) =>
          a.filter((call, at) => isBase(call) && isBase(b[at]) && call !== b[at]).length;
        assert.deepEqual(
          lines.slice(1).map((line) => line.split('\t').slice(1).map(Number)),
          rows.map((a) => rows.map((b) => distance(a, b))),
        );
      });
    });

  it('reads tallies whose characters lie beyond 16 bits', async () => {
    const copy = folder.write(readFileSync(db));
    const database = new Sqlite(copy);
    // The last sample's palette is the last, so there is room after it.
    database.exec(`
      UPDATE palette SET last_tally = first_tally + 70000 WHERE first_tally = (SELECT max(first_tally) FROM palette);
      INSERT INTO tally (id, base) SELECT max(last_tally), '-' FROM palette;
      UPDATE consensus_block SET tallies = char(70000) || substr(tallies, 2) WHERE id = (SELECT max(id) FROM consensus_block)`);
    database.close();
    const options = { full: true, sample: 'clône-1.x' };
    const [[, before]] = recordsOf(await exported(options));
    const [[, after]] = recordsOf(await exported({ ...options, db: copy }));
    assert.equal(after, `${before.slice(0, 16_384)}-${before.slice(16_385)}`);
  });

  it('takes a mask with spaces for tabs, and from the command line', async () => {
    const spaced = folder.write(regions.map((region) => `${region.join(' ')}\r\n`).join(''));
    const { stdout } = succeed(['export', 'alignment', '--full', '--mask', spaced, '--db', db]);
    assert.equal(stdout, await exported({ full: true, mask }));
  });

  it('says what is wrong with a mask, and writes nothing', async () => {
    const gff = 'SEQUENCE\tGUBBINS\tCDS\t51\t84\t0.000\t.\t0\tnode="a";\n';
    for (const [text, message] of [
      [`##gff-version 3\n${gff}`, /is a GFF file; give regions as BED/],
      [gff, /is a GFF file/],
      ['FT   misc_feature    51..84\n', /is an EMBL feature table/],
      ['main\t1\t2\nother\t1\t2\n', /line 2: the reference has no contig "other"/],
      ['extra\t1\t1031\n', /line 1: .*past the end/],
    ]) {
      const output = folder.fresh();
      await assert.rejects(exported({ full: true, mask: folder.write(text), output }), {
        code: 'BAD_INPUT',
        message,
      });
      assert.ok(!existsSync(output));
    }
    await assert.rejects(
      exported({ mask: folder.write('main\nextra\n') }),
      /no site .* outside `mask`/,
    );
    await assert.rejects(exported({ mask, output: mask }), /is the mask itself/);
  });

  it('is refused by exports that would ignore it', async () => {
    for (const kind of ['vcf', 'fasta', 'coverage'])
      await assert.rejects(exported({ kind, mask }), /takes no `mask`/);
    await assert.rejects(exported({ kind: 'distances', full: true }), /takes no `full`/);
  });
});
