import type { ScreenQc } from '../../storage/types.js';
import { CommonSequences } from './common-sequences.js';
import type { CountOutput } from './count-stage.js';
import { AMBIGUOUS, MAX_DISTANCE } from './outcome.js';

const UNMATCHED_KEPT = 20;

/** The Gini index of log(count + 1), as MAGeCK reports it. */
export function gini(counts: Float64Array): number {
  const sorted = counts.map(Math.log1p).sort();
  const total = sorted.reduce((sum, value) => sum + value, 0);
  const weighted = sorted.reduce((sum, value, i) => sum + (i + 1) * value, 0);
  return total === 0 || sorted.length < 2
    ? 0
    : 1 - (2 * (sorted.length - weighted / total)) / (sorted.length - 1);
}

/** Adds up one sample's outcomes. */
export class SampleTally {
  reads = 0;
  private ambiguous = 0;
  /** Reads by distance, and then by guide, so that the commonest outcomes lie close together. */
  private readonly byOutcome: Float64Array;
  private readonly unmatched = new CommonSequences();

  constructor(private readonly guides: number) {
    this.byOutcome = new Float64Array(4 * guides);
  }

  add({ outcomes, unmatched }: CountOutput): void {
    this.reads += outcomes.length;
    for (let i = 0; i < outcomes.length; i++) {
      if (outcomes[i] >= 0) this.byOutcome[(outcomes[i] & 3) * this.guides + (outcomes[i] >> 2)]++;
      else if (outcomes[i] === AMBIGUOUS) this.ambiguous++;
    }
    for (let i = 0; i + 1 < unmatched.offsets.length; i++)
      this.unmatched.add(unmatched.text, unmatched.offsets[i], unmatched.offsets[i + 1]);
  }

  finish(randomMatch: number): {
    counts: Float64Array;
    exact: Float64Array;
    qc: ScreenQc;
    unmatched: [string, number][];
  } {
    const counts = new Float64Array(this.guides);
    const byDistance = new Array<number>(MAX_DISTANCE + 1).fill(0);
    for (let outcome = 0; outcome < this.byOutcome.length; outcome++) {
      counts[outcome % this.guides] += this.byOutcome[outcome];
      byDistance[Math.floor(outcome / this.guides)] += this.byOutcome[outcome];
    }
    const { ambiguous } = this;
    const unmatched = byDistance.reduce((rest, reads) => rest - reads, this.reads - ambiguous);
    const zeroGuides = counts.filter((count) => count === 0).length;
    return {
      counts,
      exact: this.byOutcome.slice(0, this.guides),
      qc: { byDistance, ambiguous, unmatched, zeroGuides, gini: gini(counts), randomMatch },
      unmatched: this.unmatched.commonest(UNMATCHED_KEPT),
    };
  }
}
