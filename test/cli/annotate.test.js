import assert from 'node:assert/strict';
import { annotate, buildIndex, query, sql, verify } from '../../dist/api.js';
import { unpack } from '../fixtures/snapshot.js';
import { gff, orf } from '../support/annotation-files.js';
import { refuse, succeed } from '../support/cli.js';
import { useFolder } from '../support/folder.js';
import { fasta, fastq, randomBases, seededRandom, tile } from '../support/simulate.js';

describe('the features of stored samples', () => {
  const folder = useFolder();
  const random = seededRandom(61);
  // Four genes of 600 bases. The second codon of the second is AAA, and in the reads GAA.
  const genes = [0, 1, 2, 3].map(() => `ATGAAA${orf(random, 198)}`).join('');
  const mutant = `${genes.slice(0, 603)}G${genes.slice(604)}`;
  const annotation = (prefix) =>
    gff(
      [0, 1, 2, 3]
        .map((i) => `c CDS ${600 * i + 1} ${600 * i + 600} + 0 gene=${prefix}${i}`)
        .join('\n'),
    );
  let db;
  beforeEach(() => (db = folder.fresh()));
  const rows = async (text) =>
    (await sql({ db, query: text })).map((row) => Object.values(row).join(' '));
  const CHANGES = 'SELECT sample, gene, codon, aa_ref, aa_alt FROM effects ORDER BY 1';

  async function store(sample, reference, reads, options) {
    const index = folder.path('index');
    await buildIndex({
      input: folder.write(fasta({ c: reference })),
      output: index,
      force: true,
      ...options,
    });
    await query({
      index,
      reads: folder.write(fastq(tile(reads, 100, 5))),
      db,
      sample,
      threads: 1,
      force: true,
    });
  }

  it('are the same from a query and from annotate, and are stored once', async () => {
    const file = folder.write(annotation('g'), 'genes.gff3');
    await store('early', genes, mutant, { circular: ['c'] });
    await store('late', genes, mutant, { circular: ['c'], annotation: file, window: 20 });
    assert.deepEqual(await rows(CHANGES), ['late g1 2 K E']);
    assert.match(succeed(['annotate', file, '--db', db]).stderr, /Annotated early with 4 features/);
    assert.deepEqual(await rows(CHANGES), ['early g1 2 K E', 'late g1 2 K E']);
    assert.deepEqual(await rows('SELECT count(*) FROM features'), ['4']);
  });

  it('stay apart for each annotation, and go with their last sample', async () => {
    await store('a', genes, mutant, { annotation: folder.write(annotation('old')) });
    await store('b', genes, mutant);
    await annotate({ db, annotation: folder.write(annotation('new')), sample: 'b' });
    const joined = `SELECT v.sample, f.gene FROM variants v JOIN contigs c USING (sample, contig)
      JOIN features f ON f.annotation = c.annotation AND v.pos BETWEEN f.pos AND f.end_pos ORDER BY 1`;
    assert.deepEqual(await rows(joined), ['a old1', 'b new1']);
    await store('a', genes, mutant);
    assert.deepEqual(await rows('SELECT gene FROM features'), ['new0', 'new1', 'new2', 'new3']);
  });

  it('are refused for a sample of another sequence', async () => {
    const other = randomBases(random, genes.length);
    const file = folder.write(annotation('g'), 'genes.gff3');
    await store('other', other, other);
    refuse(['annotate', file, '--db', db], 1, /genes.gff3: .* are no reading frames/);
    await store('own', genes, mutant);
    await assert.rejects(
      annotate({ db, annotation: file, sample: ['own', 'other'] }),
      /no reading frames/,
    );
    assert.deepEqual(await rows('SELECT * FROM features'), []);
    const { samples, warnings } = await annotate({ db, annotation: file });
    assert.deepEqual(samples, [{ sample: 'own', features: 4 }]);
    assert.match(warnings.join(), /"other" is left as it was/);
  });

  it('can be added to a database of format 1', async () => {
    const home = folder.fresh();
    unpack(home, 1);
    db = `${home}/results.sqlite`;
    const before = await rows('SELECT * FROM variants');
    await annotate({ db, annotation: folder.write(gff('chromosome rRNA 1 900 + . gene=rrs')) });
    assert.deepEqual(await rows('SELECT * FROM variants'), before);
    assert.deepEqual(await rows('SELECT gene, pos, end_pos FROM features'), ['rrs 1 900']);
    assert.deepEqual(
      await rows("SELECT DISTINCT sample, pos FROM effects WHERE gene = 'rrs' ORDER BY 1, 2"),
      await rows(
        "SELECT DISTINCT sample, pos FROM variants WHERE contig = 'chromosome' AND pos < 900 ORDER BY 1, 2",
      ),
    );
    assert.equal((await verify(db)).ok, true);
  });
});
