// A primer's bases are those of the synthetic oligo, whatever the sample has there. So they lose their
// vote, while the reads of an overlapping amplicon, which run through the site, keep theirs.
import { MATE_REVERSE, MATE_UNMAPPED, PAIRED, REVERSE } from '../../../../formats/sam/sam-flags.js';
import { DELETION, MATCH, SOFT_CLIP } from '../../../../seq/cigar.js';
import type { Records } from '../../records/records.js';
import type { Region } from '../../records/region.js';
import {
  END_SLACK,
  endOf,
  LIKELY_PRIMER_BASES,
  LONG_END_SLACK,
  MAX_PRIMER_CLIP,
  type PrimerLayout,
  PrimerSites,
  type Side,
} from './primer-sites.js';

/** Mates further apart than this are not the ends of one fragment. */
const MAX_FRAGMENT = 4000;

/**
 * How many bases, from one side of a read, lie before `edge` on the signed axis. A gap at the edge is
 * that of a primer bound in the wrong place, so the count then goes past it.
 */
function basesBefore(records: Records, record: number, side: Side, edge: number): number {
  const count = records.opCount(record);
  let at = endOf(records, record, side);
  let [offset, bases] = [0, 0];
  for (let i = 0; i < count && at < edge + END_SLACK; i++) {
    const op = records.op(record, side > 0 ? i : count - 1 - i);
    const [kind, length] = [op & 15, op >> 4];
    if (kind === MATCH) {
      if (at <= edge) bases = Math.max(bases, offset + Math.min(length, edge - at));
    } else if (kind === DELETION) bases = offset + 1;
    else bases = offset + length + (kind === SOFT_CLIP ? 0 : 1);
    if (kind === MATCH || kind === DELETION) at += length;
    if (kind !== DELETION) offset += length;
  }
  return bases;
}

export class PrimerSilencer {
  private readonly sites: PrimerSites;

  constructor(private readonly layout: PrimerLayout) {
    this.sites = new PrimerSites(layout.sites);
  }

  /** Only ever takes votes away, so it may run again once reads are realigned. */
  silence({ records, reads, readType }: Region): void {
    const primerBases = (record: number, side: Side): number => {
      const edge =
        readType === 'short'
          ? this.edgeOfRead(records, record, side)
          : this.edgeOfTile(records, record, side);
      return basesBefore(records, record, side, edge);
    };
    for (const record of reads) {
      const from = primerBases(record, 1);
      records.limitVotes(record, from, records.length(record) - primerBases(record, -1));
    }
  }

  /** A primer may reach from one cell into the next, so each tile goes by its whole alignment's ends. */
  private edgeOfTile(records: Records, tile: number, side: Side): number {
    const { sites, layout } = this;
    const end = endOf(records, tile, side) - records.alignedBeyond(tile, side);
    // Ligation joins whole amplicons, so a junction at a primer's outer edge is an end too.
    if (!records.endsMolecule(tile, side) && !sites.hasOuterEdgeNear(end, LONG_END_SLACK))
      return -Infinity;
    const edge = sites.innerEdge(end, LONG_END_SLACK);
    return edge === -Infinity && layout.isWhole ? end + LIKELY_PRIMER_BASES : edge;
  }

  /** Both mates go by the fragment's two ends, since either may hold the vote where they overlap. */
  private edgeOfRead(records: Records, record: number, side: Side): number {
    const flags = records.flags(record);
    const end = endOf(records, record, side);
    if (!(flags & REVERSE) === side > 0) {
      const clip = side > 0 ? records.leftClip(record) : records.rightClip(record);
      return this.edgeAtStart(end, clip);
    }
    const mateStart = records.mateStart(record);
    const mateEnd = side > 0 ? mateStart : -mateStart - records.mateSpan(record);
    const mateClip = mateEnd - (side > 0 ? 0 : -1) - side * records.mateFivePrime(record);
    const isFacing =
      (flags & (PAIRED | MATE_UNMAPPED)) === PAIRED &&
      !(flags & REVERSE) !== !(flags & MATE_REVERSE) &&
      mateEnd <= end + MAX_PRIMER_CLIP &&
      mateEnd > end - MAX_FRAGMENT;
    return isFacing ? this.edgeAtStart(mateEnd, mateClip) : this.sites.innerEdge(end);
  }

  /** Where the primer ends, for a read whose alignment starts at `end`, after a clip. */
  private edgeAtStart(end: number, clip: number): number {
    const { sites, layout } = this;
    // A real junction may well lie within another amplicon's primer.
    if (clip > MAX_PRIMER_CLIP && !sites.hasOuterEdgeNear(end)) return -Infinity;
    const edge = sites.innerEdge(end);
    return edge === -Infinity && layout.isWhole
      ? end + Math.max(0, LIKELY_PRIMER_BASES - clip)
      : edge;
  }
}
