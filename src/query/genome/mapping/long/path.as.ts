// Aligns a read along one chain: from pin to pin, and then outwards from the first and the last. A pin
// is the middle of a stretch, where the read is surely in step with the reference. The result is a
// path, which may cross sequence that does not belong together; pieces.ts cuts that out.
import { allocate } from '../../../../kernel/memory.as';
import { matchingLength, reverseComplement, sameBase } from '../../../../seq/bases.as';
import { DELETION, EQUAL, INSERTION, UNEQUAL } from '../../../../seq/cigar';
import {
  circumference,
  contigEnd,
  contigStart,
  shortestWay,
  unpack,
} from '../../../../seq/genome.as';
import {
  fillBand,
  lastScore,
  MAX_ROWS,
  MAX_WIDTH,
  traceBack,
  tracedColumns,
  tracedRows,
  tracedScore,
} from '../../../../seq/global-band.as';
import { LongCigar } from '../../../../seq/long-cigar.as';
import { anchorLength } from '../seeds.as';
import { MAX_DRIFT, stretchAt } from './anchors.as';
import { Chain } from './chains.as';

/** Pins are at least this far apart. A stretch in a repeat may be a unit out of step, so it must be further. */
const PIN_SPACING = 96;
const REPEAT_PIN_SPACING = 1000;
/** A pin that is so many diagonals aside is dropped, if the chain comes back within so many bases. */
const MIN_DETOUR_DRIFT = 8;
const MAX_DETOUR = 2000;
/** So few mismatches between two pins on one diagonal cost less than any two gaps. */
const FEW_MISMATCHES = 2;
/** An end is aligned in steps of so many bases, of which the last quarter is aligned again. */
const END_STEP = 128;
const END_RADIUS = 31;
/** And for at most so many bases. */
const MAX_END = 6000;

/** A place where the read, on the chain's strand, lies on the reference. */
@unmanaged
class Pin {
  diagonal: i64;
  offset: i32;
  /** The band that leads to it from the pin before, relative to that one's diagonal. */
  low: i32;
  high: i32;
  isUnique: i32;
}

const rough = new LongCigar();
const cigar = new LongCigar();
let isNoisy = false;
let maxDrop = 0;
let pins: usize = 0;

/** Set by `alignChain`: the path's first position, its first offset on the chain's strand, and its CIGAR. */
export let pathStart: f64 = 0;
export let pathOffset = 0;
export let pathOps: usize = 0;

/** Noisy reads stray further from their anchors' diagonals. */
export function useNoise(noisy: bool, drop: i32): void {
  isNoisy = noisy;
  maxDrop = drop;
}

function pinAt(index: i32): Pin {
  return changetype<Pin>(pins + offsetof<Pin>() * index);
}

/** Gives each stretch a pin, in the reference's order. On a circle, they go on past its end. */
function listPins(chain: Chain, length: i32): void {
  const count = chain.stretches;
  pins = allocate(offsetof<Pin>() * count);
  let diagonal = <i64>stretchAt(chain.last).diagonal;
  for (let i = 0, address = chain.last; i < count; i++, address = stretchAt(address).previous) {
    const stretch = stretchAt(address);
    const middle = (stretch.first + stretch.last + anchorLength) >> 1;
    const pin = pinAt(chain.strand ? i : count - 1 - i);
    diagonal += shortestWay(chain.contig, <i64>stretch.diagonal - diagonal);
    pin.diagonal = diagonal;
    pin.offset = chain.strand ? length - middle : middle;
    pin.isUnique = stretch.isUnique;
  }
}

/**
 * Whether a later pin is back on the diagonal of the last one kept. In a tandem repeat, those between
 * may be a unit out of step, and would force an insertion and a deletion that cancel.
 */
function comesBack(before: Pin, from: i32, count: i32): bool {
  for (let i = from; i < count && pinAt(i).offset - before.offset <= MAX_DETOUR; i++)
    if (pinAt(i).diagonal == before.diagonal) return true;
  return false;
}

/** Moves the pins that are worth keeping to the front, and returns their number. */
function thinPins(count: i32): i32 {
  let kept = 1;
  // The last pin that was passed over, and that must do if the next is out of the band's reach.
  let spare = 0;
  for (let i = 1, low = 0, high = 0; i < count; i++) {
    const pin = pinAt(i);
    const before = pinAt(kept - 1);
    const bases = pin.offset - before.offset;
    const drift = <i32>(pin.diagonal - before.diagonal);
    const slack = isNoisy ? 12 + bases / 16 : 6 + bases / 32;
    low = min(low, drift);
    high = max(high, drift);
    if (bases > MAX_ROWS || high - low + 2 * slack + 32 > MAX_WIDTH) {
      if (spare == 0) break;
      i = spare;
    } else {
      if (bases <= 0 || bases + drift <= 0) continue;
      spare = i;
      pin.low = low - slack;
      pin.high = high + slack;
      const isDue = bases >= (pin.isUnique ? PIN_SPACING : REPEAT_PIN_SPACING);
      const isAside = abs(drift) >= MIN_DETOUR_DRIFT && high - low <= MAX_DRIFT;
      if (isAside && comesBack(before, i + 1, count)) continue;
      if (!isDue && i < count - 1 && high - low <= MAX_DRIFT) continue;
    }
    memory.copy(changetype<usize>(pinAt(kept++)), changetype<usize>(pinAt(i)), offsetof<Pin>());
    low = high = spare = 0;
  }
  return kept;
}

