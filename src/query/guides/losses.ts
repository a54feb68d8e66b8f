import type { CountOutput } from './count-stage.js';

/** What is known of a sample's reads that were not counted. */
export class Losses {
  /** Unmatched reads that have a flank of the vector. */
  inVector = 0;
  /** By guide, the ambiguous reads in which it tied, and how many of those hold it exactly. */
  readonly ties = new Map<number, { reads: number; exact: number }>();

  /** `outcome` is the one that the read would have had, but for the tie. */
  addTie(outcome: number): void {
    const tie = this.ties.get(outcome >> 2) ?? { reads: 0, exact: 0 };
    tie.reads++;
    if ((outcome & 3) === 0) tie.exact++;
    this.ties.set(outcome >> 2, tie);
  }

  addTies(ties: CountOutput['ties'] = new Int32Array()): void {
    for (let i = 0; i < ties.length; i += 2) this.addTie(ties[i + 1]);
  }
}
