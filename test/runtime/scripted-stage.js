import { BandseqError } from '../../dist/error.js';

/** Multiplies each input's value by the set-up, or fails as the input says. */
export const stage = {
  name: 'scripted',
  module: import.meta.url,
  start(factor) {
    if (factor === undefined) throw new Error('no factor');
    const task = ({ value, delay, fate }) => {
      if (delay) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delay);
      if (fate === 'refuse') throw new BandseqError('BAD_INPUT', `refused ${value}`);
      if (fate === 'throw') throw new TypeError('a bug');
      if (fate === 'exit') process.exit(3);
      while (fate === 'spin');
      return factor * value;
    };
    task.prepare = async (inputs) =>
      inputs[0].fate === 'wait' ? new Promise(() => undefined) : inputs.length;
    return task;
  },
};