/** Aligns without gaps, if there are few mismatches. */
function alignPlainly(read: usize, reference: usize, length: i32): bool {
  for (let at = -1, mismatches = -1; at < length;) {
    if (++mismatches > FEW_MISMATCHES) return false;
    at++;
    at += matchingLength(read + at, reference + at, length - at);
  }
  for (let at = 0; at < length; at++) {
    const matches = matchingLength(read + at, reference + at, length - at);
    rough.push(EQUAL, matches);
    at += matches;
    if (at < length) rough.push(UNEQUAL, 1);
  }
  return true;
}

/** Set by `alignEnd`: the bases of the reference that it took. */
let endColumns = 0;

/** Aligns onwards until the read ends or the score has dropped, and returns the read's bases taken. */
function alignEnd(read: usize, length: i32, reference: usize): i32 {
  let done = 0;
  endColumns = 0;
  for (let score = 0, best = 0; done < length && score > best - maxDrop; best = max(best, score)) {
    const rows = min(END_STEP, length - done);
    fillBand(read + done, rows, reference + endColumns, -END_RADIUS, END_RADIUS);
    let diagonal = 0;
    for (let other = -END_RADIUS; other <= END_RADIUS; other++)
      if (lastScore(other) > lastScore(diagonal)) diagonal = other;
    traceBack(diagonal, done + rows == length ? rows : rows - END_STEP / 4, rough);
    done += tracedRows;
    endColumns += tracedColumns;
    score += tracedScore;
  }
  return done;
}

/** The most bases of the reference that `alignEnd` may look at. */
function roomForEnd(length: i32): i32 {
  return length + (length >> 1) + 2 * END_STEP;
}

function reversed(bases: usize, length: i32): usize {
  const out = allocate(length);
  reverseComplement(bases, length, out);
  return out;
}

/** Positions [from, to) as base bytes. Past the ends of a linear contig they are unknown. */
function loadReference(contig: i32, from: i64, to: i64): usize {
  const reference = allocate(<usize>(to - from));
  const isLinear = circumference(contig) == 0;
  const first = isLinear ? max(from, contigStart(contig)) : from;
  const end = isLinear ? min(to, contigEnd(contig)) : to;
  if (first < end) unpack(contig, first, end, reference + <usize>(first - from));
  memory.fill(reference, 0, <usize>(min(first, to) - from));
  memory.fill(reference + <usize>(max(end, from) - from), 0, <usize>(to - max(end, from)));
  return reference;
}

/** Copies `rough` to `cigar`, with each gap as far left as it can go. */
function shiftGapsLeft(read: usize, reference: usize): void {
  cigar.start(rough.count + 16);
  for (let i = 0; i < rough.count; i++) {
    const kind = rough.op(i) & 15;
    const length = rough.op(i) >> 4;
    const before = cigar.count > 0 ? cigar.op(cigar.count - 1) : 0;
    let shift = 0;
    if ((kind == INSERTION || kind == DELETION) && (before & 15) == EQUAL) {
      const last = (kind == INSERTION ? read : reference) - 1;
      while (
        shift < before >> 4 &&
        sameBase(load<u8>(last - shift), load<u8>(last + length - shift))
      )
        shift++;
      cigar.count--;
      cigar.push(EQUAL, (before >> 4) - shift);
    }
    cigar.push(kind, length);
    cigar.push(EQUAL, shift);
    if (kind != DELETION) read += length;
    if (kind != INSERTION) reference += length;
  }
}

/** Aligns a read, which is on the chain's strand, and returns the number of the path's operations. */
export function alignChain(chain: Chain, read: usize, length: i32): i32 {
  listPins(chain, length);
  const count = thinPins(chain.stretches);
  const first = pinAt(0);
  const last = pinAt(count - 1);
  const head = min(MAX_END, first.offset);
  const tail = min(MAX_END, length - last.offset);
  const room = roomForEnd(head);
  const origin = first.diagonal + first.offset - room;
  const end = last.diagonal + last.offset + roomForEnd(tail) + MAX_WIDTH;
  const reference = loadReference(chain.contig, origin, end);
  rough.start(64 + (last.offset - first.offset) / 8);

  const backwards = reversed(read + first.offset - head, head);
  pathOffset = first.offset - alignEnd(backwards, head, reversed(reference, room));
  const skipped = room - endColumns;
  pathStart = <f64>(origin + skipped);
  rough.reverse();
  for (let i = 1; i < count; i++) {
    const from = pinAt(i - 1);
    const to = pinAt(i);
    const bases = to.offset - from.offset;
    const drift = <i32>(to.diagonal - from.diagonal);
    const under = reference + <usize>(from.diagonal + from.offset - origin);
    if (drift == 0 && alignPlainly(read + from.offset, under, bases)) continue;
    fillBand(read + from.offset, bases, under, to.low, to.high);
    traceBack(drift, bases, rough);
  }
  alignEnd(read + last.offset, tail, reference + <usize>(last.diagonal + last.offset - origin));

  shiftGapsLeft(read + pathOffset, reference + skipped);
  pathOps = cigar.address;
  return cigar.count;
}
