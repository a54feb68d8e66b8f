import { encodeBases, sameBase } from '../../../seq/bases.js';
import { INDEL } from '../../../kernel/bindings.js';
import type { Kernel } from '../../../kernel/kernel.js';
import type { Region } from './region.js';

/** A left-aligned indel from a VCF file, after the genome's position `anchor`. */
export interface KnownIndel {
  anchor: number;
  /** Bases inserted, or minus the bases deleted. */
  length: number;
  inserted: string;
}

/** A gap that some reads share. */
export interface Indel {
  /** The position of the last reference base before the gap. */
  anchor: number;
  /** Bases inserted, or minus the bases deleted. */
  length: number;
  /** Empty for a deletion. */
  inserted: Uint8Array;
  reads: number;
  /** The last position of the repeat in which the gap could slide; the anchor if it cannot. */
  tractEnd: number;
  /** What its gap costs in a realignment. */
  cost?: number;
}

/** One number for an anchor and a length, which sorts by anchor. */
export function gapKey({ anchor, length }: { anchor: number; length: number }): number {
  return anchor * 4096 + length + 2048;
}

function makeIndel(
  region: Region,
  anchor: number,
  length: number,
  inserted: Uint8Array,
  reads: number,
): Indel {
  const { reference, reach } = region;
  let slide = 0;
  const after = anchor + 1;
  const alternative = (i: number): number =>
    i < length ? inserted[i] : reference[after + i - length];
  while (slide < reach && sameBase(reference[after + slide], alternative(slide))) slide++;
  return { anchor, length, inserted, reads, tractEnd: anchor + slide };
}

/** The first position past all that a gap could cover in its repeat. */
export function pastTract({ tractEnd, length }: Indel): number {
  return tractEnd + 1 + Math.max(0, -length);
}

export function commonest(indels: Indel[]): Indel {
  return indels.reduce((a, b) => (b.reads > a.reads ? b : a));
}

const MAX_SLIPPAGE = 28;

/** Polymerases slip more often the longer a repeat is: by this much, on the Phred scale. */
export function slippage({ anchor, tractEnd, length }: Indel): number {
  return Math.min(MAX_SLIPPAGE, 2 * Math.floor((tractEnd - anchor) / Math.abs(length)));
}

const NO_BASES = new Uint8Array(0);

/**
 * The indels of at least `minReads` voting reads, in order of position. `minShare` needs the votes counted. `listMore` may add gaps to
 * those that the reads are aligned with.
 */
export function collectIndels(
  region: Region,
  minReads: number,
  { minShare = 0, listMore }: { minShare?: number; listMore?: () => void } = {},
): Indel[] {
  const { kernel } = region;
  const { bytes, i32, usize } = INDEL;
  return kernel.withTemporaryMemory(() => {
    kernel.exports.listGaps();
    listMore?.();
    const count = kernel.exports.gatherIndels(minReads, minShare);
    return kernel.readStructs(kernel.exports.gathered.value, count, bytes, (words, at) => {
      const length = words[at + i32.length];
      const inserted =
        length > 0 ? kernel.take(Uint8Array, words[at + usize.inserted], length) : NO_BASES;
      return makeIndel(region, words[at + i32.anchor], length, inserted, words[at + i32.reads]);
    });
  });
}

/** Copies indels into a kernel, as indels.as.ts lays them out, and returns their address. */
export function storeIndels(kernel: Kernel<unknown>, indels: Indel[]): number {
  const { bytes, i32, usize } = INDEL;
  const words = new Int32Array((indels.length * bytes) / 4);
  for (const [i, indel] of indels.entries()) {
    const at = (i * bytes) / 4;
    words[at + i32.anchor] = indel.anchor;
    words[at + i32.length] = indel.length;
    words[at + i32.tractEnd] = indel.tractEnd;
    words[at + i32.cost] = indel.cost ?? 0;
    words[at + usize.inserted] = kernel.put(indel.inserted);
  }
  return kernel.put(words);
}

export function knownIndels(region: Region, indels: KnownIndel[]): Indel[] {
  return indels.map(({ anchor, length, inserted }) =>
    makeIndel(region, anchor - region.origin, length, encodeBases(inserted), 0),
  );
}
