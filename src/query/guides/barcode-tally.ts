// Deals a run's outcomes to its samples, and accounts for the reads that belong to none.
import type { Warning } from '../../error.js';
import { type BarcodeTable, NO_SAMPLE } from '../../formats/barcode-table.js';
import { decodeBases, encodeBases, reverseComplement } from '../../seq/bases.js';
import { showNumber, showShare } from '../../system/numbers.js';
import {
  AMBIGUOUS_BARCODE,
  BarcodeSorter,
  longestBarcode,
  type SortedBarcodes,
  UNKNOWN_BARCODE,
} from './barcodes.js';
import { CommonSequences } from './common-sequences.js';
import type { BarcodeCounts } from './options.js';
import { UNMATCHED } from './outcome.js';
import type { Outcomes, SampleTally } from './tally.js';

/** Enough to hold the reverse complements of a plate of barcodes. */
const UNKNOWN_CHECKED = 400;
const UNKNOWN_KEPT = 10;
const UNKNOWN_SHOWN = 3;
/** Sequencing errors and PhiX leave a few reads in a hundred without a barcode. */
const MAX_LOST_SHARE = 0.1;
/** One unknown barcode with this share of an average sample's reads may be a sample that was left out. */
const MISSED_SAMPLE = { share: 0.25, minReads: 10 };

export class BarcodeTally {
  private reads = 0;
  /** Reads by owner, for the owners that are no sample. */
  private readonly left = { [NO_SAMPLE]: 0, [UNKNOWN_BARCODE]: 0, [AMBIGUOUS_BARCODE]: 0 };
  private readonly unknown = new CommonSequences();

  constructor(
    private readonly table: BarcodeTable,
    private readonly tallies: SampleTally[],
  ) {}

  add({ outcomes, unmatched, ties }: Outcomes, { owners, unknown }: SortedBarcodes): void {
    this.reads += owners.length;
    for (let i = 0, stretch = 0; i < owners.length; i++) {
      const owner = owners[i];
      if (owner < 0) this.left[owner as keyof BarcodeTally['left']]++;
      else this.tallies[owner].addOutcome(outcomes[i]);
      if (outcomes[i] !== UNMATCHED) continue;
      if (owner >= 0) this.tallies[owner].addUnmatched(unmatched, stretch);
      stretch++;
    }
    for (let i = 0; ties && i < ties.length; i += 2)
      this.tallies[owners[ties[i]]]?.losses.addTie(ties[i + 1]);
    const length = longestBarcode(this.table);
    for (let at = 0; at < unknown.length; at += length) this.unknown.add(unknown, at, at + length);
  }

  counts(): BarcodeCounts {
    const { reads, left } = this;
    return {
      reads,
      unnamed: left[NO_SAMPLE],
      ambiguous: left[AMBIGUOUS_BARCODE],
      unknown: left[UNKNOWN_BARCODE],
      commonestUnknown: this.unknown
        .commonest(UNKNOWN_KEPT)
        .map(([barcode, count]) => ({ barcode, reads: count })),
    };
  }

  /** `inline` tells that barcodes were looked for at the start of the reads. */
  warnings(inline: boolean): Warning[] {
    const { reads, unknown, ambiguous, commonestUnknown } = this.counts();
    const warnings: Warning[] = [];
    const average = this.tallies.reduce((sum, tally) => sum + tally.reads, 0) / this.tallies.length;
    const missed = Math.max(MISSED_SAMPLE.minReads, MISSED_SAMPLE.share * average);
    if (unknown > MAX_LOST_SHARE * reads || commonestUnknown[0]?.reads >= missed) {
      const shown = commonestUnknown
        .slice(0, UNKNOWN_SHOWN)
        .map((each) => `${each.barcode} (${showNumber(each.reads)})`);
      warnings.push({
        code: 'unknown_barcodes',
        message: `${showShare(unknown, reads)} of the run's reads have no known barcode, most often ${shown.join(', ')}; ${this.likelyCause(inline)}`,
      });
    }
    if (ambiguous > MAX_LOST_SHARE * reads)
      warnings.push({
        code: 'ambiguous_barcodes',
        message: `${showShare(ambiguous, reads)} of the run's reads are one error from the barcodes of two samples, and count for neither`,
      });
    return warnings;
  }

  private likelyCause(inline: boolean): string {
    const unknown = this.left[UNKNOWN_BARCODE];
    const sorter = new BarcodeSorter({
      ...this.table,
      barcodes: this.table.barcodes.map((barcode) =>
        decodeBases(reverseComplement(encodeBases(barcode))),
      ),
    });
    const reversed = this.unknown
      .commonest(UNKNOWN_CHECKED)
      .filter(([text]) => sorter.ownerOf(encodeBases(text), 0, text.length) !== UNKNOWN_BARCODE)
      .reduce((sum, [, reads]) => sum + reads, 0);
    if (3 * reversed >= unknown)
      return `${showNumber(reversed)} of them fit the reverse complement of a barcode, so write those the other way round in the table`;
    return inline && 2 * unknown > this.reads
      ? `barcodes were looked for at the start of each read; if they have a file of their own, give --barcode-reads`
      : 'check the table for a missing or mistyped barcode';
  }
}
