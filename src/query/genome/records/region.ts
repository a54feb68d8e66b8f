import type { CallExports } from '../../../kernel/bindings.js';
import type { Kernel } from '../../../kernel/kernel.js';
import { gatherRecords } from '../../../runtime/located-records.js';
import type { ShuffleInput } from '../../../runtime/stage.js';
import { decodeBases } from '../../../seq/bases.js';
import type { Genome } from '../../../seq/genome.js';
import { type Stretch, Stretches } from '../../../seq/stretches.js';
import type { CallingRules } from './calling-options.js';
import type { ErrorRates } from './error-rates.js';
import type { ReadType } from './read-type.js';
import { Records } from './records.js';
import { splitTargets } from './uncovered.js';

export type CallKernel = Kernel<CallExports>;

/** A mix of strains: the commoner one's share of the reads, and the sites at which they differ. */
export interface Mixture {
  majorShare: number;
  sites: number;
}

/** What all regions of a sample share. */
export interface RegionSetup {
  rules: CallingRules;
  readType: ReadType;
  /** Given for long reads. */
  errorRates?: ErrorRates;
  mixture?: Mixture;
  /** No record covers more reference bases than this, even once realigned. */
  reach: number;
  /** Each region comes with the records that start this near it. */
  halo: number;
}

/** Positions [from, to), and at least the records that start within the halo of them. */
export interface RegionInput extends Omit<ShuffleInput, 'bins'> {
  from: number;
  to: number;
}

/** Spilled records go straight into the kernel: those of a deep amplicon are too many to hold twice. */
function loadRecords(
  kernel: CallKernel,
  { located, bytes = new Uint8Array(0) }: RegionInput,
): [address: number, length: number] {
  if (!located) return [kernel.put(bytes), bytes.length];
  const loaded = gatherRecords(located, (length) =>
    kernel.view(Uint8Array, kernel.allocate(length), length),
  );
  return [loaded.byteOffset, loaded.length];
}

/**
 * A stretch of the genome to call, with the reads on and around it, sorted by start. Within it, a `pos` is
 * a small integer counted from `origin`. It reports on [from, to), and sees a halo around that.
 *
 * Its arrays are views of the kernel's memory, and are replaced when that grows. So none may be
 * kept in a variable across a step that allocates there.
 */
export class Region {
  readonly origin: number;
  readonly from: number;
  readonly to: number;
  /** The positions within [from, to) that are to be called. */
  readonly targets: Stretch[];
  /** It has no mapped read, and no position to store on its own. `reference` may then not be filled. */
  readonly isBlank: boolean;
  records!: Records;
  /** Base bytes, for every position that a read can reach. */
  reference!: Uint8Array;
  /** Each mapped read's record and first position. Reads that start together are in the input's order. */
  reads!: Uint32Array;
  starts!: Uint32Array;

  readonly reach: number;
  readonly rules: CallingRules;
  readonly readType: ReadType;
  readonly errorRates?: ErrorRates;
  readonly mixture?: Mixture;

  constructor(
    readonly kernel: CallKernel,
    readonly genome: Genome,
    private readonly scope: Stretches,
    input: RegionInput,
    { halo, reach, rules, readType, errorRates, mixture }: RegionSetup,
  ) {
    const { from, to } = input;
    this.reach = reach;
    this.rules = rules;
    this.readType = readType;
    this.errorRates = errorRates;
    this.mixture = mixture;
    const { exports } = kernel;
    this.origin = Math.max(0, from - halo - reach);
    // Positions are floats; `| 0` keeps every loop over positions on integers.
    this.from = (from - this.origin) | 0;
    this.to = (to - this.origin) | 0;
    this.targets = scope
      .within(from, to)
      .map(([start, end]) => [(start - this.origin) | 0, (end - this.origin) | 0]);

    kernel.onGrow = undefined;
    const positions = this.to + halo + 2 * reach;
    const reference = kernel.allocate(positions);
    exports.useReference(this.origin, reference, positions, reach, readType !== 'short');
    exports.listReads(...loadRecords(kernel, input), from - halo, to + halo);
    kernel.withTemporaryMemory(exports.sortReads);
    kernel.onGrow = () => {
      this.records = new Records(kernel.bytes);
      this.reference = kernel.view(Uint8Array, reference, positions);
      this.reads = kernel.view(Uint32Array, exports.reads.value, exports.readCount.value);
      this.starts = kernel.view(Uint32Array, exports.starts.value, exports.readCount.value);
    };
    kernel.onGrow();
    this.isBlank = this.reads.length === 0 && splitTargets(this).covered.length === 0;
    // A split read's further part is listed with the unmapped reads, and needs the reference too.
    if (!this.isBlank || (exports.recordCount.value > 0 && from < genome.end))
      genome.unpackWithFlanks(this.origin, this.origin + positions, this.reference);
  }

  /** The first read that starts at or after a position. */
  firstFrom(pos: number): number {
    return this.kernel.exports.firstFrom(pos);
  }

  /** The records that start in [from, to), and not in the halo. */
  ownReads(): Uint32Array {
    return this.reads.subarray(this.firstFrom(this.from), this.firstFrom(this.to));
  }

  /** The records of the unmapped reads that are filed in that stretch, in order. */
  ownUnmapped(): Uint32Array {
    const { kernel, records, origin, from, to } = this;
    const { reads, recordCount } = kernel.exports;
    return kernel
      .view(Uint32Array, reads.value, recordCount.value)
      .subarray(this.reads.length)
      .filter(
        (record) => records.start(record) >= origin + from && records.start(record) < origin + to,
      );
  }

  /** The reads that have a mark of marks.ts. */
  marked(mark: number): Uint32Array {
    const { kernel } = this;
    return kernel.withTemporaryMemory(() => {
      const list = kernel.allocate(4 * this.reads.length);
      return kernel.take(Uint32Array, list, kernel.exports.listMarked(mark, list));
    });
  }

  /** Once the votes are counted: how many a position has. */
  depthAt(pos: number): number {
    return this.kernel.exports.depthAt(pos);
  }

  /** The targets with a margin, which may reach into the halo. */
  aroundTargets(margin: number): Stretch[] {
    const widened = this.targets.map(([from, to]): Stretch => [from - margin, to + margin]);
    return Stretches.of(widened).within(0, this.reference.length - 1);
  }

  /** True if any of positions [from, to) is to be called. */
  touchesTarget(from: number, to: number): boolean {
    return this.scope.overlaps(this.origin + from, this.origin + to);
  }

  /** The reference's letter as VCF allows it: A, C, G, T or N. */
  letters(pos: number, length: number): string {
    return decodeBases(this.reference, pos, pos + length);
  }
}
