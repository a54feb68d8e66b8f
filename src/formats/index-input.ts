// Tells a reference from a guide library, reading the input once.
import { holdsOnlyGuides, isFasta } from './genes/guide-fasta.js';
import { checkNoColumns, readGuideLibrary } from './genes/guide-library.js';
import type { LibraryColumns } from './genes/library-columns.js';
import { type GuideLibrary, isGuide } from './genes/guide-list.js';
import { type ContigSink, readReference } from './reference.js';
import { headOf, openText } from './table/table.js';

const HEAD_BYTES = 1 << 16;

/**
 * A file that is neither a library nor a reference counts as a reference, since the errors of that
 * reader say what `index` accepts.
 */
function isLibrary(head: string, isWhole: boolean): boolean {
  if (isFasta(head)) return holdsOnlyGuides(head, isWhole);
  if (/^(LOCUS\s+\S+\s+\d+ |@)/.test(head.trimStart()) || head.includes('\0')) return false;
  const lines = head.split('\n', 30).filter((line) => line.trim() !== '');
  const isRow = (line: string): boolean => /[\t,;]/.test(line) || line.split(/[\s"]/).some(isGuide);
  return lines.length > 0 && 2 * lines.filter(isRow).length >= lines.length;
}

/** Returns the guide library at `path`; or, if it is a reference, streams that into `sink`. */
export async function readIndexInput(
  path: string,
  sink: ContigSink,
  columns: LibraryColumns = {},
): Promise<GuideLibrary | undefined> {
  const source = openText(path);
  try {
    const head = await headOf(source, HEAD_BYTES);
    if (isLibrary(head.toString('latin1'), head.length < HEAD_BYTES))
      return await readGuideLibrary(source, columns);
    checkNoColumns(path, columns);
    await readReference(path, sink, source.chunks);
    return undefined;
  } finally {
    await source.close();
  }
}
