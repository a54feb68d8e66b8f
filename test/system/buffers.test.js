import assert from 'node:assert/strict';
import { markAsUntransferable } from 'node:worker_threads';
import { transferableBuffers, freeBuffers } from '../../dist/system/buffers.js';

describe('releasing the movable buffers of a value', () => {
  it("frees a large one, and spares shared memory and Node's own", () => {
    const [large, marked] = [0, 1].map(() => new Uint8Array(1 << 20));
    markAsUntransferable(marked.buffer);
    const spared = [marked, Buffer.from('pooled'), new Uint8Array(new SharedArrayBuffer(1 << 20))];
    freeBuffers(transferableBuffers({ spared, deep: [{ large }] }));
    const lengths = [large, ...spared].map(({ length }) => length);
    assert.deepEqual(lengths, [0, 1 << 20, 6, 1 << 20]);
  });
});
