import { KERNEL_HEAP, loadKernel } from '../wasm.js';
import { type Alignment, CLIP, GAP_OPEN, MISMATCH, OVER_UNKNOWN } from './alignment.js';
import { KNOWN, MAX_READ_LENGTH } from './bases.js';
import { cigarOp, DELETION, INSERTION, MATCH, SOFT_CLIP } from './cigar.js';
import type { Genome } from './genome.js';

/** The most diagonals in one alignment. */
export const MAX_BAND = 160;

const OUTSIDE = -1;
const UNKNOWN = 4;
const SPAN = MAX_READ_LENGTH + MAX_BAND + 8;
const READ = KERNEL_HEAP;
const REFERENCE = READ + 2 * SPAN;
const GAPS = REFERENCE + 2 * SPAN;
const ROW_BEST = GAPS + 2 * SPAN;
const MATRIX = ROW_BEST + 2 * SPAN;
const MEMORY = MATRIX + 2 * MAX_BAND * (MAX_READ_LENGTH + 1);

interface Kernel {
  fill(...addressesAndCosts: number[]): void;
}

/** Banded alignment with affine gaps and soft clipping. Indels come out left-aligned. */
export class AffineAligner {
  private readonly kernel: Kernel;
  private readonly read: Uint8Array;
  private readonly reference: Int16Array;
  private readonly rowBest: Int16Array;
  private readonly matrix: Int16Array;
  private readonly unpacked = new Uint8Array(SPAN);
  private readonly reversedOps = new Int32Array(2 * SPAN);

  constructor(private readonly genome: Genome) {
    const [kernel, memory] = loadKernel<Kernel>(new URL('affine.wasm', import.meta.url), MEMORY);
    this.kernel = kernel;
    this.read = new Uint8Array(memory, READ, SPAN);
    this.reference = new Int16Array(memory, REFERENCE, SPAN);
    this.rowBest = new Int16Array(memory, ROW_BEST, SPAN);
    this.matrix = new Int16Array(memory, MATRIX, (MEMORY - MATRIX) / 2);
  }

  /** Aligns within one contig, on `width` (a multiple of 8) diagonals from `firstDiagonal` on. */
  align(
    read: Uint8Array,
    length: number,
    contig: number,
    firstDiagonal: number,
    width: number,
    out: Alignment,
  ): void {
    for (let i = 0; i < length; i++) this.read[i] = read[i];
    this.loadReference(contig, firstDiagonal, length + width);
    this.kernel.fill(
      READ,
      length,
      REFERENCE,
      width,
      MATRIX,
      GAPS,
      ROW_BEST,
      MISMATCH,
      OVER_UNKNOWN,
      GAP_OPEN,
      CLIP,
    );

    const { rowBest, matrix } = this;
    let row = length;
    let score = rowBest[length];
    for (let shorter = length - 1; shorter > 0; shorter--) {
      if (rowBest[shorter] - CLIP <= score) continue;
      row = shorter;
      score = rowBest[shorter] - CLIP;
    }
    let cell = 0;
    while (matrix[row * width + cell] !== rowBest[row]) cell++;
    out.score = score - CLIP;
    out.end = firstDiagonal + row + cell;
    out.start = firstDiagonal + this.traceBack(row, cell, width, out);
    out.push(SOFT_CLIP, length - row);
  }

  private loadReference(contig: number, from: number, length: number): void {
    const { genome, reference, unpacked } = this;
    genome.unpack(from, from + length, unpacked);
    for (let i = 0; i < length; i++) reference[i] = unpacked[i] < KNOWN ? UNKNOWN : unpacked[i] & 3;
    const first = genome.starts[contig] - from;
    const end = genome.ends[contig] - from;
    if (first > 0) reference.fill(OUTSIDE, 0, first);
    if (end < length) reference.fill(OUTSIDE, Math.max(0, end), length);
  }

  /**
   * Writes the CIGAR up to a cell and returns where it starts in the reference window. Taking a
   * match whenever one fits, from right to left, is what pushes each gap leftmost.
   */
  private traceBack(row: number, cell: number, width: number, out: Alignment): number {
    const { matrix, read, reference, reversedOps } = this;
    let opCount = 0;
    let matched = 0;
    out.edits = 0;
    while (row > 0) {
      const at = row * width + cell;
      const under = reference[row - 1 + cell];
      const same = read[row - 1] >= KNOWN && (read[row - 1] & 3) === under;
      const step = same ? 1 : under === UNKNOWN ? -OVER_UNKNOWN : -MISMATCH;
      if (under !== OUTSIDE && matrix[at] === matrix[at - width] + step) {
        if (!same) out.edits++;
        matched++;
        row--;
        continue;
      }
      if (matrix[at] === 0) break;
      const gap = this.gapInto(row, cell, width);
      reversedOps[opCount++] = cigarOp(MATCH, matched);
      reversedOps[opCount++] = cigarOp(gap > 0 ? DELETION : INSERTION, Math.abs(gap));
      out.edits += Math.abs(gap);
      matched = 0;
      cell -= gap;
      if (gap < 0) row += gap;
    }
    out.opCount = 0;
    out.push(SOFT_CLIP, row);
    out.push(MATCH, matched);
    while (opCount-- > 0) out.push(reversedOps[opCount] & 15, reversedOps[opCount] >> 4);
    return row + cell;
  }

  /** The length of the deletion, or minus that of the insertion, that explains a cell's score. */
  private gapInto(row: number, cell: number, width: number): number {
    const { matrix } = this;
    const at = row * width + cell;
    for (let gap = 1; gap < width; gap++) {
      const before = matrix[at] + GAP_OPEN + gap;
      if (gap <= cell && matrix[at - gap] === before) return gap;
      if (gap <= row && cell + gap < width && matrix[at - gap * width + gap] === before)
        return -gap;
    }
    throw new Error('the alignment matrix has a cell that no step leads to');
  }
}
