import assert from 'node:assert/strict';
import {
  advise,
  usefulDoublings,
  extrapolate,
  laterStageSeconds,
  listSetUps,
  nodeSeconds,
  threadCounts,
} from '../../dist/workflows/plan/model.js';

describe("a plan's model", () => {
  const work = { startUp: 10, reading: 300, matching: 28_500, calling: 7100, storing: 100 };
  const local = [{ threads: 2, seconds: 18_000 }];
  const market = { price: [3.6], cores: [10], nodeStart: 10, maxNodes: 20 };
  const adviceFor = (limits) => {
    const options = { ...market, ...limits };
    return advise(local, listSetUps(work, options, 2), options);
  };

  it('extends a line, but never downwards or backwards', () => {
    assert.equal(extrapolate([10, 3], [20, 4], 100), 12);
    assert.equal(extrapolate([10, 5], [20, 4], 100), 4);
    assert.equal(extrapolate([20, 3], [20, 4], 100), 4);
    assert.equal(extrapolate([10, 3], [20, 4], 15), 4);
  });

  it('tries powers of two and all the cores', () => {
    assert.deepEqual([1, 2, 12].map(threadCounts), [[1], [1, 2], [1, 2, 4, 8, 12]]);
  });

  it('shares out parallel work, and never beats the serial work', () => {
    assert.equal(laterStageSeconds(work, 2, 1.5), 5400);
    assert.equal(nodeSeconds(work, 1, 1), 36_010);
    assert.equal(nodeSeconds(work, 1, 10), 10 + 2880 + 720);
    assert.equal(nodeSeconds(work, 1, 1e6), 410);
    assert.equal(nodeSeconds(work, 4, 10), 30 + 400 + 890);
    assert.equal(nodeSeconds({ ...work, calling: 0 }, 5, 10), 20 + 400 + 570);
  });

  it('charges every node for the whole run, its start included', () => {
    const { nodes, seconds, cost } = listSetUps(work, market, 2)[3];
    assert.deepEqual([nodes, seconds, cost.toFixed(6)], [4, 1330, '5.320000']);
  });

  it('lists doublings while they save time', () => {
    const rows = usefulDoublings(listSetUps(work, { ...market, maxNodes: 1000 }, 2));
    assert.deepEqual(
      rows.map(({ nodes }) => nodes),
      [1, 2, 4, 8, 16, 32, 64, 128],
    );
  });

  // From two nodes up, the time is 440 + 3560 / nodes, and the cost 3.56 + 0.44 * nodes.
  it('names the cheapest within a deadline and the fastest within a budget', () => {
    const { cheapest, fastest, enough } = adviceFor({ deadline: 1000, budget: 6 });
    assert.deepEqual([cheapest.nodes, fastest.nodes, enough], [7, 5, undefined]);
    const hopeless = adviceFor({ deadline: 440, budget: 3 });
    assert.deepEqual([hopeless.cheapest, hopeless.fastest], [undefined, undefined]);
  });

  it('chooses among types of node', () => {
    const types = { price: [3.6, 20], cores: [10, 40] };
    assert.equal(adviceFor({ ...types, deadline: 4000 }).cheapest.cores, 10);
    assert.equal(adviceFor({ ...types, deadline: 1000 }).cheapest.cores, 40);
  });

  it('says when one machine is enough', () => {
    assert.equal(adviceFor({ deadline: 18_000 }).enough, 'this machine');
    assert.equal(adviceFor({ deadline: 4000 }).enough, 'one node');
    assert.equal(adviceFor({ deadline: 4000, budget: 1 }).enough, undefined);
    assert.equal(adviceFor({}).enough, undefined);
    assert.equal(adviceFor({ maxNodes: 2 }).enough, 'one node');
    assert.equal(adviceFor({ price: [] }).enough, undefined);
  });
});
