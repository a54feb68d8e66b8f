import { readFileSync } from 'node:fs';
import { BandseqError } from '../error.js';
import type { MemoryHost } from './bindings.js';

const PAGE_BYTES = 65536;
const MAX_BYTES = 2 ** 32 - PAGE_BYTES;
/** Memory grows by this share more than is asked for. */
const SPARE_SHARE = 0.25;
/** Kernels take 16 bytes at a time, and may run this far past the end of a block. */
const SLACK_BYTES = 64;

/** A kernel keeps its own data below this address: at most 7 MB, of the mapper's candidates. */
export const KERNEL_HEAP = 10 << 20;

const compiled = new Map<string, WebAssembly.Module>();

/** The functions that a kernel declares and does not define. */
export type Host = Record<string, (...values: never[]) => unknown>;

type ArrayType<View> = new (buffer: ArrayBuffer, offset: number, length: number) => View;

function instantiate(
  module: WebAssembly.Module,
  imports: WebAssembly.Imports,
): WebAssembly.Instance {
  try {
    return new WebAssembly.Instance(module, imports);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    // V8 reserves 10 GB of addresses for each kernel, which some schedulers count as memory.
    const problem = 'out of virtual memory; under a limit such as "ulimit -v" or h_vmem';
    const remedy = 'set NODE_OPTIONS=--disable-wasm-trap-handler';
    throw new BandseqError('FAILED', `${problem}, ${remedy}`, { cause });
  }
}

/** A private copy of a WebAssembly kernel, with its memory. bindings.ts has each one's `Exports`. */
export class Kernel<Exports> {
  readonly exports: Exports;
  /** Views of the whole memory. Any view made before an `allocate` may be empty after it. */
  bytes!: Uint8Array<ArrayBuffer>;
  words!: Int32Array<ArrayBuffer>;
  floats!: Float64Array<ArrayBuffer>;
  /** Told when views must be made again. */
  onGrow?: () => void;
  /** Where the next block starts. */
  private top = KERNEL_HEAP;
  private readonly memory: WebAssembly.Memory;

  constructor(url: URL, host: Host = {}) {
    const module = compiled.get(url.href) ?? new WebAssembly.Module(readFileSync(url));
    compiled.set(url.href, module);
    const own: MemoryHost = { allocate: (bytes) => this.allocate(bytes >>> 0) };
    const functions = { ...host, ...own };
    const imports = WebAssembly.Module.imports(module).map((each) => [each.module, functions]);
    const { exports } = instantiate(module, Object.fromEntries(imports));
    this.exports = exports as Exports;
    this.memory = exports.memory as WebAssembly.Memory;
    this.reserve(0);
  }

  /** The address of a new block, a multiple of 16. It holds whatever was there before. */
  allocate(bytes: number): number {
    const address = this.top;
    this.reserve(bytes);
    this.top += 16 * Math.ceil(bytes / 16) + SLACK_BYTES;
    return address;
  }

  /** The address of a new block that holds a copy of `values`. */
  put(values: ArrayBufferView): number {
    const address = this.allocate(values.byteLength);
    this.bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), address);
    return address;
  }

  view<View>(type: ArrayType<View>, address: number, length: number): View {
    // Addresses leave the kernel as signed integers.
    return new type(this.bytes.buffer, address >>> 0, length);
  }

  /** A copy of an array in the kernel's memory. */
  take<View extends { slice(): View }>(
    type: ArrayType<View>,
    address: number,
    length: number,
  ): View {
    return this.view(type, address, length).slice();
  }

  /** Reads a list of structs of `bytes` each. `read` is given the index of one's first word. */
  readStructs<Item>(
    address: number,
    count: number,
    bytes: number,
    read: (words: Int32Array, at: number) => Item,
  ): Item[] {
    const items: Item[] = [];
    for (let i = 0; i < count; i++) items.push(read(this.words, (address + i * bytes) >>> 2));
    return items;
  }

  /** Runs `work`, and then frees what it allocated. */
  withTemporaryMemory<Result>(work: () => Result): Result {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  private reserve(bytes: number): void {
    const { memory } = this;
    const missing = this.top + bytes + 2 * SLACK_BYTES - memory.buffer.byteLength;
    if (missing <= 0) return;
    const room = MAX_BYTES - memory.buffer.byteLength;
    if (missing > room)
      throw new RangeError('one chunk needs over 4 GB; thin out very deep or repetitive reads');
    const wanted = Math.min(room, missing + SPARE_SHARE * (this.top - KERNEL_HEAP));
    memory.grow(Math.ceil(wanted / PAGE_BYTES));
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
    this.floats = new Float64Array(memory.buffer);
    this.onGrow?.();
  }
}
