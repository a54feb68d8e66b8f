import assert from 'node:assert/strict';
import { decodePages, encodePage, PAGE_BYTES } from '../../dist/storage/level/index-pages.js';
import { seededRandom } from '../support/simulate.js';

describe('the pages of a section', () => {
  const random = seededRandom(3);
  const pages = [...new Array(9).fill(PAGE_BYTES), 1001].map((length) =>
    Buffer.alloc(length).map(() => 256 * random()),
  );
  let previous = 0;
  const values = pages.map((bytes) => {
    const page = encodePage(bytes, previous);
    previous = page.checksum;
    return page.value;
  });
  const decode = (stored) => Array.from(decodePages(stored, 0), ({ bytes }) => bytes);

  it('come back whole', () => assert.deepEqual(decode(values), pages));

  it('stop at the first that is damaged, missing or out of place', () => {
    for (const [i, value] of values.entries()) {
      const flipped = Buffer.from(value);
      flipped[Math.floor(random() * value.length)] ^= 4;
      for (const wrong of [flipped, undefined, values.at(i - 1)])
        assert.equal(decode(values.with(i, wrong)).length, i);
    }
  });
});
