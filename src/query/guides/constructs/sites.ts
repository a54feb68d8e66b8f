// Where reads hold guides, of whatever place. A *site* is a run of offsets on one strand of one mate.
import { type Fragments, isPaired, mateOf } from '../../../formats/reads/fragments.js';
import { encodeBases, KNOWN, reverseComplement, sameBase } from '../../../seq/bases.js';
import type { ConstructLibrary } from './designs.js';

export interface Site {
  mate: number;
  /** 1 for the reverse complement. */
  strand: number;
  /** The least and the greatest offset at which a guide starts. */
  first: number;
  last: number;
}

/** An exact copy of a guide in a read. A sequence that serves two places is two sightings. */
export interface Sighting {
  mate: number;
  strand: number;
  offset: number;
  place: number;
  guide: number;
}

/** Fewer than any guide has, and few enough for a small integer. */
const KEY_BASES = 15;
const KEY_MASK = 4 ** KEY_BASES - 1;
const BASES = encodeBases('ACGT');
/** An offset needs this share of the sightings of one place. */
const MIN_OFFSET_SHARE = 0.0025;
/** Staggers are nearer than this to each other, and the starts of two guides are not. */
const MAX_STAGGER_GAP = 8;

export class GuideSpotter {
  private readonly byStart = new Map<
    number,
    { bases: Uint8Array; strand: number; place: number; guide: number }[]
  >();

  constructor({ places }: ConstructLibrary) {
    for (const [place, { sequences }] of places.entries()) {
      for (const [guide, sequence] of sequences.entries()) {
        const forward = encodeBases(sequence);
        for (const [strand, bases] of [forward, reverseComplement(forward)].entries()) {
          const key = bases.subarray(0, KEY_BASES).reduce((code, base) => 4 * code + (base & 3), 0);
          const entry = { bases, strand, place, guide };
          if (!this.byStart.get(key)?.push(entry)) this.byStart.set(key, [entry]);
        }
      }
    }
  }

  sightings(fragments: Fragments, fragment: number): Sighting[] {
    const found: Sighting[] = [];
    for (const mate of isPaired(fragments) ? [0, 1] : [0]) {
      const { file, first, step } = mateOf(fragments, mate);
      const index = first + step * fragment;
      const read = file.bases.subarray(file.offsets[index], file.offsets[index + 1]);
      // A failed cycle leaves an N in every read, so each base is tried for the first N.
      const unknown = read.findIndex((base) => base < KNOWN);
      const tries = unknown < 0 ? [read] : Array.from(BASES, (base) => read.with(unknown, base));
      for (const [tried, bases] of tries.entries())
        this.spot(bases, mate, found, tried > 0 ? unknown : undefined);
    }
    return found;
  }

  /** Adds the guides in a read to `found`; if `over` is given, only those that cover that base. */
  private spot(read: Uint8Array, mate: number, found: Sighting[], over?: number): void {
    for (let at = 0, key = 0; at < read.length; at++) {
      key = ((key << 2) | (read[at] & 3)) & KEY_MASK;
      const offset = at + 1 - KEY_BASES;
      const entries = offset >= 0 && this.byStart.get(key);
      if (!entries) continue;
      for (const { bases, strand, place, guide } of entries) {
        if (over !== undefined && (over < offset || over >= offset + bases.length)) continue;
        if (bases.every((base, i) => sameBase(base, read[offset + i] ?? 0)))
          found.push({ mate, strand, offset, place, guide });
      }
    }
  }
}

export function isAt({ mate, strand, offset }: Sighting, site: Site): boolean {
  return (
    mate === site.mate && strand === site.strand && offset >= site.first && offset <= site.last
  );
}

/** The sites in the order that a construct's guides most likely have: forward first, and 5' first. */
export function findSites(fragments: Sighting[][]): Site[] {
  const seen = fragments.filter(({ length }) => length > 0).length;
  const minCount = Math.max(seen < 100 ? 1 : 2, MIN_OFFSET_SHARE * seen);
  const all = fragments.flat();
  return [0, 1].flatMap((strand) =>
    [0, 1].flatMap((mate) => {
      const counts: number[] = [];
      for (const each of all)
        if (each.mate === mate && each.strand === strand)
          counts[each.offset] = (counts[each.offset] ?? 0) + 1;
      const sites: Site[] = [];
      for (const offset of [...counts.keys()].filter((at) => counts[at] >= minCount)) {
        const site = sites.at(-1);
        if (site && offset - site.last <= MAX_STAGGER_GAP) site.last = offset;
        else sites.push({ mate, strand, first: offset, last: offset });
      }
      return strand === 0 ? sites : sites.reverse();
    }),
  );
}
