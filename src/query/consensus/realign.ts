// One read alone cannot afford a gap near its end, and takes mismatches or a clip in its place.
// Once other reads have shown the indel, the gap is cheap, and each read is scored again on the
// haplotype that has it.
import { Alignment, CLIP, GAP_OPEN, MISMATCH, OVER_UNKNOWN } from '../../seq/alignment.js';
import { KNOWN, MAX_READ_LENGTH, sameBase } from '../../seq/bases.js';
import { DELETION, INSERTION, MATCH, SOFT_CLIP } from '../../seq/cigar.js';
import { gapKey, gapsOf, type Indel } from './indels.js';
import type { Region } from './region.js';

/** A read laid end to end on the reference: where its first base falls, and its gaps in order. */
interface Layout {
  first: number;
  gaps: { anchor: number; length: number }[];
}

/** The cost of a gap that every read has; each halving of its share adds one. */
const SHARED_GAP_COST = 2;
/** The cost of a gap from --known-indels: just under that of a mismatch. */
const LISTED_GAP_COST = MISMATCH;
const HOPELESS_SHARE = 0.002;
/** In `places`, an inserted base. */
const INSERTED = -1;

function baseScore(base: number, expected: number): number {
  if (sameBase(base, expected)) return 1;
  if (base < KNOWN) return -1;
  return expected < KNOWN ? -OVER_UNKNOWN : -MISMATCH;
}

export class Realigner {
  private readonly known = new Map<number, { indel: Indel; cost: number }>();
  private readonly changed = new Set<number>();
  private readonly alignment = new Alignment();
  /** Set by `score`: the place under each base, and the offsets [from, to) that are not clipped. */
  private readonly places = new Int32Array(MAX_READ_LENGTH);
  private from = 0;
  private to = 0;

  constructor(private readonly region: Region) {}

  /** Rewrites each read that fits one of the indels better, and sorts the region again. */
  realign(seen: Indel[], listed: Indel[]): void {
    const { region } = this;
    for (const indel of seen) this.admit(indel, this.costOf(indel));
    for (const indel of listed) this.admit(indel, LISTED_GAP_COST);
    for (const { indel } of this.known.values()) {
      const end = region.firstFrom(indel.tractEnd + region.reach);
      for (let read = region.firstFrom(indel.anchor - region.reach); read < end; read++)
        this.tryIndel(read, indel);
    }
    region.resort(this.changed);
  }

  private admit(indel: Indel, cost: number): void {
    if (cost < (this.known.get(gapKey(indel))?.cost ?? GAP_OPEN + 1))
      this.known.set(gapKey(indel), { indel, cost });
  }

  private costOf({ anchor, reads }: Indel): number {
    const { region } = this;
    // In a deep pile most candidates are errors, and counting the depth for each would be slow.
    if (
      reads <
      HOPELESS_SHARE * (region.firstFrom(anchor + 1) - region.firstFrom(anchor - region.reach))
    )
      return Infinity;
    return SHARED_GAP_COST + Math.round(Math.log2(Math.max(1, this.depthAt(anchor) / reads)));
  }

  private depthAt(place: number): number {
    const { region } = this;
    let depth = 0;
    for (
      let read = region.firstFrom(place - region.reach), end = region.firstFrom(place + 1);
      read < end;
      read++
    ) {
      if (region.offsetAt(read, place) >= 0) depth++;
    }
    return depth;
  }

