// Slow, obvious answers from an array with a depth for each base.

export function perBase(extents, length) {
  const depths = new Array(length).fill(0);
  for (const [start, end] of extents) for (let at = start; at < end; at++) depths[at]++;
  return depths;
}

/** [pos, depth, next depth], where pos is the 1-based last base before the change. */
export function changes(depths) {
  return [...depths, 0]
    .map((next, pos) => [pos, depths[pos - 1] ?? 0, next])
    .filter(([, depth, next]) => depth !== next);
}

export function depthBreaks(depths, cutoff, maxGap) {
  const inner = changes(depths)
    .filter(([, depth, next]) => depth >= cutoff !== next >= cutoff)
    .map(([pos]) => pos)
    .slice(1, -1);
  return inner.filter((pos, i) => Math.abs(inner[i ^ 1] - pos) < maxGap);
}

export function spanBreaks(extents, length, window, span) {
  const isSpanned = (at) =>
    extents.filter(([start, end]) => start <= at && end > at + window).length >= span;
  const windows = Array.from({ length }, (_, at) => (isSpanned(at) ? '#' : '.')).join('');
  return [...windows.matchAll(/(?<=#)\.+(?=#)/g)]
    .flatMap(({ 0: run, index }) => [...new Set([index + window, index + run.length])])
    .sort((a, b) => a - b);
}

export function randomExtents(random, count, length, longest) {
  return Array.from({ length: count }, () => {
    const start = Math.floor(random() * length);
    return [start, Math.min(length, start + Math.floor(random() * longest))];
  });
}

export function shuffled(random, items) {
  return items
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
}
