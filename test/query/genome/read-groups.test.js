import assert from 'node:assert/strict';
import { ReadGroups } from '../../../dist/query/genome/read-groups.js';

function listOf(given, ...batches) {
  const groups = new ReadGroups('s', 2, given);
  return batches.map((batch) => groups.list[groups.numberOf(batch)]);
}

describe('read groups', () => {
  const DEFAULTS = { SM: 's', LB: 's' };
  const LANES = [{ lane: 0 }, { lane: 1 }];

  it('give each lane a group in one library', () => {
    assert.deepEqual(listOf([], ...LANES), [
      { ...DEFAULTS, ID: 's.1' },
      { ...DEFAULTS, ID: 's.2' },
    ]);
  });

  it('take each way of writing one', () => {
    for (const text of ['ID:x,DS:a, b', '@RG\\tID:x\\tDS:a, b', '@RG\tID:x\tDS:a, b'])
      assert.deepEqual(
        listOf([text], ...LANES),
        Array(2).fill({ ...DEFAULTS, ID: 'x', DS: 'a, b' }),
      );
  });

  it("keep an input's groups apart, unless they are replaced", () => {
    const batches = [0, 1, 0].map((lane) => ({ lane, readGroup: { ID: 'x', LB: `l${lane}` } }));
    const brief = (given) => listOf(given, ...batches).map(({ ID, LB }) => `${ID} ${LB}`);
    assert.deepEqual(brief([]), ['x l0', 'x-2 l1', 'x l0']);
    assert.deepEqual(brief(['ID:a', 'LB:b']), ['a s', 's.2 b', 'a s']);
  });

  it('refuse a malformed flag', () => {
    for (const [given, message] of [
      [['run1'], /where a field should be/],
      [['ID:a\n@CO'], /where a field should be/],
      [['ID:a,ID:b'], /ID twice/],
      [['ID:a', 'ID:b', 'ID:c'], /3 times for 2 lanes/],
      [['ID:a,LB:x', 'ID:a,LB:y'], /two groups that differ/],
    ])
      assert.throws(() => listOf(given), { code: 'BAD_USAGE', message });
  });
});
