const LINE_BASES = 60;

/** One FASTA record, from a sequence that comes in pieces of any length. */
export function* fastaRecord(name: string, pieces: Iterable<string>): Generator<string> {
  yield `>${name}\n`;
  let rest = '';
  for (const piece of pieces) {
    rest += piece;
    let at = 0;
    for (; at + LINE_BASES <= rest.length; at += LINE_BASES)
      yield `${rest.slice(at, at + LINE_BASES)}\n`;
    rest = rest.slice(at);
  }
  if (rest !== '') yield `${rest}\n`;
}
