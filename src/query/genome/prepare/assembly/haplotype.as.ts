// Assembles the sample's sequence across a window, and aligns it to the reference.
import { alignAffine } from '../../../../seq/affine.as';
import { Alignment } from '../../../../seq/alignment.as';
import { DEFAULT_QUALITY, MAX_READ_LENGTH } from '../../../../seq/bases';
import { sameBase } from '../../../../seq/bases.as';
import { INSERTION, MATCH, SOFT_CLIP } from '../../../../seq/cigar';
import { contigAt, flankEnd, flankStart } from '../../../../seq/genome.as';
import { MAX_BAND } from '../../../../seq/scores';
import { MAX_INDEL_LENGTH } from '../../records/alleles';
import {
  endOf,
  firstFrom,
  origin,
  positions,
  reach,
  recordOf,
  reference,
  referenceAt,
} from '../../records/region.as';
import { INSERTED } from '../rewrite.as';
import {
  addKmers,
  clearKmers,
  finishKmers,
  hashOf,
  k,
  nodeOf,
  readsOf,
  referenceEnds,
  roll,
  visited,
} from './kmers.as';

/** The k-mers that the walk starts and ends on are sought this far outside the window. */
const LOOK_BEFORE = 100;
const LOOK_AFTER = 200;
/** The walk ends once it has matched the reference this far past the window. */
const OVERRUN = 5;
/** Reference on each side of the assembled core. It outscores any clip, so the core aligns whole. */
const PADDING = 200;
const MAX_CORE = MAX_READ_LENGTH - 2 * PADDING;
/** Gaps that are further apart are never taken to cancel out. */
const MAX_CANCELLING = 50;
/** A deeper pile is sampled. */
const MAX_READS = 600;
/** A longer k resolves a tandem repeat, and a shorter one needs less depth. */
const FIRST_K = 21;
const LAST_K = 61;
const K_STEP = 20;

/** Base bytes. Offsets [coreFrom, coreTo) are assembled from reads, and the rest is padding. */
export const HAPLOTYPE = memory.data(MAX_READ_LENGTH + 16, 16);
export let coreFrom = 0;
export let coreTo = 0;
/** The position under each base of the haplotype, or INSERTED. */
export const haplotypePositions = new StaticArray<i32>(MAX_READ_LENGTH);

const alignment = new Alignment();
const CORE = memory.data(MAX_CORE, 16);
/** Set by `walk`: the reference that the core replaces, and whether the walk stopped at a fork. */
let firstPos = 0;
let endPos = 0;
let forked = false;

function countKmers(from: i32, to: i32, length: i32, minMapq: i32): void {
  clearKmers(length);
  addKmers(reference + from, to - from, from);
  const first = firstFrom(from - reach);
  const end = firstFrom(to);
  for (let read = first, step = 1 + (end - first) / MAX_READS; read < end; read += step) {
    const record = recordOf(read);
    if (endOf(read) > from && <i32>record.mapq >= minMapq)
      addKmers(record.bases + record.voteFrom, <i32>record.voteTo - <i32>record.voteFrom, -1);
  }
  finishKmers();
}

/** The last k-mer before `to` that the reference has once, and that a fair share of reads have. */
function findAnchor(from: i32, to: i32): i32 {
  if (to - from < k) return -1;
  let anchor = -1;
  let hash = hashOf(reference + from);
  for (let pos = from, deepest = 0; pos + k <= to; pos++) {
    const node = nodeOf(hash);
    deepest = max(deepest, readsOf(node));
    if (referenceEnds[node] == pos + k && readsOf(node) >= max(2, deepest / 4)) anchor = pos;
    hash = roll(hash, load<u8>(reference + pos), load<u8>(reference + pos + k));
  }
  return anchor;
}

/**
 * Follows the reads from the anchor until they are back on the reference past `to`, or run out, or
 * disagree. Returns the length of the core, which ends where they last matched the reference.
 */
function walk(to: i32): i32 {
  memory.copy(CORE, reference + firstPos, k);
  endPos = firstPos + k;
  forked = false;
  let coreLength = k;
  for (let length = k, hash = hashOf(CORE); length < MAX_CORE && endPos < to + OVERRUN;) {
    const dropped = <i32>load<u8>(CORE + length - k);
    let best = 0;
    let bestReads = 0;
    let allReads = 0;
    for (let base = 0; base < 4; base++) {
      const reads = readsOf(nodeOf(roll(hash, dropped, base)));
      allReads += reads;
      if (reads > bestReads) best = base;
      bestReads = max(bestReads, reads);
    }
    if (bestReads < 2) break;
    hash = roll(hash, dropped, best);
    const node = nodeOf(hash);
    forked = visited[node] || allReads - bestReads > max(1, bestReads / 4);
    if (forked) break;
    visited[node] = true;
    store<u8>(CORE + length++, (DEFAULT_QUALITY << 2) | best);
    if (referenceEnds[node] <= endPos) continue;
    endPos = referenceEnds[node];
    coreLength = length;
  }
  return coreLength;
}

