import { DELETION, MATCH } from '../../seq/cigar.js';
import type { Region } from './region.js';

/** Bases of lower quality than this do not vote. */
export const LEAST_BASE_QUALITY = 6;

// A place's counts are STRIDE integers: A, C, G, T, deletions, and a working field.
export const DELETIONS = 4;
/** The change, at this place, in the number of reads that are aligned and may vote. */
const COVER_STEP = 5;
/** What that field holds once all reads are counted. */
const DEPTH = COVER_STEP;
export const STRIDE = 6;

const LEAST_BYTE = LEAST_BASE_QUALITY << 2;
const LEAST_BYTES = LEAST_BYTE * 0x01010101;

/**
 * Counts the votes at each place of a region. Nearly every base agrees with the reference, so each
 * read is first counted as agreeing throughout, and then corrected where it does not.
 */
export class Pileup {
  counts = new Int32Array(0);
  private reference: DataView = new DataView(new ArrayBuffer(0));

  count(region: Region): void {
    const { reference } = region;
    if (this.counts.length < STRIDE * reference.length)
      this.counts = new Int32Array(STRIDE * reference.length);
    else this.counts.fill(0, 0, STRIDE * reference.length);
    this.reference = new DataView(reference.buffer);
    for (let read = 0; read < region.reads.length; read++) this.addRead(region, read);
    sumCover(this.counts, reference);
  }

  depth(place: number): number {
    return this.counts[STRIDE * place + DEPTH];
  }

  private addRead(region: Region, read: number): void {
    const { records } = region;
    const record = region.reads[read];
    const bases = records.basesAt(record);
    let place = region.starts[read] | 0;
    for (let i = 0, offset = 0; i < records.opCount(record); i++) {
      const kind = records.op(record, i) & 15;
      const length = records.op(record, i) >> 4;
      if (kind === MATCH) {
        const from = Math.max(offset, records.voteFrom(record));
        const to = Math.min(offset + length, records.voteTo(record));
        if (from < to) this.addBases(records.view, bases + from, place + from - offset, to - from);
      } else if (kind === DELETION && region.votes(record, offset - 1)) {
        for (let gone = place; gone < place + length; gone++)
          this.counts[STRIDE * gone + DELETIONS]++;
      }
      if (kind === MATCH || kind === DELETION) place += length;
      if (kind !== DELETION) offset += length;
    }
  }

  private addBases(bases: DataView, from: number, place: number, length: number): void {
    const { counts, reference } = this;
    counts[STRIDE * place + COVER_STEP]++;
    counts[STRIDE * (place + length) + COVER_STEP]--;
    let i = 0;
    for (; i + 4 <= length; i += 4) {
      const four = bases.getInt32(from + i, true);
      const differing = (four ^ reference.getInt32(place + i, true)) & 0x03030303;
      const poor = (four - LEAST_BYTES) & ~four & 0x80808080;
      for (let bits = differing | poor; bits !== 0;) {
        const byte = (31 - Math.clz32(bits)) >> 3;
        this.correct(place + i + byte, bases.getUint8(from + i + byte));
        bits &= ~(255 << (8 * byte));
      }
    }
    for (; i < length; i++) this.correct(place + i, bases.getUint8(from + i));
  }

  private correct(place: number, base: number): void {
    this.counts[STRIDE * place + (this.reference.getUint8(place) & 3)]--;
    if (base >= LEAST_BYTE) this.counts[STRIDE * place + (base & 3)]++;
  }
}

/** Credits the reference's base with the reads that cover each place. */
function sumCover(counts: Int32Array, reference: Uint8Array): void {
  for (let place = 0, at = 0, cover = 0; place < reference.length; place++, at += STRIDE) {
    cover += counts[at + COVER_STEP];
    counts[at + DEPTH] =
      cover +
      counts[at] +
      counts[at + 1] +
      counts[at + 2] +
      counts[at + 3] +
      counts[at + DELETIONS];
    counts[at + (reference[place] & 3)] += cover;
  }
}
