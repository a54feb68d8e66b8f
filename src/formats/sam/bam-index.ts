// BAI and CSI. Both file each record under the smallest bin of an eight-way tree that holds it.
// A position in a BAM file is a virtual offset: a BGZF member's start << 16 | an offset in its data.
import type { Contig } from '../../seq/genome.js';
import { BLOCK_BYTES, bgzfMembers, endBlock } from '../bgzf.js';

/** The smallest bins, and the windows of the linear index, are 2^14 bases wide. */
const WINDOW_SHIFT = 14;
/** Levels below the root. BAI always has five, which reach 2^29 bases. */
export const BAI_DEPTH = 5;

export function indexDepth(contigs: Contig[]): number {
  const fits = contigs.every(({ length }) => length < 2 ** (WINDOW_SHIFT + 3 * BAI_DEPTH));
  return fits ? BAI_DEPTH : BAI_DEPTH + 1;
}

function firstBinOf(level: number): number {
  return ((1 << (3 * level)) - 1) / 7;
}

/** The bin of [start, end). */
export function binOf(start: number, end: number, depth: number): number {
  for (let level = depth, shift = WINDOW_SHIFT; level > 0; level--, shift += 3)
    if (start >> shift === (end - 1) >> shift) return firstBinOf(level) + (start >> shift);
  return 0;
}

function firstWindowOf(bin: number, depth: number): number {
  let level = depth;
  while (bin < firstBinOf(level)) level--;
  return (bin - firstBinOf(level)) << (3 * (depth - level));
}

/** Neighbouring records that touch the same windows. They are inflated bytes [from, to). */
export interface RecordRun {
  contig: number;
  /** The bases under the first record; unplaced records have a negative `contig`. */
  start: number;
  end: number;
  from: number;
  to: number;
  mapped: number;
  unmapped: number;
}

/** The run that a record at byte `from` belongs to: the last one, or a new one. */
export function runFor(
  runs: RecordRun[],
  contig: number,
  start: number,
  end: number,
  from: number,
): RecordRun {
  const last = runs.at(-1);
  if (
    last?.contig === contig &&
    ((last.start ^ start) | ((last.end - 1) ^ (end - 1))) >> WINDOW_SHIFT === 0
  )
    return last;
  runs.push({ contig, start, end, from, to: from, mapped: 0, unmapped: 0 });
  return runs[runs.length - 1];
}

interface ContigIndex {
  /** For each bin, pairs of virtual offsets. */
  bins: Map<number, bigint[]>;
  /** For each window, the first record that reaches it or a later one. */
  windows: bigint[];
  from: bigint;
  to: bigint;
  mapped: number;
  unmapped: number;
}

/** Numbers as 32-bit and bigints as 64-bit integers, little-endian. */
export function packIntegers(values: (number | bigint)[]): Buffer {
  const bytes = Buffer.alloc(8 * values.length);
  let at = 0;
  for (const value of values)
    at =
      typeof value === 'bigint' ? bytes.writeBigUInt64LE(value, at) : bytes.writeInt32LE(value, at);
  return bytes.subarray(0, at);
}

/** Builds the index of a sorted BAM file as its pieces are written. */
export class BamIndex {
  private readonly contigs: (ContigIndex | undefined)[];
  private unplaced = 0;

  constructor(
    contigCount: number,
    private readonly depth: number,
  ) {
    this.contigs = Array.from({ length: contigCount });
  }

  get suffix(): string {
    return this.depth === BAI_DEPTH ? '.bai' : '.csi';
  }

  /** Adds a piece whose BGZF members, of the given sizes, start at byte `position` of the file. */
  add(runs: RecordRun[], memberSizes: number[], position: number): void {
    const starts = [position];
    for (const size of memberSizes) starts.push((position += size));
    const length = runs.at(-1)?.to;
    const virtual = (at: number): bigint =>
      at === length
        ? BigInt(position) << 16n
        : (BigInt(starts[Math.floor(at / BLOCK_BYTES)]) << 16n) | BigInt(at % BLOCK_BYTES);
    for (const run of runs) {
      if (run.contig < 0) this.unplaced += run.unmapped;
      else this.addRun(run, virtual(run.from), virtual(run.to));
    }
  }

  encode(): Buffer {
    const isBai = this.depth === BAI_DEPTH;
    const bytes = Buffer.concat([
      Buffer.from(isBai ? 'BAI\x01' : 'CSI\x01'),
      packIntegers([...(isBai ? [] : [WINDOW_SHIFT, this.depth, 0]), this.contigs.length]),
      ...this.contigs.map((contig) =>
        packIntegers(contig ? this.contigFields(contig, isBai) : isBai ? [0, 0] : [0]),
      ),
      packIntegers([BigInt(this.unplaced)]),
    ]);
    return isBai ? bytes : Buffer.concat([...bgzfMembers(bytes), endBlock()]);
  }

  private addRun(run: RecordRun, from: bigint, to: bigint): void {
    const contig = (this.contigs[run.contig] ??= {
      bins: new Map<number, bigint[]>(),
      windows: [],
      from,
      to,
      mapped: 0,
      unmapped: 0,
    });
    contig.to = to;
    contig.mapped += run.mapped;
    contig.unmapped += run.unmapped;
    while (contig.windows.length <= (run.end - 1) >> WINDOW_SHIFT) contig.windows.push(from);
    const bin = binOf(run.start, run.end, this.depth);
    const offsets = contig.bins.get(bin);
    if (!offsets) contig.bins.set(bin, [from, to]);
    // A reader inflates whole members, so a gap within one is not worth skipping.
    else if (offsets[offsets.length - 1] >> 16n === from >> 16n) offsets[offsets.length - 1] = to;
    else offsets.push(from, to);
  }

  /** BAI lists the windows after the bins; CSI gives each bin the entry of its first window. */
  private contigFields(contig: ContigIndex, isBai: boolean): (number | bigint)[] {
    const { bins, windows, from, to, mapped, unmapped } = contig;
    const binFields = (bin: number, first: bigint, offsets: bigint[]): (number | bigint)[] => [
      ...(isBai ? [bin] : [bin, first]),
      offsets.length / 2,
      ...offsets,
    ];
    const totalsBin = firstBinOf(this.depth + 1) + 1;
    return [
      bins.size + 1,
      ...[...bins].flatMap(([bin, offsets]) =>
        binFields(bin, windows[firstWindowOf(bin, this.depth)], offsets),
      ),
      ...binFields(totalsBin, 0n, [from, to, BigInt(mapped), BigInt(unmapped)]),
      ...(isBai ? [windows.length, ...windows] : []),
    ];
  }
}
