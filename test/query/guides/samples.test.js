import assert from 'node:assert/strict';
import { count, merge, plan, runTask, split, sql } from '../../../dist/api.js';
import { refuse, succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { randomBases, reverseComplement, seededRandom } from '../../support/simulate.js';

describe('the samples of a screen', () => {
  const folder = useFolder();
  const random = seededRandom(8);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const guides = Array.from({ length: 12 }, () => randomBases(random, 20));
  const insert = (guide) => `GGACGAAACACCG${guides[guide]}GTTTTAGAGC`;
  const record = (name, bases) => `@${name}\n${bases}\n+\n${'I'.repeat(bases.length)}\n`;
  const fastq = (reads) => folder.write(reads.map((bases, i) => record(`r${i}`, bases)).join(''));
  // The first two are two substitutions apart, and the last names no sample.
  const table = Object.entries({
    AACCGGTT: 'a',
    AACCGGAA: 'b',
    TGTGCACA: 'a',
    CTAGTCGA: 'Day 1 + drug',
    GGGATTTC: '',
  });
  const run = Array.from({ length: 9000 }, () => ({
    barcode: pick(table)[0].replace(/./g, (base) => (random() < 0.04 ? pick('ACGTN') : base)),
    guide: Math.floor(random() * guides.length),
  }));
  let library, barcodes;
  before(() => {
    library = folder.write(guides.map((guide, g) => `g${g},${guide},gene${g >> 2}\n`).join(''));
    barcodes = folder.write(table.map((row) => `${row}\n`).join(''));
  });

  /** The samples whose barcodes are nearest, within one substitution. */
  function nearest(barcode) {
    const distance = ([known]) => [...known].filter((base, i) => base !== barcode[i]).length;
    const least = Math.min(1, ...table.map(distance));
    return [...new Set(table.filter((row) => distance(row) === least).map(([, name]) => name))];
  }
  const truth = {};
  for (const { barcode, guide } of run) {
    const [name, rival] = nearest(barcode);
    if (name && rival === undefined)
      truth[`${name} g${guide}`] = (truth[`${name} g${guide}`] ?? 0) + 1;
  }
  const inline = () => fastq(run.map(({ barcode, guide }) => barcode + insert(guide)));

  async function stored(db) {
    const rows = await sql({ db, query: 'SELECT * FROM guide_counts WHERE count > 0' });
    return Object.fromEntries(rows.map((row) => [`${row.sample} ${row.guide}`, row.count]));
  }

  async function counted(reads, options) {
    const db = folder.fresh('.sqlite');
    const all = { library, barcodes, samples: [{ reads }], db, threads: 1, ...options };
    return { ...(await count(all)), counts: await stored(db) };
  }

  it('are split by the barcode that starts each read, as brute force splits them', async () => {
    const result = await counted(inline());
    assert.deepEqual(result.counts, truth);
    const having = (test) => run.filter(({ barcode }) => test(nearest(barcode))).length;
    assert.equal(
      result.barcodes.unknown,
      having((names) => names.length === 0),
    );
    assert.equal(
      result.barcodes.ambiguous,
      having((names) => names.length > 1),
    );
    assert.equal(
      result.barcodes.unnamed,
      having((names) => names.length === 1 && !names[0]),
    );
    assert.ok(result.barcodes.ambiguous > 0);
    assert.deepEqual(result.warnings, []);
  });

  it('are split by a file of barcodes, beside interleaved pairs, in a split job', async () => {
    const pairs = run.map(
      ({ guide }, i) => record(`r${i}`, insert(guide)) + record(`r${i}`, 'ACGT'),
    );
    const [db, workDir] = [folder.fresh('.sqlite'), folder.fresh('')];
    const barcodeReads = fastq(run.map(({ barcode }) => barcode));
    const samples = [{ reads: folder.write(pairs.join('')) }];
    const options = { library, barcodes, barcodeReads, samples, db, workDir };
    const { tasks } = await split({ command: 'count', options });
    for (let task = 1; task <= tasks; task++) await runTask({ workDir, task });
    assert.equal((await merge(workDir)).summary.barcodes.reads, run.length);
    assert.deepEqual(await stored(db), truth);
    const planned = await plan(
      { command: 'count', options: { ...options, threads: 1 } },
      { sampleSeconds: 0.1 },
    );
    assert.ok(planned.reads > 0);
  });

  it('takes a header, columns in either order, and a config file', async () => {
    const rows = table.map(([barcode, name]) => `${name}\t${barcode.toLowerCase()}\n`);
    const config = folder.write(`barcodes: ${folder.write(`Sample\tIndex\n${rows.join('')}`)}\n`);
    const db = folder.fresh('.sqlite');
    const { stderr } = succeed([
      'count',
      library,
      inline(),
      '--config',
      config,
      '--db',
      db,
      '--threads',
      '2',
    ]);
    assert.match(stderr, /unknown barcode/);
    assert.deepEqual(await stored(db), truth);
  });

  it('names unknown barcodes, and sees that they are reverse complements', async () => {
    const turned = fastq(
      run.slice(0, 50).map(({ guide }) => reverseComplement('GGGATTTC') + insert(guide)),
    );
    const result = await counted(turned);
    assert.match(
      result.warnings[0],
      /most often GAAATCCC \(50\); 50 of them fit the reverse complement/,
    );
    assert.match(result.warnings[1], /sample a: no read has its barcode/);
  });

  it('refuses barcode reads that are out of step', async () => {
    const reads = fastq([0, 1, 2].map(insert));
    const refused = (names, cause) => {
      const barcodeReads = folder.write(names.map((name) => record(name, 'AACCGGTT')).join(''));
      return assert.rejects(counted(reads, { barcodeReads }), cause);
    };
    await refused(['r0', 'r1'], /ends after record 2.*out of step/);
    await refused(['r0', 'r1', 'r2', 'r3'], /goes on after record 3.*out of step/);
    await refused(['r0', 'r7', 'r2'], /record 2 is "r7".*out of step/);
  });

  it('refuses a table that does not settle the samples', async () => {
    const refused = (text, cause) =>
      assert.rejects(counted(fastq([insert(0)]), { barcodes: folder.write(text) }), cause);
    await refused('ACGTAC,a\nACGTAC,b\n', /line 2: line 1 gives ACGTAC to another sample/);
    await refused('ACGTAC,a\nACGTACGG,b\n', /line 2: ACGTACGG starts with/);
    await refused('ACGTAX,a\nTTGTAC,b\nGGGTAC,c\n', /line 1, column 1/);
    await refused('ACGTAC\nTTGTAC\n', /names no sample/);
  });

  it('come from a sample sheet', async () => {
    const [one, two, three] = [[0, 0], [0, 1], [2]].map((list) => fastq(list.map(insert)));
    const sheet = folder.write(`sample,fastq_1\nx,${one}\ny,${three}\nx,${two}\n`);
    const db = folder.fresh('.sqlite');
    succeed(['count', library, '--sample-sheet', sheet, '--db', db]);
    assert.deepEqual(await stored(db), { 'x g0': 3, 'x g1': 1, 'y g2': 1 });
    refuse(['count', library, one, '--sample-sheet', sheet], 2, /takes the place of the reads/);
  });
});
