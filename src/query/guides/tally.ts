import type { ScreenQc } from '../../storage/sqlite/types.js';
import { CommonSequences } from './common-sequences.js';
import type { CountOutput } from './count-stage.js';
import { Losses } from './losses.js';
import { AMBIGUOUS, MAX_DISTANCE } from './outcome.js';

/** What became of a batch's reads, in order. */
export type Outcomes = Pick<CountOutput, 'outcomes' | 'unmatched' | 'ties'> & {
  /** 1 for each unmatched read whose guides were never designed together. */
  unmatched: { recombined?: Uint8Array };
};

const UNMATCHED_SEQUENCES_KEPT = 20;
/**
 * Outcomes are added up this many batches at a time, so that the table of counts is loaded into the
 * CPU cache once for all of them.
 */
const BATCHES_PER_FLUSH = 64;

/** The Gini index of log(count + 1), as MAGeCK reports it. */
export function gini(counts: Float64Array): number {
  const sorted = counts.map(Math.log1p).sort();
  const total = sorted.reduce((sum, value) => sum + value, 0);
  const weighted = sorted.reduce((sum, value, i) => sum + (i + 1) * value, 0);
  return total === 0 || sorted.length < 2
    ? 0
    : 1 - (2 * (sorted.length - weighted / total)) / (sorted.length - 1);
}

/**
 * Reads by outcome. The lowest byte of each count has a table of its own, which stays in the CPU
 * cache even for a genome-wide library.
 */
class OutcomeCounts {
  private readonly low: Uint8Array;
  private readonly high: Uint32Array;

  constructor(guides: number) {
    this.low = new Uint8Array(4 * guides - AMBIGUOUS);
    this.high = new Uint32Array(this.low.length);
  }

  /** `AMBIGUOUS` is the lowest outcome. */
  add(outcome: number): void {
    if (this.low[outcome - AMBIGUOUS]++ === 255) this.high[outcome - AMBIGUOUS]++;
  }

  addAll(outcomes: Int32Array): void {
    const { low, high } = this;
    const lowest = AMBIGUOUS;
    for (let i = 0; i < outcomes.length; i++) {
      const slot = outcomes[i] - lowest;
      if (low[slot]++ === 255) high[slot]++;
    }
  }

  of(outcome: number): number {
    return 256 * this.high[outcome - AMBIGUOUS] + this.low[outcome - AMBIGUOUS];
  }
}

/** Adds up one sample's outcomes. */
export class SampleTally {
  reads = 0;
  recombined = 0;
  readonly losses = new Losses();
  private readonly byOutcome: OutcomeCounts;
  private readonly waiting: Int32Array[] = [];
  private readonly unmatched = new CommonSequences();

  constructor(private readonly guides: number) {
    this.byOutcome = new OutcomeCounts(guides);
  }

  add({ outcomes, unmatched, ties }: Outcomes): void {
    this.losses.addTies(ties);
    this.reads += outcomes.length;
    if (this.waiting.push(outcomes) === BATCHES_PER_FLUSH) this.addWaiting();
    for (let i = 0; i + 1 < unmatched.offsets.length; i++) this.addUnmatched(unmatched, i);
  }

  /** Adds one read, of a batch that holds several samples. */
  addOutcome(outcome: number): void {
    this.reads++;
    this.byOutcome.add(outcome);
  }

  addUnmatched(
    { text, offsets, inVector, recombined }: Outcomes['unmatched'],
    stretch: number,
  ): void {
    this.recombined += recombined?.[stretch] ?? 0;
    this.losses.inVector += inVector?.[stretch] ?? 0;
    this.unmatched.add(text, offsets[stretch], offsets[stretch + 1]);
  }

  /** The chances of a random and of a false match are left at 0, since they depend on the library. */
  finish(): {
    counts: Float64Array;
    exact: Float64Array;
    qc: ScreenQc;
    unmatched: [string, number][];
  } {
    this.addWaiting();
    const counts = new Float64Array(this.guides);
    const exact = new Float64Array(this.guides);
    const byDistance = new Array<number>(MAX_DISTANCE + 1).fill(0);
    let zeroGuides = 0;
    for (let guide = 0; guide < counts.length; guide++) {
      for (let distance = 0; distance <= MAX_DISTANCE; distance++) {
        const reads = this.byOutcome.of((guide << 2) | distance);
        counts[guide] += reads;
        byDistance[distance] += reads;
      }
      exact[guide] = this.byOutcome.of(guide << 2);
      if (counts[guide] === 0) zeroGuides++;
    }
    const ambiguous = this.byOutcome.of(AMBIGUOUS);
    const unmatched = byDistance.reduce((rest, reads) => rest - reads, this.reads - ambiguous);
    return {
      counts,
      exact,
      qc: {
        byDistance,
        ambiguous,
        unmatched,
        zeroGuides,
        gini: gini(counts),
        randomMatch: 0,
        falseMatch: 0,
      },
      unmatched: this.unmatched.commonest(UNMATCHED_SEQUENCES_KEPT),
    };
  }

  private addWaiting(): void {
    for (const outcomes of this.waiting.splice(0)) this.byOutcome.addAll(outcomes);
  }
}
