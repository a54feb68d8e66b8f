import { Alignment } from '../../seq/alignment.js';
import { MAX_READ_LENGTH } from '../../seq/bases.js';
import { PackedRead } from '../../seq/packed-read.js';

/** The score of a candidate that was verified and is no match. */
export const REJECTED = -1000;

/** A place where a read may lie, and once verified its alignment there. */
export class Candidate extends Alignment {
  /** Where the read's first base would be without gaps or clipping. */
  diagonal = 0;
  strand = 0;
  /** Mismatches on the diagonal that no gap is likely to remove. */
  lastingEdits = 0;
  contig = 0;
  /** The score with the mate's support added. */
  total = 0;
}

/** The least base byte of a good base, Q15. */
export const GOOD_BASE = 15 << 2;

const SEEN_SLOTS = 1 << 13;
/** Beyond this many candidates a read is a repeat that no more work will place. */
const MAX_CANDIDATES = SEEN_SLOTS / 4;

/** A read being mapped, with all that is known of it so far. One object serves read after read. */
export class Read {
  length = 0;
  /** The batch that holds the read, and where. */
  batch: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.batch.buffer);
  from = 0;
  /** Where the prober keeps the seeds of the disjoint windows that are still to be probed. */
  nextSeed = 0;
  endSeed = 0;
  readonly packed = new PackedRead();

  /** The first `count` are in use, and the first `verified` of them have a score. */
  readonly candidates: Candidate[] = [];
  count = 0;
  verified = 0;
  bestScore = REJECTED;
  /** The fewest edits with which the whole read fits any candidate. */
  bestDistance = 0;
  /** Disjoint windows whose every exact copy is a candidate. */
  windowsSearched = 0;
  /** Some band had too many postings to try them all. */
  repetitive = false;
  /** The windows that have too many postings to try at once, each as postings * 2^20 + first seed. */
  readonly waiting = new Float64Array(MAX_READ_LENGTH / 4);
  waitingCount = 0;

  private readonly strands = [
    new Uint8Array(MAX_READ_LENGTH + 4),
    new Uint8Array(MAX_READ_LENGTH + 4),
  ];
  private readonly strandViews = this.strands.map((bases) => new DataView(bases.buffer));
  private strandsReady = 0;
  private summed = -1;
  /** An open-addressed set of candidates. A slot is live if it names one in use that names it back. */
  private readonly seen = new Uint16Array(SEEN_SLOTS);
  private readonly slots = new Uint16Array(MAX_CANDIDATES);

  useBatch(bases: Uint8Array): void {
    this.batch = bases;
    this.view = new DataView(bases.buffer, bases.byteOffset, bases.length);
  }

  load(from: number, to: number): void {
    this.from = from;
    this.length = this.bestDistance = to - from;
    this.packed.load(this.view, from, to - from);
    this.count = this.waitingCount = this.verified = this.windowsSearched = this.strandsReady = 0;
    this.bestScore = REJECTED;
    this.repetitive = false;
    this.summed = -1;
  }

  /** The read's base bytes on one strand. */
  bases(strand: number): Uint8Array {
    if ((this.strandsReady & (1 << strand)) === 0) this.copyTo(this.strandViews[strand], 0, strand);
    this.strandsReady |= 1 << strand;
    return this.strands[strand];
  }

  copyTo(out: DataView, at: number, strand: number): void {
    const { view, from, length } = this;
    let i = 0;
    if (strand === 0) {
      for (; i + 4 <= length; i += 4) out.setInt32(at + i, view.getInt32(from + i, true), true);
      for (; i < length; i++) out.setUint8(at + i, view.getUint8(from + i));
    } else {
      for (; i + 4 <= length; i += 4)
        out.setInt32(at + i, view.getInt32(from + length - 4 - i) ^ 0x03030303, true);
      for (; i < length; i++) out.setUint8(at + i, view.getUint8(from + length - 1 - i) ^ 3);
    }
  }

  /** The sum of the qualities of the good bases. */
  qualitySum(): number {
    if (this.summed >= 0) return this.summed;
    const { batch, from, length } = this;
    let sum = 0;
    for (let at = from; at < from + length; at++)
      sum += (batch[at] >> 2) & ((GOOD_BASE - 1 - batch[at]) >> 31);
    return (this.summed = sum);
  }

  /** Adds a candidate, unless it is known already. */
  propose(diagonal: number, strand: number): void {
    const { candidates, seen, slots, count } = this;
    let slot = count === 0 ? 0 : this.find(diagonal, strand);
    if (slot < 0) return;
    if (count === MAX_CANDIDATES) {
      this.repetitive = true;
      return;
    }
    if (count === 0) slot = slotOf(diagonal);
    seen[slot] = count;
    slots[count] = slot;
    if (count === candidates.length) candidates.push(new Candidate());
    candidates[count].diagonal = diagonal;
    candidates[count].strand = strand;
    this.count++;
  }

  /** A free slot for a candidate, or -1 if it has one. */
  private find(diagonal: number, strand: number): number {
    const { candidates, seen, slots, count } = this;
    if (candidates[0].diagonal === diagonal && candidates[0].strand === strand) return -1;
    for (let slot = slotOf(diagonal); ; slot = (slot + 1) & (SEEN_SLOTS - 1)) {
      const index = seen[slot];
      if (index >= count || slots[index] !== slot) return slot;
      if (candidates[index].diagonal === diagonal && candidates[index].strand === strand) return -1;
    }
  }
}

function slotOf(diagonal: number): number {
  return Math.imul(diagonal | 0, 0x9e3779b1) >>> 19;
}
