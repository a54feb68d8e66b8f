// Maps a short read's long clip as a read of its own, for a BAM file's supplementary record.
import { SOFT_CLIP } from '../../../seq/cigar';
import { contigEnd, contigStart, wrapped } from '../../../seq/genome.as';
import { avalanche } from '../../../seq/murmur.as';
import { Hits } from './hits.as';
import { mapSingle } from './mapper.as';
import { Mate } from './mate.as';
import { Candidate } from './read.as';

/** The least score of a further part, and so its least length. */
const MIN_SPLIT_SCORE = 30;

const clip = new Hits();
/** After `findSplit`: the clip's hit, as an alignment of the whole read, and its mapq. */
export const split = new Candidate();
export let splitMapq = 0;

function isWithinContig(hit: Candidate): bool {
  return hit.start >= contigStart(hit.contig) && hit.end <= contigEnd(hit.contig);
}

/** Maps `length` bases from offset `from` of the read as it was sequenced. */
function mapClip(own: Mate, from: i32, length: i32): bool {
  if (length < MIN_SPLIT_SCORE) return false;
  clip.read.load(own.read.forward + from, length);
  clip.read.wholeLength = own.read.length;
  mapSingle(clip, avalanche(<i32>(<i64>own.readIndex)) >>> 2);
  const hit = clip.chosen;
  if (!hit || hit.score < MIN_SPLIT_SCORE) return false;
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

/** Whether a clip of the read's hit maps elsewhere. A read that a circle's origin cuts is not split again. */
export function findSplit(own: Mate, hit: Candidate): bool {
  if (hit.opCount == 1 || !isWithinContig(hit)) return false;
  const head = hit.strand ? hit.rightClip : hit.leftClip;
  const tail = hit.strand ? hit.leftClip : hit.rightClip;
  if (head >= tail && mapClip(own, 0, head)) return true;
  return mapClip(own, own.read.length - tail, tail) || (head < tail && mapClip(own, 0, head));
}
