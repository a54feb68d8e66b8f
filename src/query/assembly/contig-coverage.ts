import { Coverage, type Transitions } from '../../seq/coverage.js';

/** A draft can have a million contigs with a few molecules each, too few to be worth typed arrays. */
const FEW_MOLECULES = 128;

/** One contig's molecules, summed into its depth and into the number that span each window. */
export class ContigCoverage {
  /** Starts and ends in turn, until there are more than a few. */
  private few: number[] = [];
  private sums?: { depth: Coverage; spanning?: Coverage };

  /** Without a `window`, only the depth is kept. */
  constructor(private readonly window?: number) {}

  add(start: number, end: number): void {
    if (!this.sums && this.few.length < 2 * FEW_MOLECULES) {
      this.few.push(start, end);
      return;
    }
    const { depth, spanning } = this.sums ?? this.startSums();
    depth.add(start, end);
    if (this.window && end - this.window > start) spanning?.add(start, end - this.window);
  }

  finish(): { depth: Transitions; spanning?: Transitions } {
    const { depth, spanning } = this.sums ?? this.startSums();
    this.sums = undefined;
    return { depth: depth.finish(), spanning: spanning?.finish() };
  }

  private startSums(): { depth: Coverage; spanning?: Coverage } {
    const { few } = this;
    this.few = [];
    this.sums = {
      depth: new Coverage(few.length / 2),
      spanning: this.window ? new Coverage(few.length / 2) : undefined,
    };
    for (let i = 0; i < few.length; i += 2) this.add(few[i], few[i + 1]);
    return this.sums;
  }
}
