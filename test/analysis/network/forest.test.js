import assert from 'node:assert/strict';
import { EdgeStore } from '../../../dist/analysis/network/edge-store.js';
import { Forest } from '../../../dist/analysis/network/forest.js';
import { rankRegulators, standardise } from '../../../dist/analysis/network/regulators.js';
import { Splitter } from '../../../dist/analysis/network/splitter.js';
import { useFolder } from '../../support/folder.js';
import { between, seededRandom } from '../../support/simulate.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const close = (a, b) => assert.ok(Math.abs(a - b) < 1e-9, `${a} is not ${b}`);

/** The variance that a split at `threshold` removes, from its definition. */
function reduction(rows, threshold) {
  const squares = (part) => {
    const mean = sum(part.map(({ y, w }) => w * y)) / sum(part.map(({ w }) => w));
    return sum(part.map(({ y, w }) => w * (y - mean) ** 2));
  };
  return (
    squares(rows) -
    squares(rows.filter(({ x }) => x <= threshold)) -
    squares(rows.filter(({ x }) => x > threshold))
  );
}

describe('tree ensembles', () => {
  it('find the split that trying every threshold finds, ties and all', () => {
    const random = seededRandom(1);
    for (let round = 0; round < 60; round++) {
      const samples = round === 0 ? 1100 : between(random, 2, 90);
      const xs = Float64Array.from({ length: samples }, () =>
        between(random, 0, round % 2 ? 3 : 200),
      );
      const splitter = new Splitter(rankRegulators([xs], [0]));
      const rows = [...xs.keys()]
        .filter((i) => i < 2 || random() < 0.6)
        .map((sample, i) => {
          const row = { x: xs[sample], y: random(), w: i % 7 === 6 && samples > 30 ? 2 : 1 };
          splitter.members[i] = sample;
          splitter.weights[sample] = row.w;
          splitter.weighted[sample] = row.w * row.y;
          return row;
        });
      splitter.weight = sum(rows.map(({ w }) => w));
      splitter.sum = sum(rows.map(({ w, y }) => w * y));
      const values = [...new Set(rows.map(({ x }) => x))].sort((a, b) => a - b);
      const gain = (score) => score - splitter.sum ** 2 / splitter.weight;
      if (values.length === 1)
        assert.deepEqual(
          [splitter.bestSplit(0, 0, rows.length), splitter.splitAt(0, 0, rows.length, 0.4)],
          [-1, -1],
        );
      if (values.length === 1) continue;
      close(
        gain(splitter.bestSplit(0, 0, rows.length)),
        Math.max(...values.slice(0, -1).map((value) => reduction(rows, value))),
      );
      const threshold = values[0] + 0.4 * (values.at(-1) - values[0]);
      close(gain(splitter.splitAt(0, 0, rows.length, 0.4)), reduction(rows, threshold));
      assert.equal(
        splitter.partition(0, splitter.lastLeftRank, 0, rows.length),
        rows.filter(({ x }) => x <= threshold).length,
      );
    }
  });

  it('share out all the variance, mostly to the true regulator', () => {
    const random = seededRandom(2);
    const genes = Array.from({ length: 9 }, () => Float64Array.from({ length: 200 }, random));
    genes[0] = genes[4].map((x) => Math.abs(x - 0.5) + 0.02 * random());
    genes.forEach(standardise);
    for (const method of ['forest', 'extra']) {
      const weights = new Forest(rankRegulators(genes, [...genes.keys()]), {
        method,
        trees: 100,
        candidates: 'all',
      }).fit(0, genes[0], 7);
      assert.ok(weights[0] === 0 && weights[4] > 0.9, String(weights));
      // A bootstrap's variance differs a little from the whole sample's, and trees are not normalised.
      if (method === 'extra') close(sum(weights), 1);
      else assert.ok(Math.abs(sum(weights) - 1) < 0.05 && Math.abs(sum(weights) - 1) > 1e-6);
    }
  });
});

describe('EdgeStore', () => {
  const folder = useFolder();

  for (const [minWeight, top] of [
    [-Infinity, Infinity],
    [0.5, Infinity],
    [-Infinity, 1500],
    [0.999, 5000],
    [-Infinity, 1],
  ]) {
    it(`equals sorting all edges, at weight ${minWeight} and top ${top}`, () => {
      const random = seededRandom(3);
      const edges = Array.from({ length: 20_000 }, (_, i) => [
        (i * 7919) % 200,
        Math.floor(i / 200),
        between(random, 0, 1000) / 1000,
      ]);
      const edgeStore = new EdgeStore(minWeight, top, folder.path());
      for (const [target, regulator, weight] of edges) edgeStore.add(regulator, target, weight);
      const kept = [...edgeStore.byTarget()].flatMap(({ target, regulators, weights }) =>
        regulators.map((regulator, i) => [target, regulator, weights[i]]),
      );
      edgeStore.close();
      const byPlace = (a, b) => a[0] - b[0] || a[1] - b[1];
      const expected = edges
        .filter((edge) => edge[2] >= minWeight)
        .sort((a, b) => b[2] - a[2] || byPlace(a, b))
        .slice(0, top);
      assert.deepEqual(kept, expected.sort(byPlace));
    });
  }
});
