import assert from 'node:assert/strict';
import { merge, network, runTask, split, sql } from '../../../dist/api.js';
import { refuse, succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { seededRandom } from '../../support/simulate.js';

describe('network', () => {
  const folder = useFolder();
  const random = seededRandom(4);
  const genes = ['tf', 'a', 'b', '=c', 'd'];
  const samples = Array.from({ length: 40 }, () => {
    const tf = random();
    return [tf, 2 * tf + 0.05 * random(), random(), random(), random()].map((value) =>
      value.toFixed(5),
    );
  });
  const table = (rows, separator = '\t') =>
    folder.write(rows.map((row) => `${row.join(separator)}\n`).join(''));
  const byRows = (corner) => [
    [...corner, ...samples.map((_, i) => `s${i}`)],
    ...genes.map((gene, g) => [gene, ...samples.map((row) => row[g])]),
  ];
  const edgesOf = async (db) =>
    (
      await sql({
        db,
        query: "SELECT regulator, target, weight FROM edges WHERE sample = 'n' ORDER BY 1, 2",
      })
    ).map(Object.values);
  const usual = () => ({ sample: 'n', db: folder.fresh('.sqlite'), threads: 1, trees: 30 });
  async function run(options) {
    const all = { ...usual(), ...options };
    return { ...(await network(all)), db: all.db, found: await edgesOf(all.db) };
  }
  let matrix, whole;
  before(async () => (whole = await run({ matrix: (matrix = table([genes, ...samples])) })));

  it('ranks the true edge first, and counts degrees', async () => {
    assert.deepEqual([whole.genes, whole.edges], [5, 20]);
    const { found, db } = await run({ matrix, top: 2 });
    assert.deepEqual(
      found.map((edge) => edge.slice(0, 2)),
      [
        ['a', 'tf'],
        ['tf', 'a'],
      ],
    );
    assert.deepEqual(
      await sql({
        db,
        query: "SELECT in_degree, out_degree FROM degrees WHERE gene IN ('tf', 'b') ORDER BY gene",
      }),
      [
        { in_degree: 0, out_degree: 0 },
        { in_degree: 1, out_degree: 1 },
      ],
    );
  });

  it('reads genes in rows or columns, and asks where it cannot tell', async () => {
    const labelled = [['sample', ...genes], ...samples.map((row, i) => [`s${i}`, ...row])];
    const numbered = [['', ...genes], ...samples.map((row, i) => [i, ...row])];
    for (const rows of [byRows(['Gene ID']), byRows([]).slice(1), labelled, numbered])
      assert.deepEqual((await run({ matrix: table(rows, ',') })).found, whole.found);
    await assert.rejects(
      run({ matrix: table(byRows([''])) }),
      /`genesIn: 'rows'` or `genesIn: 'columns'`/,
    );
    assert.deepEqual(
      (await run({ matrix: table(byRows([])), genesIn: 'rows' })).found,
      whole.found,
    );
    const listed = await run({
      matrix: table(byRows([''])),
      regulators: folder.write('tf\r\nb\r\nabsent\r\n'),
    });
    assert.deepEqual(
      [[...new Set(listed.found.map(([regulator]) => regulator))], listed.edges],
      [['b', 'tf'], 8],
    );
    assert.match(listed.warnings[0], /not in the matrix: "absent"/);
  });

  it('names constant genes, missing values and repeated names', async () => {
    const constant = await run({
      matrix: table([[...genes, 'flat'], ...samples.map((row) => [...row, 0.1])]),
    });
    assert.deepEqual(constant.found, whole.found);
    assert.match(constant.warnings[0], /one value in all samples: "flat"/);
    refuse(
      [
        'network',
        table([genes, samples[0], samples[1].with(2, 'NA'), ...samples]),
        '--db',
        folder.fresh(),
      ],
      1,
      /line 3, column 3: the value is missing/,
    );
    refuse(
      ['network', table([genes.with(3, 'a'), ...samples]), '--db', folder.fresh()],
      1,
      /genes 2 and 4 of the columns are both named "a"/,
    );
  });

  it('is the same on threads, split into tasks, and merged from ranges', async () => {
    assert.deepEqual((await run({ matrix, threads: 3 })).found, whole.found);
    assert.notDeepEqual((await run({ matrix, seed: 2 })).found, whole.found);
    const options = { ...usual(), matrix, workDir: folder.fresh(), partitions: 2 };
    assert.equal((await split({ command: 'network', options })).tasks, 2);
    for (const task of [2, 1]) await runTask({ workDir: options.workDir, task });
    await merge(options.workDir);
    assert.deepEqual(await edgesOf(options.db), whole.found);
    const parts = [];
    for (const targetRange of [
      [1, 2],
      [3, 99],
    ]) {
      parts.push(folder.fresh('.tsv'));
      succeed([
        'export',
        'edges',
        '--db',
        (await run({ matrix, targetRange })).db,
        '-o',
        parts.at(-1),
      ]);
    }
    assert.deepEqual((await run({ import: parts, trees: undefined })).found, whole.found);
    await assert.rejects(
      run({ import: [parts[0], parts[0]], trees: undefined }),
      /is listed twice/,
    );
  });

  it('imports a ranking, and exports edges and vertices above a threshold', async () => {
    const { db } = await run({
      import: [folder.write('x\ty\t0.5\nx\t=z\t0.25\ny\tw\t1e-3\n')],
      trees: undefined,
    });
    const exported = (kind) => succeed(['export', kind, '--min-weight', '0.1', '--db', db]).stdout;
    assert.equal(exported('edges'), "src,dst,weight\nx,y,0.5\nx,'=z,0.25\n");
    assert.equal(exported('vertices'), "id,in_degree,out_degree\n'=z,1,0\nx,0,2\ny,1,0\n");
  });
});
