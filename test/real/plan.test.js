import assert from 'node:assert/strict';
import { scratchIndex } from '../../tools/bench/bandseq.ts';
import { ecoliSample } from '../../tools/bench/simulated-reads.ts';
import { succeed } from '../support/cli.js';

const TRUE_READS = 927_936;

describe('bandseq plan on the standard workload', () => {
  it('tells the number of gzipped reads from a sample', () => {
    const { reference, reads } = ecoliSample('standard');
    const flags = ['--threads', '2', '--sample-seconds', '0.5', '--json'];
    const run = succeed(['plan', scratchIndex(reference), ...reads, ...flags]);
    const plan = JSON.parse(run.stdout);
    assert.ok(Math.abs(plan.reads / TRUE_READS - 1) < 0.25, run.stdout);
    assert.ok(Object.values(plan.work).every(Number.isFinite), run.stdout);
    assert.equal(run.stderr, '');
  });
});
