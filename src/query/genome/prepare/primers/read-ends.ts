// Counts where reads end, on the signed axis of primer-sites.ts, while they are mapped.
import { PAIRED, REVERSE, SECONDARY, UNMAPPED } from '../../../../formats/sam/sam-flags.js';
import { ADAPTERS } from '../../../../seq/adapters.js';
import { decodeBases, reverseComplement } from '../../../../seq/bases.js';
import type { Records } from '../../records/records.js';
import { endOf, MAX_PRIMER_CLIP } from './primer-sites.js';

/** By end, the reads that have it. */
export type EndCounts = Map<number, number>;

/** Beyond this many different ends a sample is no panel of amplicons, and counting stops. */
const MAX_ENDS = 1 << 20;
/** A batch is counted if this share of its reads start where two earlier ones did. */
const MIN_REPEATED_SHARE = 0.02;
/** A read that is this much shorter than the run's cycles has reached its fragment's end. */
const SHORTFALL = 4;

/** Few enough to be in an adapter's start even if its first bases have aligned by chance. */
const ADAPTER_BASES = 8;

const SIDES = [1, -1] as const;

const seen = new Uint8Array(1 << 17);

/** A quick test, which spares shotgun samples the counting. */
function repeatsStarts(records: Records): boolean {
  seen.fill(0);
  let [reads, repeated] = [0, 0];
  for (let record = 0; record < records.bytes.length; record = records.next(record)) {
    if (records.flags(record) & UNMAPPED) continue;
    reads++;
    if (records.flags(record) & SECONDARY) continue;
    const slot = records.start(record) & (seen.length - 1);
    if (seen[slot] < 2) seen[slot]++;
    else repeated++;
  }
  return repeated > MIN_REPEATED_SHARE * reads;
}

/** The length at which the sequencer stopped most reads; Infinity for merged pairs, which vary. */
function fullLength(lengths: number[]): number {
  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  const full = lengths.filter((length) => length > longest - SHORTFALL).length;
  return 4 * full >= lengths.length ? longest : Infinity;
}

/** Reads are also clipped together at a junction, which is no fragment's end. */
function endsInAdapter(records: Records, record: number, clip: number): boolean {
  const bases = records.bytes.subarray(records.basesAt(record));
  const length = records.length(record);
  const clipped =
    records.flags(record) & REVERSE
      ? reverseComplement(bases, clip)
      : bases.subarray(length - clip, length);
  const start = decodeBases(clipped, 0, Math.min(clip, ADAPTER_BASES));
  return ADAPTERS.some((adapter) => adapter.includes(start));
}

/** Each read's 5' end, and the 3' end of a single read that ran through its fragment. */
export function listReadEnds(records: Records): Float64Array {
  if (!repeatsStarts(records)) return new Float64Array(0);
  const mapped: number[] = [];
  for (let record = 0; record < records.bytes.length; record = records.next(record))
    if (!(records.flags(record) & (UNMAPPED | SECONDARY))) mapped.push(record);
  const cycles = fullLength(mapped.map((record) => records.length(record)));
  const ends: number[] = [];
  for (const record of mapped) {
    const flags = records.flags(record);
    const left = [records.start(record), records.leftClip(record)];
    const right = [-records.start(record) - records.span(record), records.rightClip(record)];
    const [[first, firstClip], [last, lastClip]] = flags & REVERSE ? [right, left] : [left, right];
    // Shotgun reads are clipped together at a junction, though they start apart.
    ends.push(firstClip > MAX_PRIMER_CLIP ? first - firstClip : first);
    if (flags & PAIRED) continue;
    const ranThrough =
      lastClip > 0
        ? endsInAdapter(records, record, lastClip)
        : records.length(record) <= cycles - SHORTFALL;
    if (ranThrough) ends.push(last);
  }
  return Float64Array.from(ends);
}

/** Both ends of each long read's molecule, from the tiles that vote on them. */
export function listTileEnds(tiles: Records): Float64Array {
  const ends: number[] = [];
  for (let tile = 0; tile < tiles.bytes.length; tile = tiles.next(tile)) {
    for (const side of SIDES) {
      if (tiles.alignedBeyond(tile, side) > 0 || !tiles.endsMolecule(tile, side)) continue;
      const unheard = side > 0 ? tiles.voteFrom(tile) : tiles.length(tile) - tiles.voteTo(tile);
      if (unheard === 0) ends.push(endOf(tiles, tile, side));
    }
  }
  return Float64Array.from(ends);
}

export function addReadEnds(counts: EndCounts, ends: Float64Array): void {
  if (counts.size > MAX_ENDS) return;
  for (const end of ends) counts.set(end, (counts.get(end) ?? 0) + 1);
}

/** Adds the counts of a lane to those of its sample. */
export function addEndCounts(
  counts: EndCounts,
  lane: Iterable<[end: number, reads: number]>,
): void {
  if (counts.size > MAX_ENDS) return;
  for (const [end, reads] of lane) counts.set(end, (counts.get(end) ?? 0) + reads);
}
