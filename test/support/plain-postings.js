import { countPostings, unpackPostings } from '../../dist/index/packed-slice.js';

export function unpackSlice(slice) {
  const words = new Uint32Array(2 * countPostings(slice));
  unpackPostings(slice, 0, 0, words.length / 2, words, 0);
  return words;
}