  private tryIndel(read: number, indel: Indel): void {
    const { region, alignment } = this;
    const { records } = region;
    const record = region.reads[read];
    if (
      records.voteTo(record) === 0 ||
      (records.opCount(record) === 1 && records.edits(record) === 0)
    )
      return;
    records.readAlignment(record, alignment);
    const first = alignment.start - alignment.leftClip - region.origin;
    const end = alignment.end + alignment.rightClip - region.origin;
    const after = indel.anchor + 1 - Math.min(0, indel.length);
    if (end <= indel.anchor + 1 || first >= Math.max(after, indel.tractEnd + 1)) return;
    const gaps = gapsOf(region, record);
    if (gaps.some((gap) => gapKey(gap) === gapKey(indel))) return;

    // Either the read's left part stays where it is and the right part moves, or the reverse.
    const before = gaps.filter((gap) => gap.anchor - Math.min(0, gap.length) < indel.anchor);
    const later = [indel, ...gaps.filter((gap) => gap.anchor > Math.max(after, indel.tractEnd))];
    const moved = end - records.length(record) + later.reduce((sum, gap) => sum + gap.length, 0);
    const layouts = [{ first: moved, gaps: later }];
    if (first <= indel.anchor) layouts.unshift({ first, gaps: [...before, indel] });
    let best: Layout | undefined;
    let bestScore = this.score(record, { first, gaps });
    for (const layout of layouts) {
      const score = this.score(record, layout);
      if (score <= bestScore) continue;
      best = layout;
      bestScore = score;
    }
    if (!best) return;
    this.score(record, best);
    if (!this.toAlignment(record)) return;
    region.reads[read] = records.realigned(record, alignment);
    this.changed.add(read);
  }

  /** The layout's score under its best clipping. */
  private score(record: number, { first, gaps }: Layout): number {
    const { places } = this;
    const { records, reference } = this.region;
    const bases = records.basesAt(record);
    const length = records.length(record);
    let best = -Infinity;
    let score = 0;
    let from = 0;
    // `place` moves on through an insertion too, and steps back when that ends.
    for (let offset = 0, place = first, next = 0; offset < length; offset++, place++) {
      let gap = gaps.at(next);
      if (gap && place > gap.anchor + Math.max(0, gap.length)) {
        if (offset > 0)
          score -= this.known.get(gapKey(gap))?.cost ?? GAP_OPEN + Math.abs(gap.length);
        place -= gap.length;
        gap = gaps.at(++next);
      }
      if (score < -CLIP) {
        score = -CLIP;
        from = offset;
      }
      const base = records.bytes[bases + offset];
      const insertion = gap && place > gap.anchor ? gap : undefined;
      const expected = insertion
        ? this.known.get(gapKey(insertion))?.indel.inserted[place - insertion.anchor - 1]
        : (reference[place] ?? 0);
      places[offset] = insertion ? INSERTED : place;
      if (expected !== undefined) score += baseScore(base, expected);
      const clipped = offset + 1 < length ? score - CLIP : score;
      if (clipped < best) continue;
      best = clipped;
      this.from = from;
      this.to = offset + 1;
    }
    return best;
  }

  /** Makes an alignment of the layout last scored. Returns false if it leaves the read's contig. */
  private toAlignment(record: number): boolean {
    const { places, alignment, region } = this;
    const { records, genome } = region;
    let { from, to } = this;
    while (from < to && places[from] === INSERTED) from++;
    while (from < to && places[to - 1] === INSERTED) to--;
    if (from === to) return false;
    alignment.opCount = alignment.edits = 0;
    alignment.push(SOFT_CLIP, from);
    for (let offset = from, next = places[from]; offset < to; offset++) {
      const place = places[offset];
      if (place !== INSERTED) alignment.push(DELETION, place - next);
      alignment.push(place === INSERTED ? INSERTION : MATCH, 1);
      const same =
        place !== INSERTED &&
        sameBase(records.bytes[records.basesAt(record) + offset], region.reference[place]);
      alignment.edits += (place === INSERTED ? 0 : place - next) + (same ? 0 : 1);
      if (place !== INSERTED) next = place + 1;
    }
    alignment.push(SOFT_CLIP, records.length(record) - to);
    alignment.start = region.origin + places[from];
    alignment.end = region.origin + places[to - 1] + 1;
    const contig = genome.contigAt(records.start(record));
    return (
      alignment.start >= genome.starts[contig] &&
      alignment.end <= genome.ends[contig] &&
      alignment.end - alignment.start <= region.reach
    );
  }
}
