import { readId, type ReadNames } from './read-batch.js';

/** The last characters of two mates' names, where they differ; 10x Genomics calls the mate 3. */
const MATE_SUFFIXES = ['12', '21', '13', 'fr', 'FR'];
const READS_TO_CHECK = 64;
const MIN_PAIRED_SHARE = 0.8;

function isDigit(byte: number): boolean {
  return byte >= 48 && byte <= 57;
}

/** Compares the ids of reads in two batches, which may be the same batch. */
export class MateNames {
  private readonly firstView: DataView;
  private readonly secondView: DataView;

  constructor(
    private readonly first: ReadNames,
    private readonly second: ReadNames,
  ) {
    this.firstView = new DataView(first.text.buffer, first.text.byteOffset, first.text.length);
    this.secondView = new DataView(second.text.buffer, second.text.byteOffset, second.text.length);
  }

  /** True if the ids are equal, or equal but for a mate suffix such as /1 and /2. */
  agree(firstRead: number, secondRead: number): boolean {
    const { first, second, firstView, secondView } = this;
    const last = first.idLengths[firstRead] - 1;
    if (last !== second.idLengths[secondRead] - 1) return false;
    if (last < 0) return true;
    const a = first.offsets[firstRead];
    const b = second.offsets[secondRead];
    let at = 0;
    for (; at + 4 <= last; at += 4)
      if (firstView.getInt32(a + at, true) !== secondView.getInt32(b + at, true)) return false;
    for (; at < last; at++) if (first.text[a + at] !== second.text[b + at]) return false;
    const firstSuffix = first.text[a + last];
    const secondSuffix = second.text[b + last];
    if (firstSuffix === secondSuffix) return true;
    if (last === 0 || isDigit(first.text[a + last - 1])) return false;
    return (
      (firstSuffix === 49 && secondSuffix === 50) ||
      MATE_SUFFIXES.includes(String.fromCharCode(firstSuffix, secondSuffix))
    );
  }
}

/**
 * True if a file's first reads come as pairs of mates, one after the other. A few unpaired reads
 * are tolerated, so that an interleaved file that has lost a mate is reported, and not mapped as
 * single reads.
 */
export function looksInterleaved(names: ReadNames, count: number): boolean {
  const mates = new MateNames(names, names);
  const checked = Math.min(count, READS_TO_CHECK);
  let pairs = 0;
  for (let read = 0; read + 1 < checked; read++) {
    if (!mates.agree(read, read + 1)) continue;
    if (read + 2 < count && readId(names, read) === readId(names, read + 2)) return false;
    pairs++;
    read++;
  }
  if (pairs !== 1) return 2 * pairs >= MIN_PAIRED_SHARE * checked;
  // "read1" and "read2" alone are as likely to be numbered reads as mates.
  const end = names.offsets[1] + names.idLengths[1];
  return (
    count === 2 &&
    (names.text[end - 2] === 47 || names.text[end - 1] === names.text[names.idLengths[0] - 1])
  );
}
