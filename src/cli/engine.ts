/** Sets V8 up for a command that runs stages. A library must not do this to its host program. */
export function tuneEngine(hasMemoryBudget: boolean): void {
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  // V8 counts the buffers that pass through a run against a heap of a few megabytes, and so collects
  // it dozens of times a second. Letting the heap grow further saves a tenth of a query's CPU time.
  if (!hasMemoryBudget) setFlagsFromString('--heap-growing-percent=300');
  // The hot loops are in kernels, and compiling a merely warm function takes longer than it saves.
  // Versions after Node 20's have a cheaper compiler for those, and lack the flag.
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=600000');
}
