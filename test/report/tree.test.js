import assert from 'node:assert/strict';
import { neighbourJoiningTree } from '../../dist/report/tree.js';
import { seededRandom } from '../support/simulate.js';

/** For each leaf, the clades from the root down to it. */
function lineages(clade, above = []) {
  const line = [...above, clade];
  if (clade.name !== undefined) return [[clade.name, line]];
  return clade.children.flatMap((child) => lineages(child, line));
}

const lengthOf = (clades) => clades.reduce((sum, { length }) => sum + length, 0);

function pathLengths(root, names) {
  const lines = new Map(lineages(root));
  const apart = (a, b) => lengthOf(a.filter((clade) => !b.includes(clade)));
  return names.map((x) =>
    names.map((y) => apart(lines.get(x), lines.get(y)) + apart(lines.get(y), lines.get(x))),
  );
}

function randomTree(random, names) {
  const length = Math.floor(40 * random() ** 3);
  if (names.length === 1) return { length, name: names[0] };
  const cut = 1 + Math.floor(random() * (names.length - 1));
  const children = [names.slice(0, cut), names.slice(cut)].map((part) => randomTree(random, part));
  return { length, children };
}

describe('neighbour joining', () => {
  // Only one tree has given path lengths, so these recover the tree itself.
  it('recovers any tree from its path lengths, and roots it in the middle', () => {
    const random = seededRandom(16);
    for (let trial = 0; trial < 200; trial++) {
      const names = Array.from({ length: 2 + (trial % 14) }, (_, i) => `s${i}`);
      const truth = randomTree(random, names);
      const shuffled = names
        .map((name) => [random(), name])
        .sort()
        .map(([, name]) => name);
      const distances = pathLengths(truth, shuffled);
      const root = neighbourJoiningTree(shuffled, distances);
      const found = pathLengths(root, shuffled).flat();
      assert.ok(distances.flat().every((distance, i) => Math.abs(distance - found[i]) < 1e-6));
      for (const half of root.children) {
        const height = Math.max(...lineages(half).map(([, line]) => lengthOf(line)));
        assert.ok(Math.abs(2 * height - Math.max(...found)) < 1e-6);
      }
    }
  });

  it('gives no negative branch for distances that fit no tree', () => {
    const distances = [
      [0, 1, 30, 2],
      [1, 0, 2, 40],
      [30, 2, 0, 1],
      [2, 40, 1, 0],
    ];
    const leaves = lineages(neighbourJoiningTree([...'abcd'], distances));
    assert.equal(leaves.length, 4);
    assert.ok(leaves.every(([, line]) => line.every(({ length }) => length >= 0)));
  });
});
