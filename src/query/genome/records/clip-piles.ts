import { GAPPED_OR_CLIPPED } from './marks.js';
import type { Region } from './region.js';

/** Confident reads that are clipped on the same side, at positions `from` to `to`. */
export interface ClipPile {
  from: number;
  to: number;
  /** 1 if they are clipped on their right, and -1 if on their left. */
  side: 1 | -1;
  reads: number;
  longestClip: number;
}

/** A sequencing error near the point of divergence moves a read's clip by up to this much. */
const SPREAD = 10;
const MIN_READS = 3;
/** In a deep sample, errors alone clip a few reads everywhere. */
const MIN_SHARE = 0.03;
const MIN_CLIP_QUALITY = 10;

/** The reads' clips on one side, as [position, length]. Adapters and primers have no vote. */
function clipsOnSide(region: Region, marked: Uint32Array, side: 1 | -1): [number, number][] {
  const { records, reads, starts, rules } = region;
  const clips: [number, number][] = [];
  for (const read of marked) {
    const record = reads[read];
    const length = side > 0 ? records.rightClip(record) : records.leftClip(record);
    if (length === 0 || records.mapq(record) < rules.minMapq) continue;
    const first = side > 0 ? records.length(record) - length : length - 1;
    const baseQuality = records.bytes[records.basesAt(record) + first] >> 2;
    if (baseQuality >= MIN_CLIP_QUALITY && region.votes(record, first))
      clips.push([starts[read] + (side > 0 ? records.span(record) : 0), length]);
  }
  return clips.sort((a, b) => a[0] - b[0]);
}

/** Where reads leave the reference together, in the region and its halo. */
export function clipPiles(region: Region): ClipPile[] {
  const marked = region.marked(GAPPED_OR_CLIPPED);
  const piles: ClipPile[] = [];
  for (const side of [1, -1] as const) {
    const clips = clipsOnSide(region, marked, side);
    for (let first = 0; first < clips.length;) {
      const [from] = clips[first];
      let [end, longestClip] = [first, 0];
      for (; end < clips.length && clips[end][0] <= from + SPREAD; end++)
        longestClip = Math.max(longestClip, clips[end][1]);
      const reads = end - first;
      const isPile = reads >= Math.max(MIN_READS, MIN_SHARE * region.readsStartingBefore(from));
      if (isPile) piles.push({ from, to: clips[end - 1][0], side, reads, longestClip });
      first = isPile ? end : first + 1;
    }
  }
  return piles;
}
