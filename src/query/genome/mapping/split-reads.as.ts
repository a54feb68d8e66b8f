// Maps a short read's long clip as a read of its own, for a BAM file's supplementary record.
import { SOFT_CLIP } from '../../../seq/cigar';
import { contigEnd, contigStart, wrapped } from '../../../seq/genome.as';
import { avalanche } from '../../../seq/murmur.as';
import { CLIP } from '../../../seq/scores';
import { Hits } from './hits.as';
import { mapSingle } from './mapper.as';
import { Mate } from './mate.as';
import { Candidate } from './read.as';

const MIN_CLIP = 20;
/** A clip is mapped with so many aligned bases beside it, since a junction's two sides often share a few. */
const OVERLAP = 15;
/** Without the cost of clipping. */
const MIN_SPLIT_SCORE = 30;

const clip = new Hits();
/** After `findSplit`: the clip's hit, as an alignment of the whole read, and its mapq. */
export const split = new Candidate();
export let splitMapq = 0;

function isWithinContig(hit: Candidate): bool {
  return hit.start >= contigStart(hit.contig) && hit.end <= contigEnd(hit.contig);
}

/** Maps a clip at the head or the tail of the read as it was sequenced. */
function mapClip(own: Mate, clipped: i32, isHead: bool): bool {
  if (clipped < MIN_CLIP) return false;
  const length = min(own.read.length, clipped + OVERLAP);
  const from = isHead ? 0 : own.read.length - length;
  clip.read.load(own.read.forward + from, length);
  clip.read.wholeLength = own.read.length;
  mapSingle(clip, avalanche(<i32>(<i64>own.readIndex)) >>> 2);
  const hit = clip.chosen;
  if (!hit) return false;
  const clips = i32(hit.leftClip > 0) + i32(hit.rightClip > 0);
  if (hit.score + CLIP * clips < MIN_SPLIT_SCORE) return false;
  const after = own.read.length - from - length;
  split.opCount = 0;
  split.push(SOFT_CLIP, hit.strand ? after : from);
  for (let i = 0; i < hit.opCount; i++) split.push(hit.ops[i] & 15, hit.ops[i] >> 4);
  split.push(SOFT_CLIP, hit.strand ? from : after);
  split.contig = hit.contig;
  split.strand = hit.strand;
  split.edits = hit.edits;
  split.start = wrapped(hit.contig, hit.start);
  split.end = split.start + hit.end - hit.start;
  splitMapq = clip.mapq;
  return isWithinContig(split);
}

/** Whether a clip of the read's hit maps elsewhere, the longer one first. A read that a circle's origin cuts is not split again. */
export function findSplit(own: Mate, hit: Candidate): bool {
  if (hit.opCount == 1 || !isWithinContig(hit)) return false;
  const head = hit.strand ? hit.rightClip : hit.leftClip;
  const tail = hit.strand ? hit.leftClip : hit.rightClip;
  const isHead = head >= tail;
  return mapClip(own, max(head, tail), isHead) || mapClip(own, min(head, tail), !isHead);
}
