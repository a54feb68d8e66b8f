import { readFileSync } from 'node:fs';

const PAGE_BYTES = 65536;
const compiled = new Map<string, WebAssembly.Module>();

/** Kernels keep their own data below this address; the caller lays out the memory above it. */
export const KERNEL_HEAP = 65536;

/** Starts a private copy of a kernel with `bytes` of memory, which never grows or moves. */
export function loadKernel<Exports>(url: URL, bytes: number): [Exports, ArrayBuffer] {
  const module = compiled.get(url.href) ?? new WebAssembly.Module(readFileSync(url));
  compiled.set(url.href, module);
  const { exports } = new WebAssembly.Instance(module);
  const memory = exports.memory as WebAssembly.Memory;
  memory.grow(Math.ceil(bytes / PAGE_BYTES));
  return [exports as Exports, memory.buffer];
}
