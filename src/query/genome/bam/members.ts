import { BLOCK_BYTES, MAX_MEMBER_BYTES, writeMember } from '../../../formats/bgzf.js';
import { freeBuffers, transferableBuffers } from '../../../system/buffers.js';
import type { CallKernel } from '../records/region.js';

/** Compresses blocks of BAM records, which lie in a kernel's memory, into a row of BGZF members. */
export class Members {
  readonly sizes: number[] = [];
  private out: Buffer;
  private filled = 0;
  private readonly deflated: number;

  constructor(
    private readonly kernel: CallKernel,
    expectedBytes: number,
  ) {
    // Pages that stay unused cost nothing.
    this.out = Buffer.alloc(expectedBytes + MAX_MEMBER_BYTES);
    this.deflated = kernel.allocate(3 * BLOCK_BYTES);
  }

  get bytes(): Uint8Array {
    return this.out.subarray(0, this.filled);
  }

  add(block: Uint8Array): void {
    const { kernel, deflated, filled, out } = this;
    if (filled + MAX_MEMBER_BYTES > out.length) {
      this.out = Buffer.alloc(2 * out.length);
      out.copy(this.out, 0, 0, filled);
      freeBuffers(transferableBuffers(out));
    }
    const length = kernel.exports.deflate(block.byteOffset, block.length, deflated);
    this.filled = writeMember(block, kernel.view(Uint8Array, deflated, length), this.out, filled);
    this.sizes.push(this.filled - filled);
  }
}
