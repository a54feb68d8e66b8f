// Loads only the postings that a few reads could look up. All of the index is still read and checked,
// but filling gigabytes of new memory with it takes the operating system several times as long.
import { packSlice, type Slice } from '../../../index/packed-slice.js';
import { KeyFilter, WantedPostings } from '../../../index/wanted-postings.js';
import type { Stage } from '../../../runtime/stage.js';
import { type IndexName, openIndex, using } from './index-access.js';

function sharedSlice(bytes: number): Slice {
  return new DataView(new SharedArrayBuffer(bytes));
}

/** An input is the numbers of some slices, and `Resources.loaded` is the bits of a `KeyFilter`. */
export const stage: Stage<IndexName, number[], Slice[]> = {
  name: 'pick',
  module: import.meta.url,
  start(index, resources) {
    const reader = openIndex(index, resources);
    const postings = new WantedPostings(reader, new KeyFilter(resources.loaded as Int32Array));
    return (numbers) =>
      using(reader, async () => {
        const slices: Slice[] = [];
        for (const number of numbers)
          slices.push(packSlice(await postings.read(number), sharedSlice));
        return slices;
      });
  },
};
