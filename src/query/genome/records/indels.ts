import { decodeBases, encodeBases, majorityBases, sameBase } from '../../../seq/bases.js';
import { INDEL } from '../../../kernel/bindings.js';
import type { Kernel } from '../../../kernel/kernel.js';
import { GAPPED_OR_CLIPPED } from './marks.js';
import type { Region } from './region.js';

/** A gap in one read. */
export interface Gap {
  /** The position of the last reference base before the gap. */
  anchor: number;
  /** Bases inserted, or minus the bases deleted. */
  length: number;
  /** The offset in the read of the first base after the anchor. */
  offset: number;
}

/** A left-aligned indel from a VCF file, after the genome's position `anchor`. */
export interface KnownIndel {
  anchor: number;
  /** Bases inserted, or minus the bases deleted. */
  length: number;
  inserted: string;
}

/** A gap that some reads share. */
export interface Indel {
  anchor: number;
  length: number;
  /** Empty for a deletion. */
  inserted: Uint8Array;
  reads: number;
  /** The last position of the repeat in which the gap could slide; the anchor if it cannot. */
  tractEnd: number;
  /** What its gap costs in a realignment. */
  cost?: number;
}

export function gapsOf({ kernel }: Region, record: number): Gap[] {
  const { readGaps, gapAnchor, gapLength, gapOffset } = kernel.exports;
  const gaps: Gap[] = [];
  for (let gap = 0, count = readGaps(record); gap < count; gap++)
    gaps.push({ anchor: gapAnchor(gap), length: gapLength(gap), offset: gapOffset(gap) });
  return gaps;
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

export function commonest(indels: Indel[]): Indel {
  return indels.reduce((a, b) => (b.reads > a.reads ? b : a));
}

const MAX_SLIPPAGE = 28;

/** Polymerases slip more often the longer a repeat is: by this much, on the Phred scale. */
export function slippage({ anchor, tractEnd, length }: Indel): number {
  return Math.min(MAX_SLIPPAGE, 2 * Math.floor((tractEnd - anchor) / Math.abs(length)));
}

/** A spelling with less than this share of an insertion's reads is taken for a sequencing error. */
const MIN_ALLELE_SHARE = 0.1;

/** Shared, since a deep pile may have a million copies of one deletion. */
const NO_BASES = new Uint8Array(0);

/** The inserted bases of one read. */
function insertedBases({ records }: Region, record: number, gap: Gap): Uint8Array {
  if (gap.length <= 0) return NO_BASES;
  const from = records.basesAt(record) + gap.offset;
  return records.bytes.subarray(from, from + gap.length);
}

/** Splits the reads' copies of one gap into its alleles, commonest first. */
function insertionAlleles(copies: Uint8Array[]): { inserted: Uint8Array; reads: number }[] {
  const counts = new Map<string, number>();
  for (const text of copies.map((copy) => decodeBases(copy)))
    counts.set(text, (counts.get(text) ?? 0) + 1);
  const common = [...counts].filter(
    ([text, reads]) =>
      !text.includes('N') && reads >= Math.max(2, MIN_ALLELE_SHARE * copies.length),
  );
  if (common.length < 2) return [{ inserted: majorityBases(copies), reads: copies.length }];
  return common
    .sort((a, b) => b[1] - a[1])
    .map(([text, reads]) => ({ inserted: encodeBases(text), reads }));
}

/** The indels that `findGaps` sees in at least `minReads` voting reads, in order of position. */
export function collectIndels(region: Region, minReads: number, findGaps = gapsOf): Indel[] {
  const found = new Map<number, { gap: Gap; copies: Uint8Array[] }>();
  for (const read of region.marked(GAPPED_OR_CLIPPED)) {
    const record = region.reads[read];
    for (const gap of findGaps(region, record)) {
      if (!region.votes(record, gap.offset - 1)) continue;
      const entry = found.get(gapKey(gap)) ?? { gap, copies: [] };
      found.set(gapKey(gap), entry);
      entry.copies.push(insertedBases(region, record, gap));
    }
  }
  return [...found.values()]
    .filter(({ copies }) => copies.length >= minReads)
    .sort((a, b) => gapKey(a.gap) - gapKey(b.gap))
    .flatMap(({ gap, copies }) =>
      insertionAlleles(copies).map(({ inserted, reads }) =>
        makeIndel(region, gap.anchor, gap.length, inserted, reads),
      ),
    );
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
