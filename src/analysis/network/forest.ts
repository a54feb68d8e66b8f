import type { RankedRegulators } from './regulators.js';
import { Splitter } from './splitter.js';

export interface ForestParameters {
  /** `forest` draws a bootstrap and takes each candidate's best split; `extra` takes all samples and a random split. */
  method: 'forest' | 'extra';
  trees: number;
  /** Regulators tried at each split. */
  candidates: 'sqrt' | 'all' | number;
}

/** Grows full regression trees, and keeps only how much variance each regulator removed. */
export class Forest {
  private readonly splitter: Splitter;
  /**
   * The regulators that this target may use. Each split draws from them by a partial shuffle in
   * place.
   */
  private pool = new Int32Array(0);
  private candidates = 0;
  private target: Float64Array = new Float64Array(0);
  private reductions = new Float64Array(0);
  private readonly randomState = new Int32Array(1);
  /** The nodes still to split, each as its `from` and `to`. */
  private readonly stack: Int32Array;

  constructor(
    private readonly regulators: RankedRegulators,
    private readonly parameters: ForestParameters,
  ) {
    this.splitter = new Splitter(regulators);
    this.stack = new Int32Array(2 * regulators.samples + 2);
  }

  /** Each regulator's weight for a gene with these values: its variance reduction, averaged over trees. */
  fit(gene: number, values: Float64Array, seed: number): Float64Array {
    const { genes, samples } = this.regulators;
    const { trees, candidates } = this.parameters;
    this.pool = Int32Array.from(genes.keys()).filter((regulator) => genes[regulator] !== gene);
    const byRule =
      candidates === 'sqrt' ? Math.round(Math.sqrt(this.pool.length)) : this.pool.length;
    this.candidates = typeof candidates === 'number' ? candidates : byRule;
    this.target = values;
    this.randomState[0] = seed;
    this.reductions = new Float64Array(genes.length);
    for (let tree = 0; tree < trees; tree++) this.grow(this.drawSamples());
    return this.reductions.map((reduction) => reduction / (trees * samples));
  }

  /** A number in [0, 1), from a Weyl sequence through a 32-bit mixer. */
  private random(): number {
    let bits = (this.randomState[0] += 0x9e3779b9) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 1) / 2 ** 31;
  }

  /** Draws a tree's samples into the splitter, and returns how many distinct ones there are. */
  private drawSamples(): number {
    const { members, weights, weighted } = this.splitter;
    const bootstrap = this.parameters.method === 'forest';
    weights.fill(bootstrap ? 0 : 1);
    if (bootstrap)
      for (let draw = 0; draw < weights.length; draw++)
        weights[(this.random() * weights.length) | 0]++;
    let count = 0;
    for (let sample = 0; sample < weights.length; sample++) {
      weighted[sample] = weights[sample] * this.target[sample];
      members[count] = sample;
      count += +(weights[sample] > 0);
    }
    return count;
  }

  private grow(count: number): void {
    const { stack } = this;
    stack[0] = 0;
    stack[1] = count;
    for (let top = 2; top > 0;) {
      const to = stack[--top];
      const from = stack[--top];
      const middle = to - from > 1 && this.sumNode(from, to) ? this.split(from, to) : from;
      if (middle === from) continue;
      stack[top++] = from;
      stack[top++] = middle;
      stack[top++] = middle;
      stack[top++] = to;
    }
  }

  /** Sums a node for the splitter. Returns false if the target is constant in it. */
  private sumNode(from: number, to: number): boolean {
    const { splitter, target } = this;
    const { members, weights, weighted } = splitter;
    let weight = 0;
    let sum = 0;
    let varies = 0;
    for (let i = from; i < to; i++) {
      weight += weights[members[i]];
      sum += weighted[members[i]];
      varies |= +(target[members[i]] !== target[members[from]]);
    }
    splitter.weight = weight;
    splitter.sum = sum;
    return varies !== 0;
  }

  /** Splits a node on the best of a few regulators. Returns its middle, or `from` if none can. */
  private split(from: number, to: number): number {
    const { splitter, pool } = this;
    const extra = this.parameters.method === 'extra';
    // Every regulator that separates two samples scores the same, so one candidate is enough for
    // such a node.
    const wanted = to - from === 2 ? 1 : this.candidates;
    let best = -1;
    let chosen = -1;
    let lastLeftRank = 0;
    // Drawing goes on past `wanted` for as long as every regulator drawn is constant in this node.
    for (let drawn = 0; drawn < pool.length && (drawn < wanted || chosen < 0); drawn++) {
      const pick = drawn + ((this.random() * (pool.length - drawn)) | 0);
      const regulator = pool[pick];
      pool[pick] = pool[drawn];
      pool[drawn] = regulator;
      const score = extra
        ? splitter.splitAt(regulator, from, to, this.random())
        : splitter.bestSplit(regulator, from, to);
      if (score <= best) continue;
      best = score;
      chosen = regulator;
      lastLeftRank = splitter.lastLeftRank;
    }
    if (chosen < 0) return from;
    this.reductions[chosen] += Math.max(0, best - (splitter.sum * splitter.sum) / splitter.weight);
    return splitter.partition(chosen, lastLeftRank, from, to);
  }
}
