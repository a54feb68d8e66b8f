/** The cost of reading `a` as `b`. N matches nothing. */
export function difference(a, b) {
  return a === b && a !== 'N' ? 0 : 1;
}

/** The last row of the textbook matrix, given its first. */
export function lastRow(pattern, text, firstRow) {
  let above = firstRow;
  for (const base of pattern) {
    const row = [above[0] + 1];
    for (let j = 0; j < text.length; j++)
      row.push(Math.min(above[j] + difference(base, text[j]), above[j + 1] + 1, row[j] + 1));
    above = row;
  }
  return above;
}

export function levenshtein(a, b) {
  return lastRow(a, b, [...Array(b.length + 1).keys()]).at(-1);
}
