import assert from 'node:assert/strict';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { BLOCK_BYTES } from '../../dist/formats/bgzf.js';
import { loadParts } from '../support/parts.js';
import { between, seededRandom } from '../support/simulate.js';

describe("the kernel's deflate", () => {
  const random = seededRandom(17);
  let parts;
  before(() => (parts = loadParts()));

  function deflate(bytes) {
    const { kernel } = parts;
    return kernel.withTemporaryMemory(() => {
      const [input, output] = [kernel.put(bytes), kernel.allocate(3 * BLOCK_BYTES)];
      return kernel.take(Uint8Array, output, parts.deflate(input, bytes.length, output));
    });
  }

  /** Runs of literals, some far commoner than others, and copies of every length and distance. */
  function mixture(size) {
    const bytes = Buffer.alloc(size);
    const [skew, copyShare] = [random(), random()];
    for (let at = 0; at < size;) {
      const distance = Math.ceil(40_000 ** random());
      const isCopy = distance <= at && random() < copyShare;
      for (const end = Math.min(size, at + Math.ceil(600 ** random())); at < end; at++)
        bytes[at] = isCopy ? bytes[at - distance] : Math.log(random()) / Math.log(skew);
    }
    return bytes;
  }

  it('gives zlib back any bytes, and never grows them by more than five', () => {
    const noise = Buffer.alloc(BLOCK_BYTES).map(() => 256 * random());
    const sizes = [0, 1, 5, 6, 7, 300, BLOCK_BYTES];
    for (let i = 0; i < 100; i++) sizes.push(between(random, 1, BLOCK_BYTES));
    for (const bytes of [noise, Buffer.alloc(BLOCK_BYTES, 7), ...sizes.map(mixture)]) {
      const deflated = deflate(bytes);
      assert.ok(deflated.length <= bytes.length + 5);
      assert.ok(inflateRawSync(deflated).equals(bytes));
    }
  });

  it("is near zlib's fastest level in size, and the same whatever came before", () => {
    const blocks = Array.from({ length: 10 }, () => mixture(BLOCK_BYTES));
    const ours = blocks.map(deflate);
    const total = (list) => Buffer.concat(list).length;
    assert.ok(
      total(ours) < 1.1 * total(blocks.map((bytes) => deflateRawSync(bytes, { level: 1 }))),
    );
    assert.deepEqual(blocks.toReversed().map(deflate), ours.toReversed());
  });
});
