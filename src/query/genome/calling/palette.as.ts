// Numbers a region's distinct tallies, and writes them as storage/genome/palette.ts lays them out.
import { sortByKey } from '../../../seq/sorted.as';
import {
  BLOCK_BASES,
  FIRST_SURROGATE,
  MAX_PALETTE_BASES,
  SKIPPED_CODES,
  TALLY_FIELDS,
} from '../../../storage/sqlite/genome/palette';
import { allocate } from '../../../kernel/memory.as';

export const TALLY_BYTES = 4 * TALLY_FIELDS;
const FIRST_SLOT_BITS = 12;

let tallies: usize = 0;
export let tallyCount = 0;
/** An open-addressed table of tally number + 1, at most a quarter full. */
let slots: usize = 0;
let slotBits = 0;

/** Set by `encodePalette`: the tallies, commonest first, and the blocks. */
export let rankedTallies: usize = 0;
export let blockText: usize = 0;
export let blockOffsets: usize = 0;

function slotOf(tally: usize): usize {
  let hash: u32 = 0;
  for (let at = 0; at < TALLY_BYTES; at += 4) hash = (hash + load<u32>(tally + at)) * 0x9e3779b1;
  let slot = hash >> (32 - slotBits);
  for (; load<i32>(slots + 4 * slot) > 0; slot = (slot + 1) & ((1 << slotBits) - 1)) {
    const held = tallies + (load<i32>(slots + 4 * slot) - 1) * TALLY_BYTES;
    if (memory.compare(held, tally, TALLY_BYTES) == 0) break;
  }
  return slots + 4 * slot;
}

function useSlots(bits: i32): void {
  slotBits = bits;
  slots = allocate(4 << bits);
  memory.fill(slots, 0, 4 << bits);
  for (let number = 0; number < tallyCount; number++)
    store<i32>(slotOf(tallies + number * TALLY_BYTES), number + 1);
}

export function startPalette(positions: i32): void {
  tallies = allocate((positions + 1) * TALLY_BYTES);
  tallyCount = 0;
  useSlots(FIRST_SLOT_BITS);
}

/** The number of a tally, which is added if new. */
export function numberOf(tally: usize): i32 {
  const slot = slotOf(tally);
  if (load<i32>(slot) > 0) return load<i32>(slot) - 1;
  memory.copy(tallies + tallyCount * TALLY_BYTES, tally, TALLY_BYTES);
  store<i32>(slot, ++tallyCount);
  if (4 * tallyCount > 1 << slotBits) useSlots(slotBits + 1);
  return tallyCount - 1;
}

/** The UTF-8 of a rank's character in the low 32 bits, and its length in the high. */
function characterOf(rank: i32): u64 {
  const code = rank + 1 < FIRST_SURROGATE ? rank + 1 : rank + 1 + SKIPPED_CODES;
  const more = i32(code >= 0x80) + i32(code >= 0x800) + i32(code >= 0x10000);
  let bytes = more == 0 ? code : ((0xff80 >> more) | (code >> (6 * more))) & 255;
  for (let i = 1; i <= more; i++) bytes |= (0x80 | ((code >> (6 * (more - i))) & 0x3f)) << (8 * i);
  return ((<u64>(more + 1)) << 32) | (<u32>bytes);
}

/** Ranks the tallies by use, and returns their characters by number. */
function rankTallies(numbers: usize, positions: i32): usize {
  // Each item is a tally's number, and how rare it is. The first stands for the number -1.
  const items = allocate(8 * tallyCount + 8) + 8;
  for (let number = 0; number < tallyCount; number++)
    store<u64>(items + 8 * number, ((<u64>MAX_PALETTE_BASES) << 32) | number);
  for (let block = numbers; block < numbers + 4 * positions; block += 4 * BLOCK_BASES) {
    if (load<i32>(block) < 0) continue;
    for (let at = block; at < block + 4 * BLOCK_BASES; at += 4) {
      const rarity = items + 8 * load<i32>(at) + 4;
      store<i32>(rarity, load<i32>(rarity) - 1);
    }
  }
  const sorted = sortByKey(items, tallyCount);
  const characters = allocate(8 * tallyCount);
  rankedTallies = allocate(tallyCount * TALLY_BYTES);
  for (let rank = 0; rank < tallyCount; rank++) {
    const number = load<i32>(sorted + 8 * rank);
    store<u64>(characters + 8 * number, characterOf(rank));
    memory.copy(rankedTallies + rank * TALLY_BYTES, tallies + number * TALLY_BYTES, TALLY_BYTES);
  }
  return characters;
}

/** Encodes whole blocks of tally numbers. A block stops at a -1, which is past a contig's end. */
export function encodePalette(numbers: usize, positions: i32): void {
  const characters = rankTallies(numbers, positions);
  blockText = allocate(4 * positions);
  blockOffsets = allocate(4 * (positions / BLOCK_BASES + 1));
  store<i32>(blockOffsets, 0);
  for (let block = 0, out = blockText; block < positions / BLOCK_BASES; block++) {
    const first = numbers + 4 * BLOCK_BASES * block;
    for (let at = first; at < first + 4 * BLOCK_BASES && load<i32>(at) >= 0; at += 4) {
      const character = characters + 8 * load<i32>(at);
      store<u32>(out, load<u32>(character));
      out += load<u32>(character, 4);
    }
    store<usize>(blockOffsets + 4 * block, out - blockText, 4);
  }
}
