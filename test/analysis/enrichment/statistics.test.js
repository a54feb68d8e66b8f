import assert from 'node:assert/strict';
import {
  normalCdf,
  normalQuantile,
  studentCdf,
} from '../../../dist/analysis/enrichment/distributions.js';
import { benjaminiHochberg } from '../../../dist/analysis/enrichment/fdr.js';
import { fisherExact } from '../../../dist/analysis/enrichment/fisher.js';
import { fitVariance } from '../../../dist/analysis/enrichment/mean-variance.js';
import { aggregate } from '../../../dist/analysis/enrichment/rra.js';
import { simulateCounts } from '../../support/screen-counts.js';
import { between, seededRandom } from '../../support/simulate.js';

function near(found, expected, share, label = '') {
  assert.ok(Math.abs(found - expected) <= share * expected, `${label} ${found}, not ${expected}`);
}

function choose(n, k) {
  let ways = 1n;
  for (let i = 1; i <= k; i++) ways = (ways * BigInt(n - k + i)) / BigInt(i);
  return ways;
}

describe("Fisher's exact test", () => {
  it('gives the values of SciPy 1.17', () => {
    for (const [a, b, c, d, p] of [
      [0, 100, 2, 98, 0.49748743718592964],
      [1, 9, 11, 3, 0.0027594561852200836],
      [0, 0, 4, 5, 1],
      [5000, 99995000, 5200, 99994800, 0.0487822094937561],
      [5000, 99995000, 5200, 103994800, 1],
      [4000, 1e8, 9000, 3e8, 7.811187258835583e-50],
      [900, 1e8, 0, 1e8, 2.3613426016049012e-271],
      [3, 1e8, 40, 2e8, 6.81746864437399e-5],
      [5e7, 5e7, 50030000, 49970000, 2.2104405517950993e-5],
      [7000, 1e8, 3500, 1e8, 1.796729680301858e-260],
      [90000, 1e8, 10, 1e8, 0],
    ])
      near(fisherExact(a, b, c, d), p, 1e-6);
  });

  it('equals a sum over all tables in whole numbers', () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 2000; trial++) {
      const [a, b, c, d] = [0, 0, 0, 0].map(() => between(random, 0, trial % 2 ? 4 : 40));
      const ways = (x) => choose(a + b, x) * choose(c + d, a + c - x);
      let extreme = 0n;
      for (let x = Math.max(0, a - d); x <= a + Math.min(b, c); x++)
        if (ways(x) <= ways(a)) extreme += ways(x);
      const p = Number(extreme) / Number(choose(a + b + c + d, a + c));
      near(fisherExact(a, b, c, d), p, 1e-12, `${[a, b, c, d]}:`);
    }
  });
});

describe('the false discovery rate', () => {
  it('gives the values of SciPy 1.17', () => {
    const rates = benjaminiHochberg([0.01, 0.04, 0.03, 0.5, 0.005, 0.04]);
    [0.03, 0.048, 0.048, 0.5, 0.03, 0.048].forEach((rate, i) => near(rates[i], rate, 1e-12));
  });
});

describe("the normal and Student's distributions", () => {
  it('give the values of SciPy 1.17', () => {
    for (const [z, p] of [
      [-30, 4.906713927147908e-198],
      [-3.01, 0.0013062384487694675],
      [-2.99, 0.0013948872354922468],
      [0, 0.5],
      [1.5, 0.9331927987311419],
    ]) {
      near(normalCdf(z), p, 1e-10);
      assert.ok(Math.abs(normalQuantile(p) - z) < 1e-8, `${z}`);
    }
    for (const [t, degrees, p] of [
      [-3, 2, 0.04773298313335456],
      [1, 10, 0.8295534338489701],
      [-12, 400, 7.54213169153283e-29],
    ])
      near(studentCdf(t, degrees), p, 1e-8);
  });
});

describe('the mean-variance model', () => {
  for (const samples of [2, 6]) {
    it(`finds the simulated noise in ${samples} samples`, () => {
      const sizes = [0.5, 2, 1, 1, 2, 0.5].slice(0, samples);
      const depths = Object.fromEntries(sizes.map((size, i) => [`s${i}`, 200 * size]));
      const rows = simulateCounts({ seed: 2, genes: 2000, depths, noise: 0.2 }).slice(1);
      const counts = sizes.map((_, i) => Float64Array.from(rows, (row) => row[2 + i]));
      const part = (...range) => ({ counts: counts.slice(...range), sizes: sizes.slice(...range) });
      const { scale, power } = fitVariance(part(0, samples / 2), part(samples / 2));
      near(scale * 200 ** power, Math.expm1(0.2 ** 2), 0.15);
    });
  }
});

describe('rank aggregation', () => {
  /** The least, over ranks within alpha, of the binomial chance of so many so low. */
  function slowScore(ranks, alpha, ways) {
    const n = ranks.length;
    const tail = (u, k) =>
      ways.reduce((sum, count, i) => (i > k ? sum + count * u ** i * (1 - u) ** (n - i) : sum), 0);
    return Math.min(1, ...ranks.filter((u) => u <= alpha).map(tail));
  }

  for (const [n, alpha] of [
    [1, 0.25],
    [4, 0.25],
    [10, 0.5],
    [30, 0.25],
  ]) {
    it(`gives the p-values that drawing ${n} random ranks does`, () => {
      const random = seededRandom(n);
      const ways = Array.from({ length: n + 1 }, (_, i) => Number(choose(n, i)));
      const draws = Array.from({ length: 10000 }, () => {
        const ranks = Array.from({ length: n }, random).sort((a, b) => a - b);
        return { ranks, score: slowScore(ranks, alpha, ways) };
      }).sort((a, b) => a.score - b.score);
      for (const place of [20, 100, 500, 2000, 5000, 9000]) {
        const { score, p } = aggregate(draws[place].ranks, alpha);
        const share = draws.filter((draw) => draw.score <= draws[place].score).length / 10000;
        near(score, draws[place].score, 1e-9);
        near(p, share, 4 * Math.sqrt((1 - share) / place) + 1e-9);
      }
    });
  }

  it('is exact far into the tail', () => {
    // Two guides score u² if both are within u, or if one is within v, where 1 - (1 - v)² = u².
    const u = 1e-10;
    const v = -Math.expm1(Math.log1p(-u * u) / 2);
    near(aggregate([u, u], 0.25).p, u * u + 2 * v * (1 - u), 1e-8);
  });

  it('takes a gene with thousands of guides', () => {
    const ranks = (power) => Array.from({ length: 3000 }, (_, i) => ((i + 1) / 3001) ** power);
    assert.ok(aggregate(ranks(1), 0.25).p > 0.5);
    const { score, p } = aggregate(ranks(1.3), 0.25);
    assert.ok(score > 0 && score < 1e-20 && p > score && p < 3000 * score, `${score} ${p}`);
    assert.equal(aggregate(ranks(50), 0.25).p, 0);
  });
});
