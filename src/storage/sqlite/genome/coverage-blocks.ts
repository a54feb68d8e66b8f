// The layout is described in breakpoint-schema.ts.
import type { Transitions } from '../../../seq/coverage.js';
import type { Database } from '../database.js';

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

const residuals = new Float64Array(BLOCK_TRANSITIONS);
const levels = new Float64Array(BLOCK_TRANSITIONS);
const characters = Buffer.alloc(2 * BLOCK_TRANSITIONS);

/** Values as characters from 1 up, and what to add to those; nothing if they lie too far apart. */
function asText(values: Float64Array, count: number): [number, string] | undefined {
  let least = values[0];
  for (let i = 1; i < count; i++) least = Math.min(least, values[i]);
  for (let i = 0; i < count; i++) {
    const code = values[i] - least + 1;
    if (code > CODES) return undefined;
    characters[2 * i] = code;
    characters[2 * i + 1] = code >> 8;
  }
  return [least - 1, characters.toString('utf16le', 0, 2 * count)];
}

/** Appends `count` transitions as one block, or as more if their values lie too far apart. */
function addBlocks(
  transitions: Transitions,
  first: number,
  count: number,
  shift: number,
  blocks: CoverageBlock[],
): void {
  const { boundaries, depths } = transitions;
  const span = boundaries[first + count - 1] - boundaries[first];
  for (let i = 0; i < count; i++) {
    residuals[i] = boundaries[first + i] + shift - Math.floor(((i + 1) * span) / count);
    levels[i] = depths[first + i];
  }
  const places = asText(residuals, count);
  const heights = asText(levels, count);
  if (places && heights) {
    blocks.push([
      count,
      places[0],
      span,
      places[1],
      first > 0 ? depths[first - 1] : 0,
      heights[0],
      heights[1],
    ]);
  } else {
    addBlocks(transitions, first, count >> 1, shift, blocks);
    addBlocks(transitions, first + (count >> 1), count - (count >> 1), shift, blocks);
  }
}

/** Encodes transitions [from, to), with `shift` added to their boundaries. */
export function coverageBlocks(
  transitions: Transitions,
  from = 0,
  to = transitions.depths.length,
  shift = 0,
): CoverageBlock[] {
  const blocks: CoverageBlock[] = [];
  for (let first = from; first < to; first += BLOCK_TRANSITIONS)
    addBlocks(transitions, first, Math.min(to - first, BLOCK_TRANSITIONS), shift, blocks);
  return blocks;
}

/** Returns a function that stores a contig's blocks, which must come in order. */
export function coverageWriter(
  database: Database,
): (contigId: number, blocks: CoverageBlock[]) => void {
  const insert = database.prepare('INSERT INTO coverage_block VALUES (?, ?, ?, ?, ?, ?, ?, ?)');
  return (contigId, blocks) => blocks.forEach((block) => insert.run(contigId, ...block));
}

/** The bases before a block's transition number `i`. */
export function boundaryAt(block: CoverageBlock, i: number): number {
  const { 0: count, 1: base, 2: span, 3: boundaries } = block;
  return base + Math.floor(((i + 1) * span) / count) + boundaries.charCodeAt(i);
}

export function depthAfter({ 5: least, 6: depths }: CoverageBlock, i: number): number {
  return least + depths.charCodeAt(i);
}

export function storedBlocks(database: Database, contigId: number): Iterable<CoverageBlock> {
  const select =
    'SELECT count, base, span, boundaries, before, least, depths FROM coverage_block WHERE contig_id = ? ORDER BY rowid';
  return database.prepare<[number], CoverageBlock>(select).raw().iterate(contigId);
}

/** A contig's transitions, a block at a time. Far quicker than the view. */
export function* storedCoverage(database: Database, contigId: number): Generator<Transitions> {
  for (const block of storedBlocks(database, contigId)) {
    const [count] = block;
    const transitions = { boundaries: new Uint32Array(count), depths: new Int32Array(count) };
    for (let i = 0; i < count; i++) {
      transitions.boundaries[i] = boundaryAt(block, i);
      transitions.depths[i] = depthAfter(block, i);
    }
    yield transitions;
  }
}
