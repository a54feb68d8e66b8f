// The kernel behind letters.ts: reads a reference's letters 16 at a time.

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const LOWER_CASE: i8 = 32;

/** What `joinLines` found: the letters that it wrote, its line feeds, and the letters after the last. */
export let kept: usize = 0;
export let lines = 0;
export let lastLine: usize = 0;

/** A, C, G, T and N differ in their low four bits, which index the tables here. */
function lookUp(table: v128, letters: v128): v128 {
  return i8x16.swizzle(table, v128.and(letters, i8x16.splat(15)));
}

/** A bit for each letter that is not in a table of lower-case ones, in either case. */
function notIn(table: v128, letters: v128): i32 {
  return i8x16.bitmask(i8x16.ne(lookUp(table, letters), v128.or(letters, i8x16.splat(LOWER_CASE))));
}

/** Copies lines of A, C, G, T and N to `out` without their ends. Returns where another byte is. */
export function joinLines(text: usize, length: usize, out: usize): usize {
  const acgtn = i8x16(0, 97, 0, 99, 116, 0, 0, 103, 0, 0, 0, 0, 0, 0, 110, 0);
  store<u8>(text + length, 0);
  let at = text;
  let to = out;
  let lineStart = out;
  lines = 0;
  while (true) {
    const letters = v128.load(at);
    const others = notIn(acgtn, letters);
    v128.store(to, letters);
    if (others == 0) {
      at += 16;
      to += 16;
      continue;
    }
    at += ctz(others);
    to += ctz(others);
    if (<i32>load<u8>(at) == LINE_FEED) {
      lines++;
      lineStart = to;
    } else if (<i32>load<u8>(at) != CARRIAGE_RETURN) {
      break;
    }
    at++;
  }
  kept = to - out;
  lastLine = to - lineStart;
  return at - text;
}

/**
 * Packs each 16 letters into a word, as genome.ts says. Lists in `unsure` the numbers of the words
 * that have another letter than A, C, G or T, and returns how many they are.
 */
export function packLetters(text: usize, words: i32, out: usize, unsure: usize): i32 {
  const acgt = i8x16(0, 97, 0, 99, 116, 0, 0, 103, 0, 0, 0, 0, 0, 0, 0, 0);
  const codes = i8x16(0, 0, 0, 1, 3, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0);
  const lowBytes = i8x16(0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  let count = 0;
  for (let word = 0; word < words; word++) {
    const letters = v128.load(text + 16 * word);
    const ones = lookUp(codes, letters);
    const twos = v128.or(ones, i32x4.shr_u(ones, 6));
    const fours = v128.or(twos, i32x4.shr_u(twos, 12));
    store<i32>(out + 4 * word, i32x4.extract_lane(i8x16.swizzle(fours, lowBytes), 0));
    store<i32>(unsure + 4 * count, word);
    count += i32(notIn(acgt, letters) != 0);
  }
  return count;
}
