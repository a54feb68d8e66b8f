// Tells a reference from a guide library, reading each file once.
import type { Contig } from '../seq/genome.js';
import type { Annotation } from './annotation/annotation.js';
import { isGff } from './annotation/gff-line.js';
import { hasConstructs } from './genes/constructs.js';
import { holdsOnlyGuides, isFasta } from './genes/guide-fasta.js';
import { checkNoColumns, readGuideLibrary } from './genes/guide-library.js';
import type { LibraryColumns } from './genes/library-columns.js';
import { type GuideLibrary, isGuide } from './genes/guide-list.js';
import { inputError, inputName } from './input.js';
import { type ContigSink, readReference } from './reference.js';
import { headOf, openText } from './table/table.js';
import { showText } from './text.js';

const HEAD_BYTES = 1 << 16;

/**
 * A file that is neither a library nor a reference counts as a reference, since the errors of that
 * reader say what `index` accepts.
 */
function isLibrary(head: string, isWhole: boolean): boolean {
  if (isFasta(head)) return holdsOnlyGuides(head, isWhole);
  if (/^(LOCUS\s+\S+\s+(\d+|bp) |@)/.test(head.trimStart()) || isGff(head) || head.includes('\0'))
    return false;
  const lines = head.split('\n', 30).filter((line) => line.trim() !== '');
  const isRow = (line: string): boolean => /[\t,;]/.test(line) || line.split(/[\s"]/).some(isGuide);
  return lines.length > 0 && 2 * lines.filter(isRow).length >= lines.length;
}

function checkSingleGuides(path: string, library: GuideLibrary): GuideLibrary {
  if (!hasConstructs(library.sequences)) return library;
  throw inputError(
    path,
    'has constructs of several guides, which an index cannot hold; give this file itself to count',
  );
}

/** Refuses a contig whose name an earlier file has used. `files` has the file of each name so far. */
function claimNames(files: Map<string, string>, path: string, contigs: Contig[]): void {
  for (const { name } of contigs) {
    const earlier = files.get(name);
    if (earlier !== undefined)
      throw inputError(
        path,
        `duplicate contig name ${showText(name)}, first used in ${inputName(earlier)}; rename one, or leave a file out`,
      );
    files.set(name, path);
  }
}

/** What one file of a genome holds besides its bases. */
export interface ReferenceFile {
  contigs: Contig[];
  annotation?: Annotation;
}

/** Returns the guide library that is the only file; or streams references into `sink`, and describes each. */
export async function readIndexInput(
  paths: string[],
  sink: ContigSink,
  columns: LibraryColumns = {},
): Promise<GuideLibrary | ReferenceFile[]> {
  const files = new Map<string, string>();
  const references: ReferenceFile[] = [];
  for (const path of paths) {
    const source = openText(path);
    try {
      const head = await headOf(source, HEAD_BYTES);
      if (isLibrary(head.toString('latin1'), head.length < HEAD_BYTES)) {
        if (paths.length === 1)
          return checkSingleGuides(path, await readGuideLibrary(source, columns));
        throw inputError(
          path,
          'looks like a guide library, which must be indexed alone; only references can share an index',
        );
      }
      checkNoColumns(path, columns);
      const own = await readReference(path, sink, source.chunks);
      claimNames(files, path, own.contigs);
      references.push(own);
    } finally {
      await source.close();
    }
  }
  return references;
}
