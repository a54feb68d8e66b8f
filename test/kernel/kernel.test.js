import assert from 'node:assert/strict';
import { loadParts } from '../support/parts.js';

describe('Kernel', () => {
  it('keeps its blocks when memory grows, and tells that views are stale', () => {
    const { kernel } = loadParts();
    const first = kernel.put(Int32Array.of(1, 2, 3));
    let told = 0;
    kernel.onGrow = () => told++;
    const second = kernel.allocate(50e6);
    kernel.bytes[second + 50e6 - 1] = 7;
    assert.equal(told, 1);
    assert.equal(kernel.bytes[second + 50e6 - 1], 7);
    assert.deepEqual([...kernel.take(Int32Array, first, 3)], [1, 2, 3]);
  });

  it('frees what `withTemporaryMemory` allocated, also after an error', () => {
    const { kernel } = loadParts();
    const address = kernel.withTemporaryMemory(() => kernel.allocate(100));
    const tooMuch = () => [kernel.allocate(100), kernel.allocate(2 ** 32)];
    assert.throws(() => kernel.withTemporaryMemory(tooMuch), /needs over 4 GB/);
    assert.equal(kernel.allocate(1), address);
  });
});
