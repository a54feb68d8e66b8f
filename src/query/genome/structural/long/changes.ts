// Turns a site's consensus into the least change of the reference, as far left as it can go.
import { KNOWN, reverseComplement, sameBase } from '../../../../seq/bases.js';
import { editDistance } from '../../../../seq/edit-distance.js';
import type { Genome } from '../../../../seq/genome.js';
import { settledLetters } from '../clips.js';
import { extentOf, followsReference, type Site } from './sites.js';

export interface PolishedSite extends Site {
  consensus: Uint8Array;
}

/** Bases in place of positions [from, to), which on a circle may lie past its ends. */
export interface Replacement {
  contig: number;
  from: number;
  to: number;
  bases: Uint8Array;
  /** What the site's reads have at the positions beside it: the reference's base, or N. */
  beside: [position: number, base: string][];
}

/** An inverted stretch differs from the reference's other strand in at most this share of its bases. */
const INVERSION_EDITS = 0.3;
/** A longer one is a part of its own in every read. */
const LONGEST_UNMAPPED = 5000;
/** Copies of a repeat are alike until so many more bases differ than a third of those that agree. */
const HOMOLOGY_DROP = 12;
const MAX_HOMOLOGY = 20_000;

function baseAt(genome: Genome, contig: number, position: number): number {
  return genome.unpackAround(contig, position, position + 1)[0];
}

/** A change may not move left past a small variant, which would then lie in the wrong copy of a repeat. */
function mayPass(genome: Genome, site: Site, position: number): boolean {
  const { circular } = genome.contigs[site.contig];
  // The first base stays, as an anchor.
  if (!circular && position <= genome.starts[site.contig]) return false;
  return position >= site.from || followsReference(genome, site, position);
}

/** The consensus, less the ends that it shares with the reference. */
function trimmed(genome: Genome, site: PolishedSite): Replacement {
  const { contig, consensus } = site;
  const [first, last] = extentOf(site);
  const reference = genome.unpackAround(contig, first, last);
  const fits = (a: number, b: number): boolean => sameBase(a, b) || (a < KNOWN && b < KNOWN);
  let [start, end, to] = [0, consensus.length, reference.length];
  const movesLeft = (): boolean =>
    fits(consensus[end - 1], reference[to - 1]) &&
    mayPass(genome, site, first + Math.min(to, end) - 1);
  while (Math.min(to, end) > 0 && movesLeft()) [end, to] = [end - 1, to - 1];
  while (start < Math.min(to, end) && fits(consensus[start], reference[start])) start++;
  const letters = settledLetters(consensus);
  const beside = [
    ...Array.from(letters.slice(0, start), (base, i): [number, string] => [first + i, base]),
    ...Array.from(letters.slice(end), (base, i): [number, string] => [first + to + i, base]),
  ].filter(([position, base]) => {
    // Outside the site the consensus is only the reference, but a run of doubtful length may reach there.
    const isJunction = position === first + start - 1 || position === first + to;
    return (position >= site.from && position < site.to) || (base === 'N' && isJunction);
  });
  return {
    contig,
    from: first + start,
    to: first + to,
    bases: consensus.slice(start, end),
    beside,
  };
}

export function replacementOf(genome: Genome, site: PolishedSite): Replacement {
  const replacement = trimmed(genome, site);
  const { contig, from, to, bases } = replacement;
  if (from < to === bases.length > 0) return replacement;
  const lastMoved = (shift: number): number =>
    from < to
      ? baseAt(genome, contig, to - shift - 1)
      : bases[bases.length - 1 - (shift % bases.length)];
  const mayMove = (shift: number): boolean =>
    sameBase(baseAt(genome, contig, from - shift - 1), lastMoved(shift)) &&
    mayPass(genome, site, from - shift - 1);
  let shift = 0;
  while (mayMove(shift)) shift++;
  const turn = bases.length - (shift % bases.length);
  const rotated = bases.map((_, i) => bases[(i + turn) % bases.length]);
  return { ...replacement, from: from - shift, to: to - shift, bases: rotated };
}

/** Whether the new bases are the lost ones, turned round. */
export function isInverted(genome: Genome, { contig, from, to, bases }: Replacement): boolean {
  const most = INVERSION_EDITS * (to - from);
  if (to - from > LONGEST_UNMAPPED || Math.abs(bases.length - (to - from)) > most) return false;
  const lost = genome.unpackAround(contig, from, to);
  const edits = editDistance(reverseComplement(bases), lost);
  return edits <= most && edits < editDistance(bases, lost);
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
  const after = (at: number): Uint8Array => genome.unpackAround(contig, at, at + MAX_HOMOLOGY);
  const before = (at: number): Uint8Array => after(at - MAX_HOMOLOGY);
  return [
    alikeFor(after(from), joined(bases, after(to))),
    alikeFor(before(to).reverse(), joined(before(from), bases).reverse()),
  ];
}
