import assert from 'node:assert/strict';
import { readPrimers } from '../../dist/formats/extents/primer-bed.js';
import { useFolder } from '../support/folder.js';

const CONTIGS = [{ name: 'NC_045512.2', length: 29903 }];
const PLACES = ['30\t54', '35\t60', '385\t410'];

describe('primer BED files', () => {
  const folder = useFolder();
  const read = (text) => readPrimers(folder.write(text), CONTIGS);
  const bed = (rest, contig = CONTIGS[0].name) =>
    rest.map((cells, i) => `${contig}\t${PLACES[i]}\t${cells}\n`).join('');

  const forms = {
    'names alone': ['v_1_LEFT', 'v_1_LEFT_alt0', 'v_1_RIGHT'],
    'pool names': ['v_1_LEFT\tv_1', 'v_1_LEFT_ALT2\tv_1', 'v_1_RIGHT\tv_1'],
    sequences: ['v_1_LEFT_0\t1\t+\tACGT', 'v_1_LEFT_1\t1\t+\tACGT', 'v_1_RIGHT_0\t1\t-\tACGT'],
    'F and R': ['v_1_F\t60\t+', 'v_1_alt_F\t60\t+', 'v_1_R\t60\t-'],
    'F and R after a number': ['v_1F', 'v_1F_alt1', 'v_1R'],
    'strands alone': ['v_1\t60\t+', 'v_1\t60\t+', 'v_1\t60\t-'],
  };
  for (const [form, rows] of Object.entries(forms)) {
    it(`reads ${form}`, async () => {
      const { primers, warnings } = await read(`# artic-bed-version v3.0\n${bed(rows)}`);
      assert.deepEqual(primers, [
        { contig: 0, start: 30, end: 54, isLeft: true, amplicon: 'v_1' },
        { contig: 0, start: 35, end: 60, isLeft: true, amplicon: 'v_1' },
        { contig: 0, start: 385, end: 410, isLeft: false, amplicon: 'v_1' },
      ]);
      assert.deepEqual(warnings, []);
    });
  }

  it('leaves out probes', async () => {
    assert.equal((await read(bed(['a_LEFT_1', 'a_PROBE_1', 'a_RIGHT_1']))).primers.length, 2);
  });

  it("takes the other accession of SARS-CoV-2 with a warning, and no other contig's name", async () => {
    const { warnings } = await read(bed(forms['names alone'], 'MN908947.3'));
    assert.match(warnings[0].message, /MN908947.3 are used for NC_045512.2/);
    await assert.rejects(read(bed(forms['names alone'], 'chr1')), /line 1: .*no contig "chr1"/);
  });

  it('refuses inserts, and primers of no direction', async () => {
    await assert.rejects(
      read('NC_045512.2\t54\t385\t1\t1\t+\n'),
      /line 1: 331 bases are no primer/,
    );
    await assert.rejects(read(bed(['a_LEFT', 'b'])), /line 2: cannot tell which way primer "b"/);
  });
});
