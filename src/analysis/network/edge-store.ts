import { BinStore } from '../../runtime/bin-store.js';
import { balanceBins } from '../../runtime/bins.js';
import type { TargetEdges } from '../../storage/sqlite/network/networks.js';

export const MAX_GENES = 1 << 20;

const BATCH_EDGES = 1 << 18;
const MAX_BYTES_IN_MEMORY = 32e6;
/** An edge is two 64-bit floats: target * MAX_GENES + regulator, and its weight. */
const EDGE_BYTES = 16;

/** The `capacity` greatest weights so far, in a min-heap. */
class TopWeights {
  private heap = new Float64Array(1024);
  private size = 0;

  constructor(private readonly capacity: number) {}

  /** The smallest weight kept once the heap is full. A smaller one cannot be among the top. */
  get cutoff(): number {
    return this.size < this.capacity ? -Infinity : this.heap[0];
  }

  /** How many of the kept weights equal the cutoff. */
  countAtCutoff(): number {
    return this.heap
      .subarray(0, this.size)
      .reduce((count, weight) => count + +(weight === this.cutoff), 0);
  }

  offer(weight: number): void {
    if (this.size < this.capacity) {
      if (this.size === this.heap.length)
        this.heap = Float64Array.from(
          { length: Math.min(this.capacity, 2 * this.size) },
          (_, i) => this.heap[i] ?? 0,
        );
      this.heap[this.size++] = weight;
      // Sorting once, when the array is full, makes it a valid min-heap.
      if (this.size === this.capacity) this.heap.subarray(0, this.size).sort();
      return;
    }
    const { heap, size } = this;
    let at = 0;
    for (let child = 1; child < size; at = child, child = 2 * at + 1) {
      if (child + 1 < size && heap[child + 1] < heap[child]) child++;
      if (heap[child] >= weight) break;
      heap[at] = heap[child];
    }
    heap[at] = weight;
  }
}

/** Keeps the edges that pass `minWeight` and `top`, on disk if they are many, and sorts them by target. */
export class EdgeStore {
  private readonly bins: BinStore;
  private readonly topWeights?: TopWeights;
  private readonly batch = new Float64Array(2 * BATCH_EDGES);
  private count = 0;

  constructor(
    private readonly minWeight: number,
    top: number,
    spillFolder: string,
  ) {
    this.bins = new BinStore(MAX_GENES, MAX_BYTES_IN_MEMORY, spillFolder);
    if (top < Infinity) this.topWeights = new TopWeights(top);
  }

  add(regulator: number, target: number, weight: number): void {
    const { topWeights } = this;
    if (weight < this.minWeight || (topWeights && weight < topWeights.cutoff)) return;
    if (topWeights && weight > topWeights.cutoff) topWeights.offer(weight);
    this.batch[2 * this.count] = target * MAX_GENES + regulator;
    this.batch[2 * this.count + 1] = weight;
    if (++this.count === BATCH_EDGES) this.flush();
  }

  /**
   * Each target's kept edges, in order of regulator. Of the edges tied at the cutoff, the first in
   * this order are kept.
   */
  *byTarget(): Generator<TargetEdges> {
    this.flush();
    const cutoff = this.topWeights?.cutoff ?? -Infinity;
    let ties = this.topWeights?.countAtCutoff() ?? 0;
    for (const range of balanceBins(this.bins.counts, BATCH_EDGES, Infinity)) {
      const edges = new Float64Array(this.bins.read(range).buffer);
      const order = Int32Array.from({ length: edges.length / 2 }, (_, i) => 2 * i)
        .filter(
          (at) =>
            edges[at] >= range.from * MAX_GENES &&
            edges[at] < range.to * MAX_GENES &&
            edges[at + 1] >= cutoff,
        )
        .sort((a, b) => edges[a] - edges[b]);
      let group: TargetEdges | undefined;
      for (const at of order) {
        if (edges[at + 1] === cutoff && ties-- <= 0) continue;
        const target = Math.floor(edges[at] / MAX_GENES);
        if (group && group.target !== target) yield group;
        if (group?.target !== target) group = { target, regulators: [], weights: [] };
        group.regulators.push(edges[at] - target * MAX_GENES);
        group.weights.push(edges[at + 1]);
      }
      if (group) yield group;
    }
  }

  close(): void {
    this.bins.close();
  }

  /** Hands the batch to the bins, grouped by target. */
  private flush(): void {
    const { batch, count } = this;
    const keys = Float64Array.from(
      { length: count },
      (_, i) => Math.floor(batch[2 * i] / MAX_GENES) * BATCH_EDGES + i,
    ).sort();
    const edges = new Float64Array(2 * count);
    const [bins, offsets]: number[][] = [[], []];
    for (let i = 0; i < count; i++) {
      const target = Math.floor(keys[i] / BATCH_EDGES);
      const from = 2 * (keys[i] - target * BATCH_EDGES);
      edges[2 * i] = batch[from];
      edges[2 * i + 1] = batch[from + 1];
      if (target === bins[bins.length - 1]) continue;
      bins.push(target);
      offsets.push(EDGE_BYTES * i);
    }
    offsets.push(EDGE_BYTES * count);
    const counts = Uint32Array.from(bins, (_, i) => (offsets[i + 1] - offsets[i]) / EDGE_BYTES);
    this.bins.add({
      bins: Uint32Array.from(bins),
      counts,
      offsets: Uint32Array.from(offsets),
      bytes: new Uint8Array(edges.buffer),
    });
    this.count = 0;
  }
}
