/** Does one task. Its output depends on the set-up and the input, and on nothing else. */
export type Task<Input, Output> = (input: Input) => Output | Promise<Output>;

/**
 * A pure step of a job. Its module exports it as `stage`, so any thread or process can load it.
 * Set-up, inputs and outputs are plain data. An input's and an output's buffers are given away.
 */
export interface Stage<Setup, Input, Output> {
  name: string;
  /** The module's `import.meta.url`. */
  module: string;
  start(setup: Setup): Task<Input, Output> | Promise<Task<Input, Output>>;
}

export type Inputs<Input> = Iterable<Input> | AsyncIterable<Input>;

export async function loadStage(module: string): Promise<Stage<unknown, unknown, unknown>> {
  return ((await import(module)) as { stage: Stage<unknown, unknown, unknown> }).stage;
}
