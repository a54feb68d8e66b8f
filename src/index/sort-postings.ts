// Sorts a slice's plain postings by radix. The stored key's top byte comes first, which leaves groups
// small enough for the cache; each group is then sorted by its low byte and its middle one.

const DIGITS = 256;
// Where the stored key's bytes lie in a posting's second word.
const [LOW, MIDDLE, TOP] = [8, 16, 24];
/** Fewer words than this are not worth a table of digits. */
const FEW_WORDS = 48;

function countDigits(words: Uint32Array, shift: number, counts: Uint32Array): void {
  for (let at = 1; at < words.length; at += 2) counts[(words[at] >>> shift) & 255] += 2;
}

function countsToStarts(counts: Uint32Array): void {
  for (let digit = 0, start = 0; digit < DIGITS; digit++) {
    const count = counts[digit];
    counts[digit] = start;
    start += count;
  }
}

/** Moves each posting to its digit's cursor, keeping their order. */
function scatter(words: Uint32Array, shift: number, cursors: Uint32Array, out: Uint32Array): void {
  for (let at = 0; at < words.length; at += 2) {
    const high = words[at + 1];
    const digit = (high >>> shift) & 255;
    const to = cursors[digit];
    cursors[digit] = to + 2;
    out[to] = words[at];
    out[to + 1] = high;
  }
}

function sortByDigit(
  parts: Uint32Array[],
  shift: number,
  ends: Uint32Array,
  out: Uint32Array,
): void {
  ends.fill(0);
  for (const part of parts) countDigits(part, shift, ends);
  countsToStarts(ends);
  for (const part of parts) scatter(part, shift, ends, out);
}

function insertionSort(words: Uint32Array, from: number, to: number): void {
  for (let next = from + 2; next < to; next += 2) {
    const low = words[next];
    const high = words[next + 1];
    let at = next;
    for (; at > from; at -= 2) {
      if (words[at - 1] < high || (words[at - 1] === high && words[at - 2] <= low)) break;
      words[at] = words[at - 2];
      words[at + 1] = words[at - 1];
    }
    words[at] = low;
    words[at + 1] = high;
  }
}

/** Sorts the postings of one key and drops repeats. Returns where they then end. */
function orderValues(words: Uint32Array, from: number, to: number): number {
  if (to - from < FEW_WORDS) insertionSort(words, from, to);
  else new BigUint64Array(words.buffer, words.byteOffset + 4 * from, (to - from) / 2).sort();
  let end = from + 2;
  for (let at = end; at < to; at += 2) {
    if (words[at] === words[end - 2] && words[at + 1] === words[end - 1]) continue;
    words[end++] = words[at];
    words[end++] = words[at + 1];
  }
  return end;
}

/**
 * Given postings in order of key, orders each key's values, drops repeats, and keeps an even sample
 * of at most `maxPerKey`. Returns the words that are left. Values nearly always come in order.
 */
function settleKeys(words: Uint32Array, maxPerKey: number): number {
  let kept = 0;
  for (let from = 0, to: number; from < words.length; from = to) {
    const key = words[from + 1] >>> 8;
    let rising = true;
    for (to = from + 2; to < words.length && words[to + 1] >>> 8 === key; to += 2) {
      const step = words[to + 1] - words[to - 1];
      if (step < 0 || (step === 0 && words[to] <= words[to - 2])) rising = false;
    }
    const end = rising ? to : orderValues(words, from, to);
    const count = (end - from) >> 1;
    for (let i = 0, taken = Math.min(count, maxPerKey); i < taken; i++) {
      const at = from + 2 * (count <= maxPerKey ? i : Math.floor((i * count) / maxPerKey));
      words[kept++] = words[at];
      words[kept++] = words[at + 1];
    }
  }
  return kept;
}

export class PostingSorter {
  private sorted = new Uint32Array(0);
  private group = new Uint32Array(0);
  private readonly groupEnds = new Uint32Array(DIGITS);
  private readonly cursors = new Uint32Array(DIGITS);

  constructor(private readonly maxPerKey = 2 ** 30) {}

  /** The parts of one slice as one, sorted and without repeats. It holds until the next call. */
  sort(parts: Uint32Array[]): Uint32Array {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    // Slices are nearly of one size, so a little room to spare serves them all.
    if (length > this.sorted.length) this.sorted = new Uint32Array(length + (length >>> 3));
    const words = this.sorted.subarray(0, length);
    sortByDigit(parts, TOP, this.groupEnds, words);
    for (let digit = 0, from = 0; digit < DIGITS; from = this.groupEnds[digit++])
      this.sortGroup(words, from, this.groupEnds[digit]);
    return words.subarray(0, settleKeys(words, this.maxPerKey));
  }

  private sortGroup(words: Uint32Array, from: number, to: number): void {
    if (to - from < FEW_WORDS) return insertionSort(words, from, to);
    if (to - from > this.group.length) this.group = new Uint32Array(2 * (to - from));
    const [own, other] = [words.subarray(from, to), this.group.subarray(0, to - from)];
    sortByDigit([own], LOW, this.cursors, other);
    sortByDigit([other], MIDDLE, this.cursors, own);
  }
}
