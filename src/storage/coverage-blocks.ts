// The layout is described in breakpoint-schema.ts.
import type { Transitions } from '../seq/coverage.js';
import type { Database } from './database.js';

const BLOCK_TRANSITIONS = 256;
/** Character codes stay below the surrogates. */
const CODES = 0xd800 - 1;

/** The columns of a stored block, after its contig. */
export type CoverageBlock = [
  count: number,
  base: number,
  span: number,
  boundaries: string,
  before: number,
  least: number,
  depths: string,
];

/** Values as characters from 1 up, and what to add to those; nothing if they lie too far apart. */
function asText(values: number[]): [number, string] | undefined {
  const least = Math.min(...values) - 1;
  if (Math.max(...values) - least > CODES) return undefined;
  for (let i = 0; i < values.length; i++) values[i] -= least;
  return [least, String.fromCharCode(...values)];
}

/** Encodes transitions [from, to), with `shift` added to their boundaries. */
export function coverageBlocks(
  transitions: Transitions,
  from = 0,
  to = transitions.depths.length,
  shift = 0,
): CoverageBlock[] {
  const blocks: CoverageBlock[] = [];
  const encode = (first: number, end: number): void => {
    const count = end - first;
    const span = transitions.boundaries[end - 1] - transitions.boundaries[first];
    const residuals: number[] = [];
    const levels: number[] = [];
    for (let i = 1; i <= count; i++) {
      residuals.push(
        transitions.boundaries[first + i - 1] + shift - Math.floor((i * span) / count),
      );
      levels.push(transitions.depths[first + i - 1]);
    }
    const [boundaries, depths] = [asText(residuals), asText(levels)];
    if (boundaries && depths) {
      blocks.push([
        count,
        boundaries[0],
        span,
        boundaries[1],
        first > 0 ? transitions.depths[first - 1] : 0,
        ...depths,
      ]);
    } else {
      encode(first, first + (count >> 1));
      encode(first + (count >> 1), end);
    }
  };
  for (let first = from; first < to; first += BLOCK_TRANSITIONS)
    encode(first, Math.min(to, first + BLOCK_TRANSITIONS));
  return blocks;
}

/** Returns a function that stores a contig's blocks, which must come in order. */
export function coverageWriter(
  database: Database,
): (contigId: number, blocks: CoverageBlock[]) => void {
  const insert = database.prepare('INSERT INTO coverage_block VALUES (?, ?, ?, ?, ?, ?, ?, ?)');
  return (contigId, blocks) => blocks.forEach((block) => insert.run(contigId, ...block));
}

/** A contig's transitions, a block at a time. Far quicker than the view. */
export function* storedCoverage(database: Database, contigId: number): Generator<Transitions> {
  const select =
    'SELECT count, base, span, boundaries, before, least, depths FROM coverage_block WHERE contig_id = ? ORDER BY rowid';
  for (const [count, base, span, boundaries, , least, depths] of database
    .prepare<[number], CoverageBlock>(select)
    .raw()
    .iterate(contigId)) {
    const block = { boundaries: new Uint32Array(count), depths: new Int32Array(count) };
    for (let i = 0; i < count; i++) {
      block.boundaries[i] = base + Math.floor(((i + 1) * span) / count) + boundaries.charCodeAt(i);
      block.depths[i] = least + depths.charCodeAt(i);
    }
    yield block;
  }
}
