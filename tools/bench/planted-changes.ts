// A sequence with large changes of every kind that long reads span, and the scoring of calls on it. The tests use it too.
import { type Random, randomBases } from '../../src/workflows/demo/simulate.js';
import { reverseComplement } from './rearranged.js';

export interface LargeChange {
  kind: string;
  /** The 1-based last base before it. */
  pos: number;
  /** The bases that it removes, adds, turns round or doubles, if that is known. */
  length: number | null;
}

export interface PlantingRecipe {
  count: number;
  lengths: [shortest: number, longest: number];
  /** Mobile elements, of which every other insertion is a copy. */
  elements: string[];
}

const KINDS = ['deletion', 'insertion', 'inversion', 'duplication', 'copy'] as const;
const SITE_DUPLICATION = 9;
/** Planted changes keep this far from each other. */
const MARGIN = 1000;
/** A call may be so many bases from its change, and its length may be off by this share. */
const TOLERANCE = { bases: 50, share: 0.1 };

/** Plants changes at random places, one in each equal share of the reference. */
export function plantChanges(
  reference: string,
  { count, lengths: [shortest, longest], elements }: PlantingRecipe,
  random: Random,
): { genome: string; changes: LargeChange[] } {
  const share = Math.floor(reference.length / count);
  const changes: LargeChange[] = [];
  let [genome, done] = ['', 0];
  for (let number = 0; number < count; number++) {
    const kind = KINDS[number % KINDS.length];
    const length = Math.round(shortest * (longest / shortest) ** random());
    const pos = number * share + MARGIN + Math.floor(random() * (share - length - 2 * MARGIN));
    const own = reference.slice(pos, pos + length);
    const element = elements[Math.floor(random() * elements.length)];
    const copy = random() < 0.5 ? element : reverseComplement(element);
    const added = {
      deletion: '',
      insertion: randomBases(random, length),
      inversion: reverseComplement(own),
      duplication: own,
      copy: own.slice(0, SITE_DUPLICATION) + copy,
    }[kind];
    genome += reference.slice(done, pos) + added;
    done = kind === 'deletion' || kind === 'inversion' ? pos + length : pos;
    changes.push(
      kind === 'copy' ? { kind: 'insertion', pos, length: added.length } : { kind, pos, length },
    );
  }
  return { genome: genome + reference.slice(done), changes };
}

/** A tandem duplication may also be called as an insertion anywhere along it. */
function isCallOf(change: LargeChange, call: LargeChange): boolean {
  const length = change.length ?? 0;
  const isAsInsertion = change.kind === 'duplication' && call.kind === 'insertion';
  return (
    (call.kind === change.kind || isAsInsertion) &&
    call.pos >= change.pos - TOLERANCE.bases &&
    call.pos <= change.pos + TOLERANCE.bases + (isAsInsertion ? length : 0) &&
    Math.abs((call.length ?? length) - length) <= TOLERANCE.share * length
  );
}

export function scoreChanges(
  changes: LargeChange[],
  calls: LargeChange[],
): { missed: LargeChange[]; falseCalls: LargeChange[] } {
  return {
    missed: changes.filter((change) => !calls.some((call) => isCallOf(change, call))),
    falseCalls: calls.filter((call) => !changes.some((change) => isCallOf(change, call))),
  };
}

/** Selects a sample's large changes: each event once, and the indels of 45 bases or more that are small variants. */
export const CALLS_SQL = `
  SELECT kind, pos, CASE WHEN kind = 'insertion' THEN event_length ELSE mate_pos - pos END AS length
  FROM breakpoints WHERE kind = 'insertion' OR mate_pos IS NULL OR mate_pos > pos
  UNION ALL
  SELECT iif(length(alt) > length(ref), 'insertion', 'deletion'), pos, abs(length(alt) - length(ref))
  FROM variants WHERE filter = 'PASS' AND event IS NULL AND abs(length(alt) - length(ref)) >= 45`;
