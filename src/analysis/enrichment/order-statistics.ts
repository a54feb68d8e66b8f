// The distribution of the k-th smallest of n uniform numbers, which is Beta(k, n - k + 1).

const NEGLIGIBLE = 1e-17;
const logFactorials = [0];

function logChoose(n: number, k: number): number {
  for (let i = logFactorials.length; i <= n; i++)
    logFactorials.push(logFactorials[i - 1] + Math.log(i));
  return logFactorials[n] - logFactorials[k] - logFactorials[n - k];
}

/** The log of the chance that exactly k of the n are below u. */
function logExactly(k: number, n: number, u: number): number {
  return logChoose(n, k) + k * Math.log(u) + (n - k) * Math.log1p(-u);
}

/** P(k or more of the n are below u), divided by P(exactly k are). */
function tailRatio(k: number, n: number, u: number): number {
  const odds = u / (1 - u);
  let sum = 1;
  for (let i = k, term = 1; term > sum * NEGLIGIBLE; i++) {
    term *= (odds * (n - i)) / (i + 1);
    sum += term;
  }
  return sum;
}

/** The log of the chance that the k-th smallest is at most u, for u in (0, 1). */
export function logOrderCdf(k: number, n: number, u: number): number {
  if (k >= n * u) return logExactly(k, n, u) + Math.log(tailRatio(k, n, u));
  // The terms of the series shrink only away from the mean n * u. For k below it, the lower tail is
  // summed and subtracted from 1.
  return Math.log1p(-Math.exp(logExactly(k - 1, n, u)) * tailRatio(n - k + 1, n, 1 - u));
}

/**
 * The u at which `logOrderCdf` is `logChance`, given that it is no less than `from`. That function
 * is concave in log u, so Newton's steps from below rise to the root and never pass it.
 */
export function orderQuantile(k: number, n: number, logChance: number, from: number): number {
  let u = Math.max(from, Math.exp((logChance - logChoose(n, k)) / k));
  for (;;) {
    const logCdf = logOrderCdf(k, n, u);
    const step = (logChance - logCdf) / (k * Math.exp(logExactly(k, n, u) - logCdf));
    if (!(step > 1e-10)) return u;
    u *= Math.exp(step);
  }
}
