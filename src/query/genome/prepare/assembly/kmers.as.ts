// The k-mers of one window: a de Bruijn graph, whose nodes are numbered as they are first seen.
// Most reads go from each node to the next in number, so a read is looked up by its rolling hash
// only where it leaves that order, and is counted a run of nodes at a time.
import { matchingLength } from '../../../../seq/bases.as';
import { addExtent, sumSteps } from '../../../../seq/steps.as';

const SLOT_BITS = 15;
const MAX_NODES = 3 << (SLOT_BITS - 2);
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** The node of every k-mer that was not seen. It has no reads. */
const UNSEEN = 0;
/** In `referenceEnds`: the window's reference lacks the k-mer, or has it twice. */
const NOVEL = -1;
const REPEATED = -2;

/** An open-addressed table of 16-bit nodes. */
const SLOTS = memory.data(2 << SLOT_BITS, 16);
const ROOM = MAX_NODES + 32;
const hashes = new StaticArray<u64>(ROOM);
/** By node: the reads that have it, as steps.as.ts holds them. */
const READS = memory.data(4 * ROOM, 16);
/** By node: its last base if it follows the node before it in some sequence, or else an unknown base. */
const LINKS = memory.data(ROOM, 16);
/** By node: the position just past its k-mer in the reference. */
export const referenceEnds = new StaticArray<i32>(ROOM);
/** By node: for a walk to mark. */
export const visited = new StaticArray<bool>(ROOM);
/** For each base code, what a k-mer's first base adds to the hash of the k + 1 bases from it on. */
const OUTGOING = memory.data(8 * 4, 16);
let lastNode = UNSEEN;
export let k = 0;

export function clearKmers(length: i32): void {
  memory.fill(SLOTS, 0, 2 << SLOT_BITS);
  memory.fill(READS, 0, 4 * (lastNode + 8));
  memory.fill(LINKS, 0, lastNode + 1);
  memory.fill(changetype<usize>(visited), 0, lastNode + 1);
  lastNode = UNSEEN;
  referenceEnds[UNSEEN] = NOVEL;
  k = length;
  let power = MULTIPLIER;
  for (let i = 0; i < k; i++) power *= MULTIPLIER;
  for (let code = 0; code < 4; code++) store<u64>(OUTGOING + 8 * code, <u64>(code + 1) * power);
}

/** The hash of the k-mer that drops the base `first` and ends with the base `next`. */
export function roll(hash: u64, first: i32, next: i32): u64 {
  return (hash + <u64>((next & 3) + 1)) * MULTIPLIER - load<u64>(OUTGOING + 8 * (first & 3));
}

export function hashOf(bases: usize): u64 {
  let hash: u64 = 0;
  for (let i = 0; i < k; i++) hash = (hash + <u64>((load<u8>(bases + i) & 3) + 1)) * MULTIPLIER;
  return hash;
}

/** The address of the slot that has the k-mer's node, or would have it. */
function slotOf(hash: u64): usize {
  let index = <i32>(hash >> (64 - SLOT_BITS));
  for (; ; index = (index + 1) & ((1 << SLOT_BITS) - 1)) {
    const node = <i32>load<u16>(SLOTS + 2 * index);
    if (node == UNSEEN || hashes[node] == hash) break;
  }
  return SLOTS + 2 * index;
}

export function nodeOf(hash: u64): i32 {
  return load<u16>(slotOf(hash));
}

/** Only after `finishKmers`. */
export function readsOf(node: i32): i32 {
  return load<i32>(READS + 4 * node);
}

/** Adds the k-mers of bases that are all known. */
function addKnown(bases: usize, length: i32, firstPos: i32): void {
  let hash = hashOf(bases);
  for (let end = k, previous = -1; end <= length; end++) {
    const slot = inline.always(slotOf(hash));
    let node = <i32>load<u16>(slot);
    if (node == UNSEEN) {
      store<u16>(slot, (node = ++lastNode));
      hashes[node] = hash;
      referenceEnds[node] = NOVEL;
      if (node == previous + 1) store<u8>(LINKS + node, load<u8>(bases + end - 1));
    }
    if (firstPos >= 0)
      referenceEnds[node] = referenceEnds[node] == NOVEL ? firstPos + end : REPEATED;
    else {
      const run =
        node == lastNode ? 0 : matchingLength(bases + end, LINKS + node + 1, length - end);
      addExtent(READS, node, node + run + 1, 1);
      node += run;
      end += run;
    }
    previous = node;
    hash = inline.always(roll(hashes[node], load<u8>(bases + end - k), load<u8>(bases + end)));
  }
}

/**
 * Adds the k-mers of some bases: those of a read, or with `firstPos` of 0 or more, the reference's.
 * They are left out if there may be no room.
 */
export function addKmers(bases: usize, length: i32, firstPos: i32): void {
  if (lastNode + length > MAX_NODES) return;
  for (let from = 0; from + k <= length;) {
    // A base matches itself if it is known.
    const known = matchingLength(bases + from, bases + from, length - from);
    if (known >= k) addKnown(bases + from, known, firstPos < 0 ? firstPos : firstPos + from);
    from += known + 1;
  }
}

export function finishKmers(): void {
  sumSteps(READS, lastNode + 1);
}
