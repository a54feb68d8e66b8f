import type { RankedRegulators } from './regulators.js';

/** Finds where one regulator best splits a node, which is `members` [from, to). */
export class Splitter {
  /** The samples in the tree, grouped by node. */
  readonly members: Int32Array;
  /** By sample: how often the bootstrap drew it, and that times the target's value. */
  readonly weights: Int32Array;
  readonly weighted: Float64Array;
  /** The node's total weight and weighted sum. */
  weight = 0;
  sum = 0;
  /** After a search: the highest rank, among the regulator's values, that goes left. */
  lastLeftRank = 0;
  private readonly ranks: Int32Array;
  private readonly sorted: Float32Array;
  private readonly samples: number;
  /**
   * A bit for the rank of each sample in the node. `usedWords` has a bit for each nonzero word of
   * these.
   */
  private readonly rankBits: Int32Array;
  private readonly usedWords: Int32Array;
  private readonly sampleOfRank: Int32Array;
  private readonly inverse: Float64Array;

  constructor({ samples, ranks, sorted }: RankedRegulators) {
    [this.samples, this.ranks, this.sorted] = [samples, ranks, sorted];
    this.members = new Int32Array(samples);
    this.weights = new Int32Array(samples);
    this.weighted = new Float64Array(samples);
    this.rankBits = new Int32Array((samples + 31) >> 5);
    this.usedWords = new Int32Array((samples + 1023) >> 10);
    this.sampleOfRank = new Int32Array(samples);
    this.inverse = Float64Array.from({ length: samples + 1 }, (_, weight) =>
      weight === 0 ? 0 : 1 / weight,
    );
  }

  /**
   * The greatest score of any split, or -1 if the regulator is constant in the node. A score is the
   * sum over both sides of sum^2 / weight. Setting a bit for each member's rank and then walking
   * the bits visits the members in order of value, without sorting them.
   */
  bestSplit(regulator: number, from: number, to: number): number {
    const {
      members,
      ranks,
      sorted,
      rankBits,
      usedWords,
      sampleOfRank,
      weights,
      weighted,
      inverse,
      weight,
      sum,
    } = this;
    const base = regulator * this.samples;
    for (let i = from; i < to; i++) {
      const rank = ranks[base + members[i]];
      sampleOfRank[rank] = members[i];
      rankBits[rank >> 5] |= 1 << rank;
      usedWords[rank >> 10] |= 1 << (rank >> 5);
    }
    let best = -1;
    let leftWeight = 0;
    let leftSum = 0;
    let previous = -1;
    for (let group = 0; group < usedWords.length; group++) {
      for (let words = usedWords[group]; words !== 0; words &= words - 1) {
        const word = (group << 5) + 31 - Math.clz32(words & -words);
        for (let bits = rankBits[word]; bits !== 0; bits &= bits - 1) {
          const rank = (word << 5) + 31 - Math.clz32(bits & -bits);
          const rightSum = sum - leftSum;
          const score =
            leftSum * leftSum * inverse[leftWeight] +
            rightSum * rightSum * inverse[weight - leftWeight];
          if (score > best && previous >= 0 && sorted[base + rank] > sorted[base + previous]) {
            best = score;
            this.lastLeftRank = previous;
          }
          leftWeight += weights[sampleOfRank[rank]];
          leftSum += weighted[sampleOfRank[rank]];
          previous = rank;
        }
        rankBits[word] = 0;
      }
      usedWords[group] = 0;
    }
    return best;
  }

  /** As `bestSplit`, for the one split at `share` of the way from the least value to the greatest. */
  splitAt(regulator: number, from: number, to: number, share: number): number {
    const { members, ranks, sorted, weights, weighted, inverse } = this;
    const base = regulator * this.samples;
    let first = this.samples;
    let last = 0;
    for (let i = from; i < to; i++) {
      first = Math.min(first, ranks[base + members[i]]);
      last = Math.max(last, ranks[base + members[i]]);
    }
    const minValue = sorted[base + first];
    if (minValue === sorted[base + last]) return -1;
    const threshold = minValue + share * (sorted[base + last] - minValue);
    let leftWeight = 0;
    let leftSum = 0;
    let lastLeftRank = first;
    for (let i = from; i < to; i++) {
      const rank = ranks[base + members[i]];
      const isLeft = +(sorted[base + rank] <= threshold);
      leftWeight += isLeft * weights[members[i]];
      leftSum += isLeft * weighted[members[i]];
      lastLeftRank = Math.max(lastLeftRank, isLeft * rank);
    }
    this.lastLeftRank = lastLeftRank;
    const rightSum = this.sum - leftSum;
    return leftWeight === this.weight
      ? -1
      : leftSum * leftSum * inverse[leftWeight] +
          rightSum * rightSum * inverse[this.weight - leftWeight];
  }

  /** Moves the members that go left to the front, and returns where the others start. */
  partition(regulator: number, lastLeftRank: number, from: number, to: number): number {
    const { members, ranks } = this;
    const base = regulator * this.samples;
    let middle = from;
    for (let i = from; i < to; i++) {
      const sample = members[i];
      members[i] = members[middle];
      members[middle] = sample;
      middle += +(ranks[base + sample] <= lastLeftRank);
    }
    return middle;
  }
}
