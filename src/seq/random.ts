import { avalanche } from './murmur.js';

/** A seeded stream of numbers in [0, 1). */
export function seededRandom(seed: number): () => number {
  let state = avalanche(seed);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return (avalanche(state) >>> 0) / 2 ** 32;
  };
}
