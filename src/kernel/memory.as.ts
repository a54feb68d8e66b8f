// What every kernel has from kernel.ts.

/** A block that lasts until the host frees it. It is not cleared, and has 64 spare bytes after it. */
export declare function allocate(bytes: usize): usize;

/** Quicker than `memory.copy` for a few hundred bytes. Copies up to 15 bytes too many. */
export function copyShort(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
}
