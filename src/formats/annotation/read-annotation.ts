import type { Contig } from '../../seq/genome.js';
import { ContigNames } from '../contig-names.js';
import { inputError, truncatedError } from '../input.js';
import { eachLine } from '../lines.js';
import { decodeName, emptyFile, readText } from '../text.js';
import type { Annotation } from './annotation.js';
import { GenbankFeatures } from './genbank-features.js';
import { GffFeatures } from './gff-features.js';

/**
 * Streams a GenBank, GFF3 or GTF file, plain or gzipped, and passes over any sequences. The genes of
 * other contigs than these may be left out.
 */
export async function readAnnotation(path: string, contigs: Contig[]): Promise<Annotation> {
  const names = new ContigNames(contigs);
  let reader: GenbankFeatures | GffFeatures | undefined;
  let isOpenRecord = false;
  await eachLine(path, readText(path), (bytes, start, end, line) => {
    if (reader instanceof GffFeatures && reader.ended) return;
    const text = decodeName(bytes, start, end).trimEnd();
    if (!reader && text === '') return;
    if (!reader && text.trimStart().startsWith('>'))
      throw inputError(
        path,
        `line ${line}: is FASTA, which has no genes; give GenBank, GFF3 or GTF`,
      );
    reader ??= /^\s*LOCUS\s/.test(text)
      ? new GenbankFeatures(path)
      : new GffFeatures(path, (name) => names.find(name) !== undefined);
    if (reader instanceof GffFeatures) return reader.addLine(text.trimStart(), line);
    const isLocus = /^\s{0,4}LOCUS\s/.test(text);
    isOpenRecord = isLocus || (isOpenRecord && !/^(ORIGIN|\s*\/\/$)/.test(text));
    reader.addLine(isLocus ? text.trimStart() : text, line);
  });
  if (!reader) throw emptyFile(path, 'GenBank, GFF3 or GTF');
  const annotation = reader.finish();
  if (isOpenRecord) throw truncatedError(path, `record ${annotation.contigs.at(-1)?.name}`);
  if (annotation.contigs.length === 0)
    throw inputError(path, 'has no features; give GenBank, GFF3 or GTF');
  return annotation;
}
