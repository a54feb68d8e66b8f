import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { exportVcf, queryCommand, scratchIndex, select } from '../../tools/bench/bandseq.ts';
import { measure } from '../../tools/bench/measure.ts';
import { scoreBreakpoints } from '../../tools/bench/rearranged.ts';
import { run, sh } from '../../tools/bench/shell.ts';
import { ecoliReference, rearrangedSample } from '../../tools/bench/simulated-reads.ts';
import { lambdaSample } from './lambda.js';
import { atLeast, atMost } from './targets.js';

const query = (reference, reads) => measure(queryCommand(scratchIndex(reference), reads, 2)).folder;

describe('large changes from reads', () => {
  it('finds the deletion in the real lambda reads, and nothing else', () => {
    const { reference, reads } = lambdaSample();
    const folder = query(reference, reads);
    const rows = select(folder, 'SELECT pos, kind FROM breakpoints ORDER BY pos');
    assert.deepEqual(
      rows.map(({ kind }) => kind),
      ['deletion', 'deletion'],
    );
    atMost('bases off at the start', Math.abs(rows[0].pos + 1 - 21738), 5);
    atMost('bases off at the end', Math.abs(rows[1].pos - 27733), 5);
    const vcf = exportVcf(folder);
    assert.match(readFileSync(vcf, 'utf8'), /\t<DEL>\t.*SVLEN=-5996;/);
    assert.equal(run(sh`bcftools view -Ou -o /dev/null ${vcf}`).stderr, '');
  });

  it('finds planted deletions, inversions and insertions in E. coli', () => {
    const { reads, events } = rearrangedSample();
    const rows = select(query(ecoliReference(), reads), 'SELECT pos, kind FROM breakpoints');
    const { found, falseRows } = scoreBreakpoints(events, rows);
    atLeast(
      `share of ${events.length} events found within 10 bases`,
      found.length / events.length,
      0.9,
    );
    atMost(`share of ${rows.length} rows that are false`, falseRows.length / rows.length, 0.05);
  });
});
