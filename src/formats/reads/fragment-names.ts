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
function dropMateSuffix(names: ReadNames, read: number): void {
  const { text, offsets, idLengths } = names;
  const suffixLength = idLengths[read] > 2 && SEPARATORS.has(idByte(names, read, 2)) ? 2 : 1;
  idLengths[read] -= suffixLength;
  for (let i = 0; i < suffixLength; i++) text[offsets[read] + idLengths[read] + i] = SPACE;
}

/**
 * A final ".1" may be a mate suffix or the serial number of the pair. It is a suffix only if the
 * name of the mate ends differently.
 */
function dropMateSuffixes(names: ReadNames[], { files, interleaved }: Fragments): void {
  const [first, second = first] = names;
  const isPaired = interleaved || names.length === 2;
  for (let read = 0; read < files[0].count; read += interleaved ? 2 : 1) {
    if (first.idLengths[read] < 2) continue;
    const mate = interleaved ? read + 1 : read;
    const suffix = idByte(first, read, 1);
    if (isPaired && suffix !== idByte(second, mate, 1)) {
      dropMateSuffix(first, read);
      dropMateSuffix(second, mate);
    } else if (!isPaired && idByte(first, read, 2) === SLASH && (suffix === ONE || suffix === TWO))
      dropMateSuffix(first, read);
  }
}

/**
 * The parser reuses the memory of its names. This copies them, without mate suffixes such as /1, if
 * `keep` wants them, and otherwise drops them. Reads that have no names are numbered, if `keep`
 * accepts an empty list.
 */
export function finaliseNames(fragments: Fragments, keep?: (names: ReadNames) => boolean): void {
  const { files } = fragments;
  const parsed = files.flatMap(({ names }) => names ?? []);
  const areNamed = parsed.length === files.length && parsed[0].idLengths[0] > 0;
  let kept: (ReadNames | undefined)[] = [];
  if (!areNamed && keep?.(namesOf([]))) kept = files.map(() => numberedNames(fragments));
  else if (keep && parsed.some(keep)) {
    kept = files.map(({ names }) => names && copyNames(names));
    if (areNamed) dropMateSuffixes(kept as ReadNames[], fragments);
  }
  for (const [i, file] of files.entries()) file.names = kept[i];
}
