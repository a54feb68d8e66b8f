import { AffineAligner, MAX_BAND } from '../../seq/affine.js';
import { alignUngapped, CLIP, hasMismatchCluster, MISMATCH } from '../../seq/alignment.js';
import { BAND_RADIUS, bandedDistance } from '../../seq/edit-distance.js';
import type { Genome } from '../../seq/genome.js';
import { type Candidate, type Read, REJECTED } from './read.js';

/** The score that one wrong base costs. No other edit or clip costs less. */
export const EDIT_COST = MISMATCH + 1;

/** Candidates this many edits behind the best still bear on pairing and mapping quality. */
const DISTANCE_MARGIN = 4;
/** Unrelated sequence fits at a little under half its length in edits. */
const MOST_EDITS_A_BASE = 0.4;
/** A clip this long may hide the far side of a gap too wide for the usual band. */
const LONG_CLIP = 16;
const NARROW_BAND = 2 * BAND_RADIUS + 2;

/** Verifies candidates by edit distance, and aligns those that are near the best. */
export class Verifier {
  private readonly aligner: AffineAligner;
  /** A score that chance is unlikely to reach anywhere in this genome. */
  private readonly chanceScore: number;

  constructor(private readonly genome: Genome) {
    this.aligner = new AffineAligner(genome);
    this.chanceScore = Math.ceil(Math.log2(2 * genome.length) / 2) + 6;
  }

  /** The least score of a mapped read. Of a long read, a short stretch proves little. */
  leastScore(length: number): number {
    return Math.max(this.chanceScore, Math.min(25, (length >> 1) - CLIP));
  }

  /** Scores the read's new candidates, the most promising first so that it prunes the rest. */
  verify(read: Read): void {
    const { candidates, count, verified } = read;
    if (verified === count) return;
    const first = count - verified === 1 ? verified : this.screen(read);
    this.refine(read, first);
    for (let i = verified; i < count; i++) {
      if (i === first) continue;
      if (candidates[i].lastingEdits > read.bestDistance + DISTANCE_MARGIN)
        candidates[i].score = REJECTED;
      else this.refine(read, i);
    }
    if (count > 1) for (let i = verified; i < count; i++) this.dropRepeated(read, i);
    read.verified = count;
  }

  /** Compares the new candidates without gaps, and returns the one with the fewest mismatches. */
  private screen({ candidates, count, verified, packed }: Read): number {
    const genome = this.genome.packed;
    // Touching them all first lets the cache misses overlap.
    for (let i = verified; i < count; i++)
      candidates[i].lastingEdits = genome[Math.floor(candidates[i].diagonal / 16) + 4] & 1;
    let first = verified;
    for (let i = verified, fewest = packed.length; i < count; i++) {
      const mismatches = packed.compare(candidates[i].strand, genome, candidates[i].diagonal);
      candidates[i].lastingEdits = packed.lastingEdits();
      if (mismatches >= fewest) continue;
      first = i;
      fewest = mismatches;
    }
    return first;
  }

  private refine(read: Read, index: number): void {
    const candidate = read.candidates[index];
    const { genome } = this;
    const { diagonal, strand } = candidate;
    const { packed, length } = read;
    const mismatches = packed.compare(strand, genome.packed, diagonal);
    if (mismatches > 1) alignUngapped(packed.differences, length, diagonal, candidate);
    else candidate.setWhole(diagonal, length, mismatches);
    const contig = (candidate.contig = genome.contigAt(
      candidate.start + ((candidate.end - candidate.start) >> 1),
    ));
    const whole =
      candidate.opCount === 1 &&
      diagonal >= genome.starts[contig] &&
      diagonal + length <= genome.ends[contig];
    // A gap throws the rest of the read out of step, which shows as a clip or as many mismatches.
    let distance = mismatches;
    if (!whole || (mismatches > 1 && hasMismatchCluster(packed.differences, length))) {
      const limit = Math.min(
        read.bestDistance + DISTANCE_MARGIN,
        Math.floor(length * MOST_EDITS_A_BASE),
      );
      distance = bandedDistance(read.bases(strand), length, genome.packed, diagonal, limit);
      // An adapter or a chimeric half adds edits everywhere, so a good stretch is kept regardless.
      const goodStretch =
        candidate.score >=
        Math.max(read.bestScore - 2 * EDIT_COST, this.leastScore(length) - EDIT_COST);
      if (distance > limit && !goodStretch) {
        candidate.score = REJECTED;
        return;
      }
      if (!whole || distance < mismatches) this.alignWithGaps(read, candidate);
      if (distance > limit) distance = length;
    }
    read.bestDistance = Math.min(read.bestDistance, distance);
    read.bestScore = Math.max(read.bestScore, candidate.score);
  }

  private alignWithGaps(read: Read, candidate: Candidate): void {
    const { diagonal, strand, contig } = candidate;
    const bases = read.bases(strand);
    this.aligner.align(
      bases,
      read.length,
      contig,
      diagonal - BAND_RADIUS - 1,
      NARROW_BAND,
      candidate,
    );
    if (Math.max(candidate.leftClip, candidate.rightClip) < LONG_CLIP) return;
    let low = diagonal;
    let high = diagonal;
    for (let i = 0; i < read.count; i++) {
      const other = read.candidates[i];
      if (
        other.strand !== strand ||
        Math.max(high, other.diagonal) - Math.min(low, other.diagonal) > MAX_BAND - NARROW_BAND
      )
        continue;
      low = Math.min(low, other.diagonal);
      high = Math.max(high, other.diagonal);
    }
    if (high - low < BAND_RADIUS) return;
    this.aligner.align(
      bases,
      read.length,
      contig,
      low - BAND_RADIUS - 1,
      (high - low + NARROW_BAND + 7) & ~7,
      candidate,
    );
  }

  /** Seeds on both sides of a gap lead to one place twice. The better alignment stays. */
  private dropRepeated(read: Read, index: number): void {
    const candidate = read.candidates[index];
    if (candidate.score === REJECTED) return;
    for (let i = 0; i < index; i++) {
      const other = read.candidates[i];
      if (
        Math.abs(other.diagonal - candidate.diagonal) > MAX_BAND ||
        other.score === REJECTED ||
        other.strand !== candidate.strand
      )
        continue;
      const sameStart = other.start - other.leftClip === candidate.start - candidate.leftClip;
      if (!sameStart && other.end + other.rightClip !== candidate.end + candidate.rightClip)
        continue;
      if (candidate.score <= other.score) {
        candidate.score = REJECTED;
        return;
      }
      other.score = REJECTED;
    }
  }
}
