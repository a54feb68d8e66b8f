/** The least edits between a whole guide and any stretch of the read that starts at `offset`. */
export function prefixDistance(guide, read, offset) {
  const text = read.slice(offset, offset + guide.length + 4);
  let row = Array.from({ length: text.length + 1 }, (_, j) => j);
  for (let i = 0; i < guide.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < text.length; j++) {
      next.push(Math.min(row[j] + (guide[i] === text[j] ? 0 : 1), row[j + 1] + 1, next[j] + 1));
    }
    row = next;
  }
  return Math.min(...row);
}

/** `{ guide, distance }`, 'ambiguous' or 'unmatched', from each guide's distance. */
export function verdict(distances, maxDistance) {
  const distance = Math.min(...distances);
  if (distance > maxDistance) return 'unmatched';
  const guide = distances.indexOf(distance);
  return guide === distances.lastIndexOf(distance) ? { guide, distance } : 'ambiguous';
}
