import assert from 'node:assert/strict';
import { digestResults, queryCommand, scratchIndex } from '../../tools/bench/bandseq.ts';
import { measure } from '../../tools/bench/measure.ts';
import { diploidSlice, sliceReference } from '../../tools/bench/simulated-reads.ts';
import { under } from './targets.js';

describe('a memory budget below the size of the index', () => {
  it('gives the same results on human sequence, within the budget', () => {
    const query = queryCommand(
      scratchIndex(sliceReference('chrx-10mb')),
      diploidSlice('chrx-1mb').reads,
      2,
    );
    const [resident, paged] = [query, `${query} --memory 40M`].map((command) => measure(command));
    assert.equal(digestResults(paged.folder), digestResults(resident.folder));
    under('peak memory, MB', paged.peakBytes / 1e6, 40 + 200);
  });
});
