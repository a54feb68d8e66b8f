// Which combinations of guides a library has. A construct has a guide, or none, in each *place*.
import { guidesOf } from '../../../formats/genes/constructs.js';
import { MIN_GUIDE_LENGTH } from '../../../formats/genes/guide-list.js';
import type { GuideTables } from '../tables.js';

/** In a combination of guides, a place without one. */
export const NO_GUIDE = -1;

/** Bounds the memory that the partial combinations of a deep run can take. */
const MAX_REMEMBERED = 200_000;

/** A library of constructs, as plain data. */
export interface ConstructLibrary {
  /**
   * The distinct guides of each place. A G that starts them all is the `lead`, and is left off
   * `sequences`: it is the promoter's first base, and sequencing primers often cover it.
   */
  places: { lead: string; sequences: string[]; tables: GuideTables }[];
  /** For each construct, the number of its guide in each place. */
  guides: Int32Array;
}

export function constructLibrary(
  constructs: string[],
  tablesOf: (sequences: string[]) => GuideTables,
): ConstructLibrary {
  const rows = constructs.map(guidesOf);
  const width = rows.reduce((widest, { length }) => Math.max(widest, length), 0);
  // A place that no construct uses, such as an empty column, is no place.
  const used = [...Array(width).keys()].filter((column) => rows.some((row) => row[column]));
  const guides = new Int32Array(rows.length * used.length).fill(NO_GUIDE);
  const places = used.map((column, place) => {
    const numbers = new Map<string, number>();
    for (const [construct, { [column]: guide }] of rows.entries()) {
      if (!guide) continue;
      if (!numbers.has(guide)) numbers.set(guide, numbers.size);
      guides[construct * used.length + place] = numbers.get(guide) as number;
    }
    const whole = [...numbers.keys()];
    const lead = whole.every((guide) => guide[0] === 'G' && guide.length > MIN_GUIDE_LENGTH)
      ? 'G'
      : '';
    const sequences = whole.map((guide) => guide.slice(lead.length));
    return { lead, sequences, tables: tablesOf(sequences) };
  });
  return { places, guides };
}

export function countGuides(combination: Int32Array): number {
  let count = 0;
  for (const guide of combination) if (guide !== NO_GUIDE) count++;
  return count;
}

export class Designs {
  readonly places: number;
  /** Whether some construct leaves a place empty. */
  readonly hasShorter: boolean;
  /**
   * A trie with a level for each place. A key is a node and a guide; a value is the next node, named
   * by the first construct below it.
   */
  private readonly levels: Map<number, number>[];
  private readonly stride: number;
  /** The constructs that hold each sequence, in any place. */
  private readonly holders = new Map<string, number[]>();
  private readonly completed = new Map<string, number[]>();

  constructor(readonly library: ConstructLibrary) {
    const { places, guides } = library;
    this.places = places.length;
    this.hasShorter = guides.includes(NO_GUIDE);
    this.stride = 1 + Math.max(...places.map(({ sequences }) => sequences.length));
    this.levels = places.map(() => new Map<number, number>());
    for (let construct = 0; construct < guides.length / this.places; construct++) {
      let node = 0;
      for (const [place, guide] of this.guidesOf(construct).entries()) {
        const [level, key] = [this.levels[place], node * this.stride + guide + 1];
        if (!level.has(key)) level.set(key, construct);
        node = level.get(key) as number;
        if (guide === NO_GUIDE) continue;
        const sequence = this.sequence(place, guide);
        if (!this.holders.get(sequence)?.push(construct)) this.holders.set(sequence, [construct]);
      }
    }
  }

  guidesOf(construct: number): Int32Array {
    return this.library.guides.subarray(construct * this.places, (construct + 1) * this.places);
  }

  sequence(place: number, guide: number): string {
    const { lead, sequences } = this.library.places[place];
    return guide === NO_GUIDE ? '' : lead + sequences[guide];
  }

  /** The construct that has just these guides. */
  find(combination: Int32Array): number | undefined {
    let node: number | undefined = 0;
    for (let place = 0; place < this.places && node !== undefined; place++)
      node = this.levels[place].get(node * this.stride + combination[place] + 1);
    return node;
  }

  /** The constructs that have these guides in these places, and more in the empty ones. */
  completions(combination: Int32Array): number[] {
    const key = combination.join();
    let longer = this.completed.get(key);
    if (!longer) {
      const count = countGuides(combination);
      longer = [...new Set(this.holdersOf(combination))].filter((construct) => {
        const own = this.guidesOf(construct);
        const agrees = combination.every((guide, at) => guide === NO_GUIDE || guide === own[at]);
        return agrees && countGuides(own) > count;
      });
      if (this.completed.size === MAX_REMEMBERED) this.completed.clear();
      this.completed.set(key, longer);
    }
    return longer;
  }

  /** The first empty place of a combination that a completion fills, or -1. */
  firstLacking(combination: Int32Array): number {
    const longer = this.completions(combination);
    return combination.findIndex(
      (guide, at) =>
        guide === NO_GUIDE && longer.some((other) => this.guidesOf(other)[at] !== NO_GUIDE),
    );
  }

  /** Whether a longer construct holds a combination's first guide, in whatever place. */
  isInLonger(combination: Int32Array): boolean {
    const count = countGuides(combination);
    return this.holdersOf(combination).some((other) => countGuides(this.guidesOf(other)) > count);
  }

  private holdersOf(combination: Int32Array): number[] {
    const place = combination.findIndex((guide) => guide !== NO_GUIDE);
    return this.holders.get(this.sequence(place, combination[place])) ?? [];
  }
}
