import { DEFAULT_QUALITY, KNOWN, sameBase } from '../../seq/bases.js';
import { DELETION, INSERTION, MATCH } from '../../seq/cigar.js';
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

/** A gap that some reads share. Insertions of one length at one place are one indel. */
export interface Indel {
  anchor: number;
  length: number;
  /** The majority's inserted bases; empty for a deletion. */
  inserted: Uint8Array;
  reads: number;
  /** The last place of the repeat in which the gap could slide; the anchor if it cannot. */
  tractEnd: number;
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

export function makeIndel(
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

function majorityBases(weights: Float64Array): Uint8Array {
  return Uint8Array.from({ length: weights.length / 4 }, (_, i) => {
    const column = weights.subarray(4 * i, 4 * i + 4);
    const most = Math.max(...column);
    return most === 0 ? 0 : (DEFAULT_QUALITY << 2) | column.indexOf(most);
  });
}

/** The indels that at least `leastReads` voting reads have, in order of place. */
export function collectIndels(region: Region, leastReads: number): Indel[] {
  const { records, reads } = region;
  const found = new Map<number, { gap: Gap; reads: number; weights: Float64Array }>();
  for (let read = 0; read < reads.length; read++) {
    const record = reads[read];
    if (records.opCount(record) < 3) continue;
    for (const gap of gapsOf(region, record)) {
      if (!region.votes(record, gap.offset - 1)) continue;
      const entry = found.get(gapKey(gap)) ?? {
        gap,
        reads: 0,
        weights: new Float64Array(4 * Math.max(0, gap.length)),
      };
      found.set(gapKey(gap), entry);
      entry.reads++;
      for (let i = 0; i < gap.length; i++) {
        const base = records.bytes[records.basesAt(record) + gap.offset + i];
        if (base >= KNOWN) entry.weights[4 * i + (base & 3)] += base >> 2;
      }
    }
  }
  return [...found.values()]
    .filter((entry) => entry.reads >= leastReads)
    .map(({ gap, reads, weights }) =>
      makeIndel(region, gap.anchor, gap.length, majorityBases(weights), reads),
    )
    .sort((a, b) => gapKey(a) - gapKey(b));
}
