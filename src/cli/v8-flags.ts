/** Under a budget as small as this, the tens of megabytes of V8's young generation count. */
const SMALL_BUDGET = 500e6;

/** Sets V8 up for a command that runs stages. A library must not do this to its host program. */
export function tuneV8(hasMemoryBudget: boolean, budget = Infinity): void {
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  // V8 counts the buffers that pass through a run towards its next garbage collection. The heap is
  // only a few megabytes, so it collects dozens of times a second. Letting the heap grow further
  // saves a tenth of a query's CPU time.
  if (!hasMemoryBudget) setFlagsFromString('--heap-growing-percent=300');
  if (budget <= SMALL_BUDGET) setFlagsFromString('--semi-space-growth-factor=1');
  // The hot loops are in WebAssembly, and optimising the remaining JavaScript costs more time than
  // it saves, so V8 is told to wait longer before it does. Only Node 20's V8 has this flag; later
  // versions have a cheaper compiler for such code.
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=600000');
}
