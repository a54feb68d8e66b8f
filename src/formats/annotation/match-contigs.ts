// Which of an annotation's contigs are the reference's.
import type { Warning } from '../../error.js';
import type { Contig } from '../../seq/genome.js';
import { ContigNames, coreName } from '../contig-names.js';
import { inputError, inputName } from '../input.js';
import { showText } from '../text.js';
import type { Annotation, ContigNotes } from './annotation.js';

const NAMES_SHOWN = 3;

function listed(contigs: { name: string }[]): string {
  const shown = contigs.slice(0, NAMES_SHOWN).map(({ name }) => showText(name));
  return shown.join(', ') + (contigs.length > NAMES_SHOWN ? ' and more' : '');
}

/**
 * The notes on each contig that has any, by its number. An annotation may have more contigs than the
 * reference, or fewer, but must not be of the same ones under other names.
 */
export function matchContigs(
  { path, contigs: all }: Annotation,
  contigs: Contig[],
  warnings: Warning[],
): Map<number, ContigNotes> {
  const names = new ContigNames(contigs, 'the reference');
  // Prokka's LOCUS line runs a long name into the length.
  const glued = new Map(contigs.map(({ name, length }, i) => [`${name}${length}`, i]));
  const matched = new Map<number, ContigNotes>();
  const extra: ContigNotes[] = [];
  for (const notes of all) {
    const spellings = [notes.name, ...(notes.aliases ?? [])];
    const contig =
      spellings.map((name) => names.find(name)).find((found) => found !== undefined) ??
      (notes.length === undefined ? glued.get(notes.name) : undefined);
    if (contig === undefined) {
      extra.push(notes);
      continue;
    }
    const { name, length } = contigs[contig];
    const problem = matched.has(contig)
      ? `contig ${showText(name)} has a second record; remove one`
      : names.describeWrongLength(name, notes.length ?? length);
    if (problem) throw inputError(path, `line ${notes.line}: ${problem}`);
    matched.set(contig, notes);
  }
  const bare = contigs.filter((_, contig) => !matched.has(contig));
  const bareNames = new Set(bare.map(({ name }) => coreName(name)));
  const misnamed =
    extra.find(({ name }) => bareNames.has(coreName(name))) ?? (matched.size === 0 && extra[0]);
  if (misnamed)
    throw inputError(path, `line ${misnamed.line}: ${names.describeUnknown(misnamed.name)}`);
  if (extra.length > 0 && bare.length > 0)
    warnings.push({
      code: 'annotation_contigs',
      message: `${inputName(path)}: has ${listed(extra)}, which the reference lacks, and nothing on the reference's ${listed(bare)}; rename any that are the same contig`,
    });
  return matched;
}
