import assert from 'node:assert/strict';
import { annotate, sql } from '../../../dist/api.js';
import { succeed } from '../../support/cli.js';
import { useFolder } from '../../support/folder.js';
import { indexOf, queryReads } from '../../support/samples.js';
import { openFrame } from '../../support/simulate-genes.js';
import { randomBases, seededRandom, tile } from '../../support/simulate.js';
import Database from '../../support/sqlite.js';

describe('stored effects', () => {
  const folder = useFolder();
  const random = seededRandom(1);
  const [head, frame, tail] = [
    randomBases(random, 300),
    openFrame(random, 98),
    randomBases(random, 300),
  ];
  /** The contig, with these bases as codon 51, at 451 to 453. */
  const withCodon = (codon) => head + frame.slice(0, 150) + codon + frame.slice(153) + tail;
  const GENES = 'chr\t.\tCDS\t301\t600\t.\t+\t0\tgene=a%3Bb%2Cc|d e%3D;locus_tag=b1\n';
  const CHANGES = 'SELECT sample, pos, aa_change, note FROM effects ORDER BY sample, pos';
  const lines = async (db) =>
    (await sql({ db, query: CHANGES })).map((row) => Object.values(row).join());
  let genes, index;
  const store = (codon, options) =>
    queryReads(folder, index, tile(withCodon(codon), 100, 5), options);

  before(async () => {
    genes = folder.write(GENES, 'genes.gff3');
    index = await indexOf(folder, { chr: withCodon('CAG') }, { annotation: genes });
  });

  it('give way when a sample is run again, and when it is annotated again', async () => {
    const { db } = await store('TAT');
    assert.deepEqual(await lines(db), ['sample,451,Q51Y,joint', 'sample,453,Q51Y,joint']);
    await store('CAT', { db, force: true });
    assert.deepEqual(await lines(db), ['sample,453,Q51H,']);
    await annotate({ db, annotation: folder.write(GENES.replace('301', '304'), 'shorter.gff3') });
    assert.deepEqual(await lines(db), ['sample,453,Q50H,']);
    const database = new Database(db);
    assert.equal(database.prepare('SELECT count(*) FROM effect').pluck().get(), 1);
    database.close();
  });

  it('name no amino acid where another base of the codon is not called', async () => {
    const { rows } = await store('TAN');
    assert.deepEqual(await rows('SELECT effect, aa_change, note FROM effects WHERE pos = 451'), [
      { effect: 'coding_sequence_variant', aa_change: 'Q51X', note: 'uncalled_base' },
    ]);
  });

  it('are exported as ANN, escaped, with an entry for each outcome in a cohort', async () => {
    const { db } = await store('TAT', { sample: 'both' });
    await store('TAG', { db, sample: 'first' });
    const entries = (samples) => {
      const { stdout } = succeed(['export', 'vcf', '--db', db, '--sample', samples]);
      assert.match(stdout, /^##INFO=<ID=ANN,Number=\.,Type=String,/m);
      return /^chr\t451\t.*;ANN=([^\t;]+)\t/m.exec(stdout)[1].split(',');
    };
    const gene = 'a%3Bb%2Cc%7Cd%20e%3D|b1|transcript|b1|protein_coding||c.151C>T';
    const stop = `T|stop_gained|HIGH|${gene}|p.Gln51Ter|||51/99||`;
    const joint = `T|missense_variant|MODERATE|${gene}|p.Gln51Tyr|||51/99||INFO_JOINT`;
    assert.deepEqual(entries('first'), [stop]);
    assert.deepEqual(entries('both,first'), [stop, joint]);
  });
});
