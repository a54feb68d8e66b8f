// E. coli with planted deletions, inversions and insertions, and the scoring of breakpoints on it.
import { readFileSync } from 'node:fs';
import { type Random, randomBases } from '../../src/workflows/demo/simulate.js';
import { seededRandom } from '../../src/seq/random.js';

export interface PlantedEvent {
  kind: 'deletion' | 'inversion' | 'insertion';
  /** The 1-based last base before each change. */
  breaks: number[];
}

const KINDS = ['deletion', 'inversion', 'insertion'] as const;
const SHORTEST = 100;
const LONGEST = 20_000;
const TOLERANCE = 10;

export function reverseComplement(bases: string): string {
  return Array.from(bases, (base) => 'TGCA'['ACGT'.indexOf(base)] ?? 'N')
    .reverse()
    .join('');
}

/** Every other insertion is new sequence; the rest are copies from elsewhere in the genome. */
function insertion(random: Random, reference: string, length: number, number: number): string {
  const from = Math.floor(random() * (reference.length - length));
  return number % 2 === 0 ? randomBases(random, length) : reference.slice(from, from + length);
}

/** Plants `count` events at random places, one in each equal share of a one-contig FASTA. */
export function rearrange(
  fasta: string,
  count: number,
  seed: number,
): { genome: string; events: PlantedEvent[] } {
  const reference = readFileSync(fasta, 'utf8').replace(/^>.*|\s/g, '');
  const random = seededRandom(seed);
  const share = Math.floor(reference.length / count);
  const events: PlantedEvent[] = [];
  let genome = '';
  let done = 0;
  for (let number = 0; number < count; number++) {
    const kind = KINDS[number % KINDS.length];
    const length = Math.round(SHORTEST * (LONGEST / SHORTEST) ** random());
    const start = number * share + 1000 + Math.floor(random() * (share - length - 2000));
    genome += reference.slice(done, start);
    done = kind === 'insertion' ? start : start + length;
    if (kind === 'insertion') genome += insertion(random, reference, length, number);
    if (kind === 'inversion') genome += reverseComplement(reference.slice(start, done));
    events.push({ kind, breaks: [...new Set([start, done])] });
  }
  return { genome: genome + reference.slice(done), events };
}

/** An event is found if each of its breaks has a row of its kind; a row near no break is false. */
export function scoreBreakpoints(
  events: PlantedEvent[],
  rows: { pos: number; kind: string }[],
): { found: PlantedEvent[]; falseRows: typeof rows } {
  const near = (a: number, b: number): boolean => Math.abs(a - b) <= TOLERANCE;
  return {
    found: events.filter(({ kind, breaks }) =>
      breaks.every((at) => rows.some((row) => row.kind === kind && near(row.pos, at))),
    ),
    falseRows: rows.filter(
      ({ pos }) => !events.some(({ breaks }) => breaks.some((at) => near(pos, at))),
    ),
  };
}
