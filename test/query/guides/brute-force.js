import { reverseComplement } from '../../support/simulate.js';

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

/** The last row of the edit distances between `pattern` and `text`, given the first. */
function lastRow(pattern, text, first) {
  let row = first;
  for (const base of pattern) {
    const next = [row[0] + 1];
    for (let j = 0; j < text.length; j++)
      next.push(
        Math.min(
          row[j] + (base === text[j] || text[j] === '*' ? 0 : 1),
          row[j + 1] + 1,
          next[j] + 1,
        ),
      );
    row = next;
  }
  return row;
}

const reversed = (text) => [...text].reverse().join('');

/** For each position, the edits of a flank that ends there. The `optional` base may follow it. */
function flankEdits(flank, optional, read) {
  const text = '*'.repeat(flank.length) + read;
  const row = lastRow(flank, text, new Array(text.length + 1).fill(0)).slice(flank.length);
  return row.map((edits, at) =>
    Math.min(3, edits, optional && read[at - 1] === optional ? row[at - 1] : 3),
  );
}

/** A read's verdict at each `maxDistance`, by the rule with flanks in docs/screens.md. */
export function flankedVerdicts(guides, read, { forward, reverse, flanks }) {
  const lengths = guides.map(({ length }) => length);
  const positions = (from, to) =>
    [...Array(read.length + 1).keys()].filter((at) => at >= from && at <= to);
  const candidates = [];
  let floor = 6;
  for (const [strand, offsets] of [forward, reverse].entries()) {
    if (offsets.length === 0) continue;
    const { before, after, optionalG } = flanks;
    const [left, right] = strand ? [after, before].map(reverseComplement) : [before, after];
    const leftEdits = flankEdits(left, optionalG && !strand && 'G', read);
    const rightEdits = flankEdits(
      reversed(right),
      optionalG && strand && 'C',
      reversed(read),
    ).reverse();
    const [from, to] = [offsets[0] - 3, offsets.at(-1) + 3];
    const starts = positions(from, to);
    const ends = positions(from + Math.min(...lengths), to + Math.max(...lengths));
    const fewest = (edits, list) => Math.min(3, ...list.map((at) => edits[at]));
    floor = Math.min(floor, fewest(leftEdits, starts) + fewest(rightEdits, ends));
    for (const [guide, sequence] of guides.entries()) {
      const bases = strand ? reverseComplement(sequence) : sequence;
      const distance = Math.min(...offsets.map((offset) => prefixDistance(bases, read, offset)));
      if (distance > 3) continue;
      const scores = starts.flatMap((start) => {
        const text = read.slice(start);
        const row = lastRow(bases, text, [...Array(text.length + 1).keys()]);
        const shift = Math.min(...offsets.map((offset) => Math.abs(offset - start)));
        return ends
          .filter((end) => end >= start)
          .map((end) => shift + leftEdits[start] + row[end - start] + rightEdits[end]);
      });
      candidates.push({ guide, distance, score: Math.min(...scores) });
    }
  }
  const score = Math.min(...candidates.map((each) => each.score));
  const best = candidates.filter((each) => each.score === score);
  const distance = Math.min(...best.map((each) => each.distance));
  return [0, 1, 2, 3].map((maxDistance) => {
    if (distance > maxDistance || (distance > 1 && (score > 5 || score > floor + 3)))
      return 'unmatched';
    return best.every(({ guide }) => guide === best[0].guide)
      ? { guide: best[0].guide, distance }
      : 'ambiguous';
  });
}