/** Lists the alignment's positions. An insertion beside a deletion is spelt as substitutions. */
function listPositions(): bool {
  let pos = <i32>(alignment.start - origin);
  for (let i = 0, offset = 0, inserted = 0, deleted = 0; i < alignment.opCount; i++) {
    const kind = (<i32>alignment.ops[i]) & 15;
    const length = (<i32>alignment.ops[i]) >> 4;
    if (kind == SOFT_CLIP || (kind != MATCH && length > MAX_INDEL_LENGTH)) return false;
    if (kind != MATCH) {
      // A gap in a repeat may have slid out of the core.
      coreFrom = min(coreFrom, max(0, offset - 1));
      if (kind == INSERTION) inserted += length;
      else deleted += length;
      continue;
    }
    const substituted = min(inserted, deleted);
    for (let j = substituted; j < inserted; j++) haplotypePositions[offset++] = INSERTED;
    pos += deleted - substituted;
    for (let j = 0; j < substituted + length; j++) haplotypePositions[offset++] = pos++;
    inserted = deleted = 0;
  }
  return true;
}

/** Mismatches and gap bases at offsets (from, to] of the haplotype. */
function editsBetween(from: i32, to: i32): i32 {
  let edits = 0;
  for (let at = from + 1, last = haplotypePositions[from]; at <= to; at++) {
    const pos = haplotypePositions[at];
    edits += i32(!sameBase(load<u8>(HAPLOTYPE + at), referenceAt(pos)));
    if (pos == INSERTED) continue;
    edits += pos - last - 1;
    last = pos;
  }
  return edits;
}

/**
 * Spells gaps that cancel out as substitutions, unless that takes more edits. The mapper does so
 * too, and two samples must spell one sequence alike, or they would seem to differ.
 */
function removeCancellingGaps(): void {
  for (let from = coreFrom; from + 1 < coreTo; from++) {
    const pos = haplotypePositions[from];
    if (pos == INSERTED || haplotypePositions[from + 1] == pos + 1) continue;
    for (let to = from + 1, mismatches = 0; to < min(coreTo, from + MAX_CANCELLING); to++) {
      mismatches += i32(!sameBase(load<u8>(HAPLOTYPE + to), referenceAt(pos + to - from)));
      if (haplotypePositions[to] != pos + to - from) continue;
      if (mismatches <= editsBetween(from, to))
        for (let at = from + 1; at < to; at++) haplotypePositions[at] = pos + at - from;
      break;
    }
  }
}

function align(coreLength: i32, contig: i32, from: i32, to: i32): bool {
  const shift = endPos - firstPos - coreLength;
  const width = min(MAX_BAND, (abs(shift) + MAX_INDEL_LENGTH + 7) & ~7);
  if (abs(shift) >= width - 8) return false;
  const before = min(PADDING, firstPos - from);
  const after = min(PADDING, to - endPos);
  coreFrom = before;
  coreTo = before + coreLength;
  memory.copy(HAPLOTYPE, reference + firstPos - before, before);
  memory.copy(HAPLOTYPE + coreFrom, CORE, coreLength);
  memory.copy(HAPLOTYPE + coreTo, reference + endPos, after);
  const firstDiagonal = origin + firstPos - before + (shift - width) / 2;
  alignAffine(HAPLOTYPE, coreTo + after, contig, firstDiagonal, width, alignment);
  if (alignment.edits == 0 || !listPositions()) return false;
  removeCancellingGaps();
  return true;
}

/** Assembles from before `from` towards `to`. False unless it gets past `from` with a difference. */
export function assembleHaplotype(from: i32, to: i32, minMapq: i32): bool {
  const contig = contigAt(origin + from);
  const first = <i32>max<i64>(0, flankStart(contig) - origin);
  const end = <i32>min<i64>(positions, flankEnd(contig) - origin);
  const lookFrom = max(first, from - LOOK_BEFORE);
  for (let length = FIRST_K; length <= LAST_K; length += K_STEP) {
    countKmers(lookFrom, min(end, to + LOOK_AFTER), length, minMapq);
    firstPos = findAnchor(lookFrom, from);
    if (firstPos < 0) return false;
    const coreLength = walk(to);
    if (endPos >= from + OVERRUN) return align(coreLength, contig, first, end);
    if (!forked) break;
  }
  return false;
}
