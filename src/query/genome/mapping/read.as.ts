import { SEED_BYTES } from '../../../index/bands';
import { Alignment } from '../../../seq/alignment.as';
import { MAX_READ_LENGTH } from '../../../seq/bases';
import { reverseComplement } from '../../../seq/bases.as';

/** The score of a candidate that was verified and is no match. */
export const REJECTED = -1000;

/** A candidate's copy of the genome starts this many words, of 16 bases, before its diagonal's. */
export const WORDS_BEFORE = 1;
/** And it has this many more than the read, for the band to slide over. */
export const SPARE_WORDS = 6;

/** A locus where a read may lie, and once verified its alignment there. */
export class Candidate extends Alignment {
  /** Where the read's first base would be without gaps or clipping. */
  diagonal: i64 = 0;
  strand: i32 = 0;
  /** Mismatches on the diagonal that no gap is likely to remove. */
  ungappedEdits: i32 = 0;
  contig: i32 = 0;
  /** The score plus the mate's, less the cost of pairing them. */
  pairedScore: i32 = 0;
  /** Mate rescue has searched beside this hit. */
  isSearchedBeside: bool = false;
  /** The packed genome around the diagonal. */
  readonly packed: usize = heap.alloc(4 * (MAX_READ_LENGTH / 16 + SPARE_WORDS + 2));

  /** Moves the alignment along a circle, by whole turns. */
  move(shift: i64): void {
    this.start += shift;
    this.end += shift;
  }

  /** The base of `packed` that is on the diagonal. */
  get first(): i32 {
    return 16 * WORDS_BEFORE + ((<i32>this.diagonal) & 15);
  }
}

/** The least base byte of a good base, Q15. */
export const GOOD_BASE = 15 << 2;

const SEEN_BITS = 13;
/** Beyond this many candidates a read is a repeat that no more work will resolve. */
export const MAX_CANDIDATES = 1 << (SEEN_BITS - 2);
/** A window has 4 bases or more, or 8 and a seed for each strand. */
export const MAX_WINDOW_SEEDS = MAX_READ_LENGTH / 4;

/** A read being mapped, with all that is known of it so far. One object serves read after read. */
export class Read {
  /** The address of its base bytes. */
  forward: usize = 0;
  length: i32 = 0;
  /** Of the read that this is a clip of, which decides the keys that may be looked up. Otherwise `length`. */
  wholeLength: i32 = 0;

  /** The seeds of its first `windowsSeeded` disjoint windows, of which some have been probed. */
  readonly seeds: usize = heap.alloc(SEED_BYTES * MAX_WINDOW_SEEDS);
  windowsSeeded: i32 = 0;
  windowsProbed: i32 = 0;
  /** Disjoint windows whose every exact copy is a candidate. */
  windowsSearched: i32 = 0;
  /** The windows that have too many postings to try at once, in order, as postings << 8 | window. */
  readonly waiting: StaticArray<i32> = new StaticArray<i32>(MAX_WINDOW_SEEDS);
  waitingCount: i32 = 0;
  /** Some band had too many postings to try them all. */
  repetitive: bool = false;
  /** The bases that may be of this genome, once foreign-reads.as.ts has been asked; until then -1. */
  familiarFrom: i32 = -1;
  familiarTo: i32 = -1;

  /** The first `count` are in use, and the first `verified` of them have a score. */
  readonly candidates: StaticArray<Candidate> = new StaticArray<Candidate>(MAX_CANDIDATES);
  count: i32 = 0;
  verified: i32 = 0;
  bestScore: i32 = REJECTED;
  /** The fewest edits with which the whole read fits any candidate. */
  bestDistance: i32 = 0;

  private made: i32 = 0;
  private readonly reverse: usize = heap.alloc(MAX_READ_LENGTH + 32);
  private hasReverse: bool = false;
  /** An open-addressed set of candidates. A slot counts only if `slots` points back at it, so it needs no clearing. */
  private readonly seen: StaticArray<u16> = new StaticArray<u16>(1 << SEEN_BITS);
  private readonly slots: StaticArray<u16> = new StaticArray<u16>(MAX_CANDIDATES);

  load(bases: usize, length: i32): void {
    this.forward = bases;
    this.length = this.wholeLength = this.bestDistance = length;
    this.windowsSeeded = this.windowsProbed = this.windowsSearched = this.waitingCount = 0;
    this.count = this.verified = 0;
    this.bestScore = REJECTED;
    this.familiarTo = -1;
    this.repetitive = this.hasReverse = false;
  }

  /** The read's base bytes on one strand. */
  bases(strand: i32): usize {
    if (strand == 0) return this.forward;
    if (!this.hasReverse) reverseComplement(this.forward, this.length, this.reverse);
    this.hasReverse = true;
    return this.reverse;
  }

  /** The sum of the qualities of the good bases. */
  baseQualitySum(): i32 {
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    let sums = i16x8.splat(0);
    for (let at = 0; at < this.length; at += 16) {
      const bases = v128.load(this.forward + at);
      const within = i8x16.lt_s(lanes, i8x16.splat(<i8>min(16, this.length - at)));
      const good = v128.and(within, i8x16.ge_u(bases, i8x16.splat(<i8>GOOD_BASE)));
      sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(v128.and(good, i8x16.shr_u(bases, 2))));
    }
    const wide = i32x4.extadd_pairwise_i16x8_u(sums);
    const halves = i32x4.add(wide, i32x4.shuffle(wide, wide, 2, 3, 0, 1));
    return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
  }

  /** Adds a window that has many postings to `waiting`. */
  postpone(window: i32, postings: i32): void {
    const entry = (postings << 8) | window;
    let at = this.waitingCount++;
    for (; at > 0 && this.waiting[at - 1] > entry; at--) this.waiting[at] = this.waiting[at - 1];
    this.waiting[at] = entry;
  }

  /** Adds a candidate, unless it is known already. */
  propose(diagonal: i64, strand: i32): void {
    const count = this.count;
    if (count > 0 && this.holds(0, diagonal, strand)) return;
    // The first candidate, which is most reads' only one, is not in the set.
    if (count > 0 && !this.enter(diagonal, strand)) return;
    if (count == this.made) this.candidates[this.made++] = new Candidate();
    this.candidates[count].diagonal = diagonal;
    this.candidates[count].strand = strand;
    this.candidates[count].isSearchedBeside = false;
    this.count++;
  }

  private holds(index: i32, diagonal: i64, strand: i32): bool {
    const candidate = this.candidates[index];
    return candidate.diagonal == diagonal && candidate.strand == strand;
  }

  /** Gives the next candidate a slot. False if it has one, or if there is no room. */
  private enter(diagonal: i64, strand: i32): bool {
    let slot = <i32>((<u32>diagonal * 0x9e3779b1) >> (32 - SEEN_BITS));
    for (; ; slot = (slot + 1) & ((1 << SEEN_BITS) - 1)) {
      const index = <i32>this.seen[slot];
      if (index == 0 || index >= this.count || <i32>this.slots[index] != slot) break;
      if (this.holds(index, diagonal, strand)) return false;
    }
    if (this.count == MAX_CANDIDATES) {
      this.repetitive = true;
      return false;
    }
    this.seen[slot] = <u16>this.count;
    this.slots[this.count] = <u16>slot;
    return true;
  }
}
