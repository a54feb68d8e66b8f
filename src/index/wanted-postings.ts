// Picks out of a stored index the postings that some reads could look up.
import type { Fragments } from '../formats/reads/fragments.js';
import { MAX_READ_LENGTH } from '../seq/bases.js';
import type { IndexReader } from '../storage/level/index-reader.js';
import { type BandParameters, Seeds } from './bands.js';
import { createSketcher } from './genome-index.js';
import { firstPosting, remainderBits, type Slice, unpackPostings } from './packed-slice.js';
import { SLICES, STORED_KEY_BITS } from './postings.js';
import { hasPlainPostings, sectionOf } from './stored-postings.js';

/**
 * A bit set of keys that gives false positives but no false negatives. It is indexed by a key's top
 * bits, so a scan of sorted keys reads it in order.
 */
export class KeyFilter {
  private readonly shift: number;

  /** `bits` are those of another filter, perhaps on another thread. */
  constructor(readonly bits: Int32Array) {
    this.shift = Math.clz32(bits.length) - 4;
  }

  /** An empty filter of at most `bytes`, within limits of 8 KiB and 128 MiB. */
  static within(bytes: number): KeyFilter {
    const shift = Math.clz32(Math.min(2 ** 27, Math.max(2 ** 13, bytes))) - 2;
    return new KeyFilter(new Int32Array(new SharedArrayBuffer(2 ** (29 - shift))));
  }

  clear(): void {
    this.bits.fill(0);
  }

  add(key: number): void {
    this.bits[(key >>> this.shift) >>> 5] |= 1 << (key >>> this.shift);
  }

  mayHave(key: number): boolean {
    return ((this.bits[(key >>> this.shift) >>> 5] >>> (key >>> this.shift)) & 1) !== 0;
  }

  /** Calls `use` on each run [from, to) of a slice's stored keys that the filter may have, in order. */
  forEachRun(slice: number, use: (from: number, to: number) => void): void {
    const { bits, shift } = this;
    const words = bits.length / SLICES;
    for (let word = 0; word < words; word++) {
      for (let left = bits[slice * words + word]; left !== 0;) {
        const lowest = left & -left;
        // Adding the lowest bit clears its run, and sets the bit after that.
        const carried = (left + lowest) | 0;
        const from = 31 - Math.clz32(lowest);
        const to = carried === 0 ? 32 : 31 - Math.clz32(carried & -carried);
        use((32 * word + from) << shift, (32 * word + to) << shift);
        left &= carried;
      }
    }
  }
}

/** Returns a function that adds the keys of every window and band of some reads to `wanted`. */
export function keyAdder(
  parameters: BandParameters,
  wanted: KeyFilter,
): (fragments: Fragments) => void {
  const sketcher = createSketcher(parameters);
  const seeds = new Seeds();
  const { bands, window } = parameters;
  const add = (bases: Uint8Array): void => {
    seeds.count = 0;
    for (let band = 0; band < bands; band++) sketcher.sketchRead(bases, bases.length, band, seeds);
    for (let seed = 0; seed < seeds.count; seed++) wanted.add(seeds.keys[seed]);
  };
  return ({ files }) => {
    for (const { bases, offsets, count } of files) {
      for (let read = 0; read < count; read++) {
        // A long read is sketched in stretches that overlap by all but a base of a window.
        for (let from = offsets[read], to = -1; to < offsets[read + 1]; from = to - window + 1) {
          to = Math.min(offsets[read + 1], from + MAX_READ_LENGTH);
          add(bases.subarray(from, to));
        }
      }
    }
  };
}

/** Reads slice after slice, and keeps all the postings of the wanted keys, and a few others. */
export class WantedPostings {
  /** Room for the largest slice as it is stored. */
  readonly section: ArrayBuffer;
  private kept = new Uint32Array(1 << 12);

  constructor(
    private readonly reader: IndexReader<unknown>,
    private readonly wanted: KeyFilter,
  ) {
    const sizes = Array.from({ length: SLICES }, (_, slice) =>
      reader.sectionBytes(sectionOf(reader.manifest, slice)),
    );
    this.section = new ArrayBuffer(Math.max(...sizes));
  }

  /** Those of one slice, plain. They hold until the next call. */
  async read(number: number): Promise<Uint32Array> {
    const { reader, section } = this;
    const name = sectionOf(reader.manifest, number);
    const stored = await reader.read(name, new DataView(section, 0, reader.sectionBytes(name)));
    if (!hasPlainPostings(reader.manifest)) return this.unpackWanted(number, stored);
    const words = new Uint32Array(section, 0, stored.byteLength / 4);
    return words.subarray(0, this.keepWanted(number, words));
  }

  private unpackWanted(number: number, slice: Slice): Uint32Array {
    const bits = remainderBits(slice);
    let used = 0;
    this.wanted.forEachRun(number, (from, to) => {
      const first = firstPosting(slice, from);
      const end = firstPosting(slice, to);
      const room = used + 2 * (end - first);
      if (room > this.kept.length) {
        const larger = new Uint32Array(2 * room);
        larger.set(this.kept);
        this.kept = larger;
      }
      unpackPostings(slice, from >>> bits, first, end, this.kept, used);
      used = room;
    });
    return this.kept.subarray(0, used);
  }

  /** Moves the wanted ones of some plain postings to the front, and returns where they end. */
  private keepWanted(number: number, words: Uint32Array): number {
    const { wanted } = this;
    let kept = 0;
    for (let at = 0; at < words.length; at += 2) {
      const high = words[at + 1];
      words[kept] = words[at];
      words[kept + 1] = high;
      kept += 2 * +wanted.mayHave((number << STORED_KEY_BITS) | (high >>> 8));
    }
    return kept;
  }
}
