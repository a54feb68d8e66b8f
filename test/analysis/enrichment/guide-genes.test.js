import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { buildIndex, count, enrich, screen, sql, verify } from '../../../dist/api.js';
import { useFolder } from '../../support/folder.js';
import { randomBases, seededRandom } from '../../support/simulate.js';

describe("the genes of a screen's guides", () => {
  const folder = useFolder();
  const random = seededRandom(15);
  const guides = Array.from({ length: 40 }, (_, i) => ({
    id: `BRDN${1000 + i}`,
    sequence: randomBases(random, 20),
    gene: `G${i >> 2}`,
    reads: [0, 1].map(() => 5 + Math.floor(20 * random())),
  }));
  const twins = guides.slice(0, 4).map((guide) => ({ ...guide, id: `${guide.id}b`, gene: 'TWIN' }));
  const sum = (some, sample) => some.reduce((total, { reads }) => total + reads[sample], 0);
  const table = (rows, cells, header = '') =>
    folder.write(header + rows.map((row) => `${cells(row).join('\t')}\n`).join(''));
  const library = (rows) => table(rows, ({ id, sequence, gene }) => [id, sequence, gene]);
  const bare = () => table(guides, ({ id, sequence }) => [sequence, id]);
  const chip = () =>
    table(
      [...twins, ...guides],
      ({ sequence, gene }) => [sequence, gene, 7],
      'Barcode Sequence\tGene Symbol\tGene ID\n',
    );
  const readsOf = (sample) =>
    folder.write(
      guides.map(({ sequence, reads }) => `>r\n${sequence}\n`.repeat(reads[sample])).join(''),
    );
  let runs = 0;
  const newPath = () => `${folder.write('')}.${runs++}`;

  async function counted(options) {
    const db = newPath();
    const samples = ['c', 't'].map((name, sample) => ({ name, reads: readsOf(sample) }));
    return { db, ...(await count({ ...options, samples, db, offsets: [0], threads: 1 })) };
  }
  async function tested({ db = newPath(), counts, geneMap }) {
    await enrich({ control: 'c', treatment: 't', db, counts, geneMap });
    return sql({ db, query: 'SELECT gene, guides, lfc, fisher_p FROM gene_tests ORDER BY gene' });
  }
  let expected;
  before(async () => {
    expected = await tested(await counted({ library: library([...guides, ...twins]) }));
  });

  it('counts a shared sequence for each gene, and once in the totals', async () => {
    const [input, output] = [library([...twins, ...guides]), newPath()];
    await buildIndex({ input, output });
    for (const library of [input, output]) {
      const { db, samples, warnings } = await counted({ library });
      assert.equal(samples[0].matched, sum(guides, 0));
      assert.match(warnings.join(), /4 of the sequences serve several genes/);
      const query = `SELECT sum(shared) AS shared, sum(count * (1 - repeated)) AS reads
        FROM guide_counts WHERE sample = 'c'`;
      assert.deepEqual(await sql({ db, query }), [{ shared: 8, reads: sum(guides, 0) }]);
      assert.deepEqual((await verify(db)).problems, []);
    }
  });

  it('tests the other genes as if no guide were shared', async () => {
    const alone = await tested(await counted({ library: library(guides) }));
    assert.deepEqual(expected, [...alone, { ...alone[0], gene: 'TWIN' }]);
  });

  it('gives the table of screen the true totals', async () => {
    const reads = { control: readsOf(0), experiment: readsOf(1), offsets: [0], threads: 1 };
    await assert.rejects(
      screen({ ...reads, library: bare(), output: newPath() }),
      /txt: names no genes/,
    );
    const { table } = await screen({
      ...reads,
      library: bare(),
      geneMap: chip(),
      output: newPath(),
    });
    const cells = readFileSync(table, 'utf8').split(/\r?\n/)[1].split(',').map(Number);
    assert.deepEqual([cells[3], cells[5]], [sum(guides, 0), sum(guides, 1)]);
  });

  it('counts a library without genes, and asks for them to test it', async () => {
    const output = newPath();
    await buildIndex({ input: bare(), output });
    for (const library of [bare(), output]) {
      const { db, warnings } = await counted({ library });
      assert.match(warnings.join(), /names no genes/);
      await assert.rejects(tested({ db }), /"BRDN1000".*`geneMap`/);
      assert.deepEqual(await tested({ db, geneMap: chip() }), expected);
    }
  });

  it('takes a map by sequence or by id, for a library or for the counts of PoolQ', async () => {
    const counts = table(
      guides,
      ({ sequence, id, reads }) => [sequence, id, ...reads],
      'Construct Barcode\tConstruct IDs\tc\tt\n',
    );
    await assert.rejects(tested({ counts }), /`geneMap`/);
    const byId = table(guides, ({ id, gene }) => [id, gene === 'G0' ? 'G0|TWIN' : gene]);
    for (const geneMap of [chip(), byId]) {
      assert.deepEqual(await tested({ counts, geneMap }), expected);
      assert.deepEqual(await tested(await counted({ library: bare(), geneMap })), expected);
    }
  });

  it('says which guides a map lacks', async () => {
    const { warnings } = await counted({ library: bare(), geneMap: library(guides.slice(2)) });
    assert.match(warnings.join(), /lacks 2 of the 40 guides, such as "BRDN1000"/);
    const geneMap = folder.write('x,G\ny,G\n');
    await assert.rejects(counted({ library: bare(), geneMap }), /names none of the guides/);
  });

  it('marks controls, and lists none as a hit', async () => {
    const rows = Array.from({ length: 1000 }, (_, i) => {
      const gene = i < 20 ? 'Non-Targeting' : i < 24 ? 'CTRL' : `G${i >> 2}`;
      const [before, after] = [0, 1].map(() => 450 + Math.floor(100 * random()));
      return [`g${i}`, gene, before, i < 24 ? 8 * after : after];
    });
    const [counts, db] = [table(rows, (row) => row, 'sgRNA\tgene\tc\tt\n'), newPath()];
    const { enriched, warnings } = await enrich({ control: 'c', treatment: 't', db, counts });
    const query =
      'SELECT gene, is_control, pos_fdr < 0.05 FROM gene_tests WHERE pos_p < 1e-4 ORDER BY gene';
    const hits = (await sql({ db, query })).map(Object.values);
    assert.deepEqual(hits, [
      ['CTRL', 0, 1],
      ['Non-Targeting', 1, 0],
    ]);
    assert.equal(enriched, 1);
    // The one warning is of the controls' rise, and none is of an outsized gene.
    assert.match(warnings.join('\n'), /^the typical guide fell .*; use --null controls$/);
  });
});
