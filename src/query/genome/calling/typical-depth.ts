import type { Region } from '../records/region.js';

const SAMPLE_STEP = 32;
/** Depth is uneven, as in amplicons and captures, if its quartiles differ by more than this factor. */
const MAX_SPREAD = 2.5;
const EXCESS = 1.5;

/** The median depth of each contig's part of a region. A plasmid has its own. */
export class TypicalDepth {
  private readonly byContig = new Map<number, number>();

  constructor(private readonly region: Region) {}

  /** Infinity where depth is too uneven for any to be typical. */
  at(pos: number): number {
    const contig = this.region.genome.contigAt(this.region.origin + pos);
    let depth = this.byContig.get(contig);
    if (depth === undefined) this.byContig.set(contig, (depth = this.measure(contig)));
    return depth;
  }

  isExceeded({ pos, depth }: { pos: number; depth: number }): boolean {
    return depth > EXCESS * this.at(pos);
  }

  private measure(contig: number): number {
    const { region } = this;
    const { genome, origin } = region;
    const end = Math.min(region.reference.length, genome.ends[contig] - origin);
    const depths: number[] = [];
    for (let pos = Math.max(0, genome.starts[contig] - origin); pos < end; pos += SAMPLE_STEP) {
      const depth = region.depthAt(pos);
      if (depth > 0) depths.push(depth);
    }
    const sorted = Int32Array.from(depths).sort();
    const [lower, median, upper] = [1, 2, 3].map((i) => sorted[(i * sorted.length) >> 2]);
    return upper <= MAX_SPREAD * lower ? median : Infinity;
  }
}
