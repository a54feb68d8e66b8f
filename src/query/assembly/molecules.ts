// Links barcoded reads, in any order, into molecules.
import { murmurStep } from '../../seq/murmur.js';
import { sortByKey } from '../../seq/sorted.js';

// A row is a molecule so far, as six words. A barcode is kept as a 64-bit hash, since a run can
// have more barcodes than a Map can hold.
const [CONTIG, BARCODE_HIGH, BARCODE_LOW, START, END, READS] = [0, 1, 2, 3, 4, 5];
const WORDS = 6;

export interface Molecule {
  contig: number;
  start: number;
  end: number;
  reads: number;
}

/** stLFR and haplotagging mark a barcode that could not be read with a segment of zeros. */
export function isInvalidBarcode(barcode: string): boolean {
  return /^(0_0_0(-\d+)?|(?=([A-D]\d\d){4}).*[A-D]00.*|)$/.test(barcode);
}

function hashOf(barcode: string, seed: number): number {
  let hash = seed;
  for (let i = 0; i < barcode.length; i++) hash = murmurStep(hash, barcode.charCodeAt(i));
  return hash;
}

/** Rows are joined whenever the table fills, so memory follows the molecules and not the reads. */
export class MoleculeLinker {
  private rows: Uint32Array;
  private count = 0;

  constructor(
    private readonly maxGap: number,
    capacity = 1 << 16,
  ) {
    this.rows = new Uint32Array(WORDS * capacity);
  }

  add(contig: number, barcode: string, start: number, end: number): void {
    if (WORDS * this.count === this.rows.length) {
      this.join();
      if (2 * WORDS * this.count > this.rows.length) {
        const held = this.rows;
        (this.rows = new Uint32Array(2 * held.length)).set(held);
      }
    }
    const { rows } = this;
    const row = WORDS * this.count++;
    rows[row + CONTIG] = contig;
    rows[row + BARCODE_HIGH] = hashOf(barcode, 1);
    rows[row + BARCODE_LOW] = hashOf(barcode, 2);
    rows[row + START] = start;
    rows[row + END] = end;
    rows[row + READS] = 1;
  }

  *molecules(): Generator<Molecule> {
    this.join();
    const { rows } = this;
    for (let row = 0; row < WORDS * this.count; row += WORDS) {
      yield {
        contig: rows[row + CONTIG],
        start: rows[row + START],
        end: rows[row + END],
        reads: rows[row + READS],
      };
    }
  }

  /** Row numbers by contig, barcode and start. */
  private order(): Uint32Array {
    const { rows, count } = this;
    const keys = new Uint32Array(count);
    let order: Uint32Array = keys.map((_, i) => i);
    for (const word of [START, BARCODE_LOW, BARCODE_HIGH, CONTIG]) {
      for (let i = 0; i < count; i++) keys[i] = rows[WORDS * order[i] + word];
      order = sortByKey(keys, order)[1];
    }
    return order;
  }

  private join(): void {
    const { rows } = this;
    const joined = new Uint32Array(rows.length);
    let last = -WORDS;
    for (const index of this.order()) {
      const row = WORDS * index;
      if (
        last >= 0 &&
        rows[row + CONTIG] === joined[last + CONTIG] &&
        rows[row + BARCODE_HIGH] === joined[last + BARCODE_HIGH] &&
        rows[row + BARCODE_LOW] === joined[last + BARCODE_LOW] &&
        rows[row + START] - joined[last + END] <= this.maxGap
      ) {
        joined[last + END] = Math.max(joined[last + END], rows[row + END]);
        joined[last + READS] += rows[row + READS];
      } else {
        last += WORDS;
        for (let word = 0; word < WORDS; word++) joined[last + word] = rows[row + word];
      }
    }
    this.rows = joined;
    this.count = last / WORDS + 1;
  }
}
