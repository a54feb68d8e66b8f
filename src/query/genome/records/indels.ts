import { decodeBases, encodeBases, majorityBases, sameBase } from '../../../seq/bases.js';
import { DELETION, INSERTION, MATCH } from '../../../seq/cigar.js';
import type { Kernel } from '../../../kernel/kernel.js';
import type { KnownIndel } from '../prepare/known-variants.js';
import { BROKEN } from './marks.js';
import type { Region } from './region.js';

/** A gap in one read. */
export interface Gap {
  /** The place of the last reference base before the gap. */
  anchor: number;
  /** Bases inserted, or minus the bases deleted. */
  length: number;
  /** The offset in the read of the first base after the anchor. */
  offset: number;
}

/** A gap that some reads share. */
export interface Indel {
  anchor: number;
  length: number;
  /** Empty for a deletion. */
  inserted: Uint8Array;
  reads: number;
  /** The last place of the repeat in which the gap could slide; the anchor if it cannot. */
  tractEnd: number;
  /** What its gap costs in a realignment. */
  cost?: number;
}

export function gapsOf(region: Region, record: number): Gap[] {
  const { records } = region;
  const gaps: Gap[] = [];
  let place = records.start(record) - region.origin;
  for (let i = 0, offset = 0; i < records.opCount(record); i++) {
    const kind = records.op(record, i) & 15;
    const length = records.op(record, i) >> 4;
    if (kind === INSERTION) gaps.push({ anchor: place - 1, length, offset });
    if (kind === DELETION) gaps.push({ anchor: place - 1, length: -length, offset });
    if (kind === MATCH || kind === DELETION) place += length;
    if (kind !== DELETION) offset += length;
  }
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

const MOST_SLIPPAGE = 28;

/** Polymerases slip more often the longer a repeat is: by this much, on the Phred scale. */
export function slippage({ anchor, tractEnd, length }: Indel): number {
  return Math.min(MOST_SLIPPAGE, 2 * Math.floor((tractEnd - anchor) / Math.abs(length)));
}

/** A spelling with less than this share of an insertion's reads is taken for a sequencing error. */
const LEAST_SPELLING_SHARE = 0.1;

/** The inserted bases of one read. */
function insertedBases({ records }: Region, record: number, gap: Gap): Uint8Array {
  const from = records.basesAt(record) + gap.offset;
  return records.bytes.subarray(from, from + Math.max(0, gap.length));
}

/** Splits the reads' copies of one gap into its alleles, commonest first. */
function spellings(copies: Uint8Array[]): { inserted: Uint8Array; reads: number }[] {
  const counts = new Map<string, number>();
  for (const text of copies.map((copy) => decodeBases(copy)))
    counts.set(text, (counts.get(text) ?? 0) + 1);
  const common = [...counts].filter(
    ([text, reads]) =>
      !text.includes('N') && reads >= Math.max(2, LEAST_SPELLING_SHARE * copies.length),
  );
  if (common.length < 2) return [{ inserted: majorityBases(copies), reads: copies.length }];
  return common
    .sort((a, b) => b[1] - a[1])
    .map(([text, reads]) => ({ inserted: encodeBases(text), reads }));
}

/** The indels that `findGaps` sees in at least `leastReads` voting reads, in order of place. */
export function collectIndels(region: Region, leastReads: number, findGaps = gapsOf): Indel[] {
  const found = new Map<number, { gap: Gap; copies: Uint8Array[] }>();
  for (const read of region.marked(BROKEN)) {
    const record = region.reads[read];
    for (const gap of findGaps(region, record)) {
      if (!region.votes(record, gap.offset - 1)) continue;
      const entry = found.get(gapKey(gap)) ?? { gap, copies: [] };
      found.set(gapKey(gap), entry);
      entry.copies.push(insertedBases(region, record, gap));
    }
  }
  return [...found.values()]
    .filter(({ copies }) => copies.length >= leastReads)
    .sort((a, b) => gapKey(a.gap) - gapKey(b.gap))
    .flatMap(({ gap, copies }) =>
      spellings(copies).map(({ inserted, reads }) =>
        makeIndel(region, gap.anchor, gap.length, inserted, reads),
      ),
    );
}

/** Copies indels into a kernel, as indels.as.ts lays them out, and returns their address. */
export function storeIndels(kernel: Kernel<unknown>, indels: Indel[]): number {
  const words = indels.flatMap(({ anchor, length, tractEnd, cost = 0, inserted }) => [
    anchor,
    length,
    tractEnd,
    cost,
    kernel.put(inserted),
  ]);
  return kernel.put(Int32Array.from(words));
}

export function knownIndels(region: Region, indels: KnownIndel[]): Indel[] {
  return indels.map(({ anchor, length, inserted }) =>
    makeIndel(region, anchor - region.origin, length, encodeBases(inserted), 0),
  );
}
