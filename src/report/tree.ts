// Neighbour joining (Saitou and Nei 1987), rooted at the middle of the longest path.
import type { Clade } from './model.js';

/** For each node, its neighbours and the lengths of the branches to them. Leaves come first. */
type Branches = Map<number, number>[];

function joinNeighbours(matrix: number[][]): Branches {
  const distances = matrix.map((row) => [...row]);
  const branches: Branches = matrix.map(() => new Map());
  const connect = (a: number, b: number, length: number): void => {
    branches[a].set(b, length);
    branches[b].set(a, length);
  };
  let open = [...matrix.keys()];
  while (open.length > 2) {
    const divergence = distances.map(
      (row) => open.reduce((sum, other) => sum + row[other], 0) / (open.length - 2),
    );
    const cost = ([a, b]: number[]): number => distances[a][b] - divergence[a] - divergence[b];
    const [a, b] = open
      .flatMap((first, i) => open.slice(i + 1).map((second) => [first, second]))
      .reduce((best, pair) => (cost(pair) < cost(best) ? pair : best));
    const apart = Math.max(0, distances[a][b]);
    const parent = branches.push(new Map()) - 1;
    // Distances that fit no tree can give a negative branch, which then comes off its sister.
    const toA = Math.min(apart, Math.max(0, (apart + divergence[a] - divergence[b]) / 2));
    connect(a, parent, toA);
    connect(b, parent, apart - toA);
    const fromParent = distances.map((row) => (row[a] + row[b] - distances[a][b]) / 2);
    for (const [other, row] of distances.entries()) row.push(fromParent[other]);
    distances.push([...fromParent, 0]);
    open = [...open.filter((node) => node !== a && node !== b), parent];
  }
  connect(open[0], open[1], Math.max(0, distances[open[0]][open[1]]));
  return branches;
}

/** The nodes from `node` to the furthest leaf that is not behind `previous`. */
function longestPath(
  branches: Branches,
  node: number,
  previous = -1,
): { nodes: number[]; length: number } {
  let best = { nodes: [] as number[], length: -1 };
  for (const [next, length] of branches[node]) {
    if (next === previous) continue;
    const path = longestPath(branches, next, node);
    if (path.length + length > best.length) best = { ...path, length: path.length + length };
  }
  return { nodes: [node, ...best.nodes], length: Math.max(0, best.length) };
}

/** Takes at least two names. */
export function neighbourJoiningTree(names: string[], distances: number[][]): Clade {
  const branches = joinNeighbours(distances);
  const cladeOf = (node: number, parent: number, length: number): Clade => {
    if (node < names.length) return { length, name: names[node], children: [] };
    const below = [...branches[node]].filter(([next]) => next !== parent);
    return { length, children: below.map(([next, branch]) => cladeOf(next, node, branch)) };
  };
  const { nodes, length } = longestPath(branches, longestPath(branches, 0).nodes.at(-1) as number);
  let toMiddle = length / 2;
  for (let i = 1; ; i++) {
    const [near, far] = [nodes[i - 1], nodes[i]];
    const branch = branches[near].get(far) as number;
    if (toMiddle <= branch || i === nodes.length - 1) {
      const children = [cladeOf(near, far, toMiddle), cladeOf(far, near, branch - toMiddle)];
      return { length: 0, children };
    }
    toMiddle -= branch;
  }
}
