import type { Stage } from '../runtime/stage.js';
import { packSlice, type Slice } from './packed-slice.js';
import { PostingSorter } from './sort-postings.js';

/** Sorts and packs a slice, given its plain postings in parts. */
export const stage: Stage<{ maxPerKey: number }, Uint32Array[], Slice> = {
  name: 'pack',
  module: import.meta.url,
  start({ maxPerKey }) {
    const sorter = new PostingSorter(maxPerKey);
    return (parts) => packSlice(sorter.sort(parts));
  },
};
