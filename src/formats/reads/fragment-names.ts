// The header lines that a batch keeps. SAM wants both mates of a pair under one name.
import type { Fragments } from './fragments.js';
import { copyNames, type ReadNames } from './read-batch.js';

const [SPACE, SLASH, ONE, TWO] = Buffer.from(' /12');
const SEPARATORS = new Set(Buffer.from('/._:-'));

function namesOf(ids: string[]): ReadNames {
  const offsets = new Int32Array(ids.length + 1);
  for (const [i, id] of ids.entries()) offsets[i + 1] = offsets[i] + id.length;
  const idLengths = Uint16Array.from(ids, ({ length }) => length);
  return { text: new TextEncoder().encode(ids.join('')), offsets, idLengths };
}

/** `lane:fragment`, both counted from 1. */
function numberedNames({ lane, firstRead, files, interleaved }: Fragments): ReadNames {
  const step = interleaved ? 2 : 1;
  return namesOf(
    Array.from(
      { length: files[0].count },
      (_, read) => `${lane + 1}:${Math.floor((firstRead + read) / step) + 1}`,
    ),
  );
}

/** The byte that is `back` from the end of a read's id. */
function idByte({ text, offsets, idLengths }: ReadNames, read: number, back: number): number {
  return text[offsets[read] + idLengths[read] - back];
}

/** Blanks the last character of an id, and a separator before it. */
function dropMark(names: ReadNames, read: number): void {
  const { text, offsets, idLengths } = names;
  const marks = idLengths[read] > 2 && SEPARATORS.has(idByte(names, read, 2)) ? 2 : 1;
  idLengths[read] -= marks;
  for (let i = 0; i < marks; i++) text[offsets[read] + idLengths[read] + i] = SPACE;
}

/** Only the mate can tell whether the ".1" of a name is a mark or the number of the pair. */
function dropMarks(names: ReadNames[], { files, interleaved }: Fragments): void {
  const [first, second = first] = names;
  const isPaired = interleaved || names.length === 2;
  for (let read = 0; read < files[0].count; read += interleaved ? 2 : 1) {
    if (first.idLengths[read] < 2) continue;
    const mate = interleaved ? read + 1 : read;
    const mark = idByte(first, read, 1);
    if (isPaired && mark !== idByte(second, mate, 1)) {
      dropMark(first, read);
      dropMark(second, mate);
    } else if (!isPaired && idByte(first, read, 2) === SLASH && (mark === ONE || mark === TWO))
      dropMark(first, read);
  }
}

/**
 * Replaces the parser's names with lasting ones that have no mate marks, or with none unless
 * `keep` wants them. Reads without names are numbered if `keep` wants even an empty list.
 */
export function settleNames(fragments: Fragments, keep?: (names: ReadNames) => boolean): void {
  const { files } = fragments;
  const parsed = files.flatMap(({ names }) => names ?? []);
  const areNamed = parsed.length === files.length && parsed[0].idLengths[0] > 0;
  let kept: (ReadNames | undefined)[] = [];
  if (!areNamed && keep?.(namesOf([]))) kept = files.map(() => numberedNames(fragments));
  else if (keep && parsed.some(keep)) {
    kept = files.map(({ names }) => names && copyNames(names));
    if (areNamed) dropMarks(kept as ReadNames[], fragments);
  }
  for (const [i, file] of files.entries()) file.names = kept[i];
}
