// Count tables of simulated screens, with known effects.
import { seededRandom } from './simulate.js';

export function normal(random) {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

function poisson(random, mean) {
  if (mean > 50) return Math.max(0, Math.round(mean + Math.sqrt(mean) * normal(random)));
  let count = 0;
  for (let left = random(); left > Math.exp(-mean); left *= random()) count++;
  return count;
}

/**
 * Gene `g<i>` has guides `g<i>_<j>`. `depths` gives each sample's typical count, and samples named
 * `t...` are treated: `fold(i, j)` multiplies their means. `noise` is the spread of log counts.
 * Samples whose names end alike, as `c1` and `t1` do, share a further spread of `pairNoise`.
 */
export function simulateCounts({
  seed,
  genes,
  depths,
  fold = () => 1,
  guides = () => 4,
  noise = 0.2,
  pairNoise = 0,
}) {
  const random = seededRandom(seed);
  const rows = [['sgRNA', 'gene', ...Object.keys(depths)]];
  for (let i = 0; i < genes; i++) {
    for (let j = 0; j < guides(i); j++) {
      const abundance = Math.exp(0.7 * normal(random));
      const ofPair = {};
      const counts = Object.entries(depths).map(([sample, depth]) => {
        const effect = sample.startsWith('t') ? fold(i, j) : 1;
        const shared = (ofPair[sample.slice(1)] ??= pairNoise
          ? Math.exp(pairNoise * normal(random))
          : 1);
        return poisson(
          random,
          depth * abundance * shared * effect * Math.exp(noise * normal(random)),
        );
      });
      rows.push([`g${i}_${j}`, `g${i}`, ...counts]);
    }
  }
  return rows;
}

export const tsv = (rows) => rows.map((row) => `${row.join('\t')}\n`).join('');
