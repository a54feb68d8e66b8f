// Lays reads on an assembled haplotype, so that they all spell its differences in the same way.
import { countDiffering, sameBase } from '../../../../seq/bases.as';
import { DELETION, MATCH } from '../../../../seq/cigar';
import { CLIP, MISMATCH } from '../../../../seq/scores';
import { Record } from '../../records/records.as';
import { firstFrom, reach, recordOf, referenceAt, startPos } from '../../records/region.as';
import { basePositions, INSERTED, placeRun, rewriteRead } from '../rewrite.as';
import { assembleHaplotype, coreFrom, coreTo, HAPLOTYPE, haplotypePositions } from './haplotype.as';

/** A read may differ from the haplotype at one base, and at one more in every so many. */
const BASES_PER_ERROR = 25;
const NO_FIT = i32.MAX_VALUE;

/** Fills `basePositions` from the read's present alignment. A clipped base lies on no position. */
function listOwnPositions(record: Record): void {
  for (let i = 0, offset = 0, pos = startPos(record); i < <i32>record.opCount; i++) {
    const kind = record.op(i) & 15;
    const length = record.op(i) >> 4;
    if (kind == MATCH) placeRun(offset, pos, length);
    else if (kind != DELETION)
      for (let j = 0; j < length; j++) basePositions[offset + j] = INSERTED;
    if (kind == MATCH || kind == DELETION) pos += length;
    if (kind != DELETION) offset += length;
  }
}

/** The read's mismatches with the core, when its offset 0 lies on the haplotype's offset `shift`. */
function mismatchesWithCore(record: Record, shift: i32): i32 {
  const from = max(0, coreFrom - shift);
  const to = min<i32>(record.length, coreTo - shift);
  const count = countDiffering(record.bases + from, HAPLOTYPE + shift + from, to - from);
  return count <= 1 + (to - from) / BASES_PER_ERROR ? count : NO_FIT;
}

/** The bases at offsets [from, to) that the present alignment fails to match, and its deletions there. */
function ownDifferences(record: Record, from: i32, to: i32): i32 {
  let count = 0;
  for (let offset = from; offset < to; offset++) {
    const pos = basePositions[offset];
    const before = offset > from ? basePositions[offset - 1] : INSERTED;
    count += i32(!sameBase(load<u8>(record.bases + offset), referenceAt(pos)));
    count += i32(pos != INSERTED && before != INSERTED && pos != before + 1);
  }
  return count;
}

/** For how many bases, up to `most`, the read from `offset` on lies as the haplotype from `at` on does. */
function inStepFor(offset: i32, at: i32, most: i32): i32 {
  const own = changetype<usize>(basePositions) + 4 * offset;
  const other = changetype<usize>(haplotypePositions) + 4 * at;
  for (let i = 0; i < most; i += 4) {
    const apart = i32x4.bitmask(i32x4.ne(v128.load(own + 4 * i), v128.load(other + 4 * i)));
    if (apart != 0) return min(most, i + ctz(apart));
  }
  return most;
}

/** Each base that is aligned within the core suggests a shift. Returns the one that fits best. */
function bestShift(record: Record): i32 {
  let best = NO_FIT;
  let fewest = NO_FIT;
  for (let offset = 0, at = coreFrom, tried = NO_FIT; offset < <i32>record.length; offset++) {
    const pos = basePositions[offset];
    if (pos == INSERTED) continue;
    while (at < coreTo && haplotypePositions[at] < pos) at++;
    if (at == coreTo) break;
    if (haplotypePositions[at] != pos) continue;
    // The bases that follow in step suggest the same shift.
    const alike = inStepFor(offset, at, min(<i32>record.length - offset, coreTo - at)) - 1;
    offset += alike;
    at += alike;
    if (at - offset == tried) continue;
    tried = at - offset;
    const mismatches = mismatchesWithCore(record, tried);
    if (mismatches >= fewest) continue;
    best = tried;
    fewest = mismatches;
  }
  return best;
}

/**
 * Aligns the read onwards from `edge`, its outermost base in the core, in the direction `step`. It
 * keeps its own alignment if that joins on. Returns the last offset that is not clipped.
 */
function extend(record: Record, edge: i32, step: i32): i32 {
  const last = step > 0 ? <i32>record.length - 1 : 0;
  const pos = basePositions[edge];
  if (edge == last || pos == INSERTED) return edge;
  if (basePositions[edge + step] == pos + step) return last;
  let best = edge;
  for (let offset = edge, score = 0, bestScore = 0; offset != last;) {
    offset += step;
    basePositions[offset] = pos + offset - edge;
    const same = sameBase(load<u8>(record.bases + offset), referenceAt(basePositions[offset]));
    score += (same ? 1 : -MISMATCH) + (offset == last ? CLIP : 0);
    if (score <= bestScore) continue;
    best = offset;
    bestScore = score;
  }
  return best;
}

function layOnHaplotype(read: i32): void {
  const record = recordOf(read);
  listOwnPositions(record);
  const shift = bestShift(record);
  if (shift == NO_FIT) return;
  const from = max(0, coreFrom - shift);
  const to = min<i32>(record.length, coreTo - shift);
  if (inStepFor(from, shift + from, to - from) == to - from) return;
  if (mismatchesWithCore(record, shift) >= ownDifferences(record, from, to)) return;
  for (let offset = from; offset < to; offset++)
    basePositions[offset] = haplotypePositions[shift + offset];
  rewriteRead(read, extend(record, from, -1), extend(record, to - 1, 1) + 1);
}

/**
 * Assembles a window, and realigns the reads that fit its haplotype better than the reference.
 * Returns the position that the assembly reached, or -1 if there is no haplotype.
 */
export function assembleWindow(from: i32, to: i32, minMapq: i32): i32 {
  if (!assembleHaplotype(from, to, minMapq)) return -1;
  const first = haplotypePositions[coreFrom];
  const last = haplotypePositions[coreTo - 1];
  if (first == INSERTED || last == INSERTED) return -1;
  for (let read = firstFrom(first - reach), end = firstFrom(last + 1); read < end; read++) {
    const record = recordOf(read);
    const isExact = record.edits == 0 && record.opCount == 1;
    if (!isExact && record.voteTo > 0 && startPos(record) + record.span > first)
      layOnHaplotype(read);
  }
  return last;
}
