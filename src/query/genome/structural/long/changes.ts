// Turns a site's consensus into the least change of the reference, as far left as it can go.
import { KNOWN, reverseComplement, sameBase } from '../../../../seq/bases.js';
import { editDistance } from '../../../../seq/edit-distance.js';
import type { Genome } from '../../../../seq/genome.js';
import { settledLetters } from '../clips.js';
import { extentOf, referenceOf, type Site } from './sites.js';

export interface PolishedSite extends Site {
  consensus: Uint8Array;
}

/** Bases in place of positions [from, to), which on a circle may lie past its ends. */
export interface Replacement {
  contig: number;
  from: number;
  to: number;
  bases: Uint8Array;
  /** The positions beside it that the reads do not settle, as where a run goes across the junction. */
  doubts: number[];
}

/** An inverted stretch differs from the reference's other strand in at most this share of its bases. */
const INVERSION_EDITS = 0.2;
/** A longer one is a part of its own in every read. */
const LONGEST_UNMAPPED = 5000;
/** Copies of a repeat are alike until so many more bases differ than a third of those that agree. */
const HOMOLOGY_DROP = 12;
const MAX_HOMOLOGY = 20_000;

export function replacementOf(genome: Genome, site: PolishedSite): Replacement {
  const { contig, consensus } = site;
  const baseAt = (position: number): number =>
    referenceOf(genome, contig, position, position + 1)[0];
  const fits = (offset: number, position: number): boolean =>
    consensus[offset] < KNOWN
      ? baseAt(position) < KNOWN
      : sameBase(consensus[offset], baseAt(position));
  const [first, last] = extentOf(site);
  // A linear contig's first base stays, so that an event has an anchor.
  let start = genome.contigs[contig].circular ? 0 : Math.max(0, genome.starts[contig] + 1 - first);
  let [from, to, end] = [first + start, last, consensus.length];
  while (from < to && start < end && fits(end - 1, to - 1)) [end, to] = [end - 1, to - 1];
  while (from < to && start < end && fits(start, from)) [start, from] = [start + 1, from + 1];
  const isOpen = (offset: number): boolean =>
    consensus[offset] >= KNOWN && settledLetters(consensus.subarray(offset, offset + 1)) === 'N';
  const doubts = [...(isOpen(start - 1) ? [from - 1] : []), ...(isOpen(end) ? [to] : [])];
  const bases = consensus.slice(start, Math.max(start, end));
  if (from < to && bases.length > 0) return { contig, from, to, bases, doubts };
  const moved = bases.length > 0 ? bases : referenceOf(genome, contig, from, to);
  let shift = 0;
  const lastMoved = (): number => moved[moved.length - 1 - (shift % moved.length)];
  while (
    from - shift > genome.starts[contig] + 1 &&
    sameBase(baseAt(from - shift - 1), lastMoved())
  )
    shift++;
  const turn = bases.length - (shift % bases.length);
  const rotated = bases.map((_, i) => bases[(i + turn) % bases.length]);
  return { contig, from: from - shift, to: to - shift, bases: rotated, doubts };
}

/** Whether the new bases are the lost ones, turned round. */
export function isInverted(genome: Genome, { contig, from, to, bases }: Replacement): boolean {
  const most = INVERSION_EDITS * (to - from);
  if (to - from > LONGEST_UNMAPPED || Math.abs(bases.length - (to - from)) > most) return false;
  return editDistance(reverseComplement(bases), referenceOf(genome, contig, from, to)) <= most;
}

/** For how many bases two sequences are alike, with no gaps. */
function alikeFor(a: Uint8Array, b: Uint8Array): number {
  let length = 0;
  for (let at = 0, score = 0, best = 0; at < a.length && score > best - HOMOLOGY_DROP; at++) {
    score += sameBase(a[at], b[at]) ? 1 / 3 : -1;
    if (score > best) [best, length] = [score, at + 1];
  }
  return length;
}

function joined(a: Uint8Array, b: Uint8Array): Uint8Array {
  const both = new Uint8Array(a.length + b.length);
  both.set(a);
  both.set(b, a.length);
  return both;
}

/** For how many bases a read with the change may still seem to follow the reference, past its start and before its end. */
export function homologyOf(
  genome: Genome,
  { contig, from, to, bases }: Replacement,
): [onward: number, backward: number] {
  const after = (at: number): Uint8Array => referenceOf(genome, contig, at, at + MAX_HOMOLOGY);
  const before = (at: number): Uint8Array => after(at - MAX_HOMOLOGY);
  return [
    alikeFor(after(from), joined(bases, after(to))),
    alikeFor(before(to).reverse(), joined(before(from), bases).reverse()),
  ];
}
