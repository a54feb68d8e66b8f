import { BandseqError, option, type Warning } from '../../error.js';
import { CONTROL_GENE } from '../../formats/genes/gene-names.js';
import { readNames } from '../../formats/genes/name-list.js';
import { inputError } from '../../formats/input.js';
import type { CountTable } from '../../storage/sqlite/screen/guide-counts.js';

/** The numbers of the guides that the file lists, or with no file of those that have no gene. */
export async function findControlGuides(
  { guides, genes }: CountTable,
  path: string | undefined,
  warnings: Warning[],
): Promise<Set<number>> {
  const names = new Set(path === undefined ? [CONTROL_GENE] : await readNames(path));
  const found = [...guides.keys()].filter((i) => names.has(guides[i]) || names.has(genes[i]));
  if (found.length === 0) {
    if (path !== undefined) throw inputError(path, 'no line names a guide or gene of the library');
    throw new BandseqError(
      'BAD_INPUT',
      `no guide has the gene "${CONTROL_GENE}"; list the controls in a file, and give it to ${option('controlGuides')}`,
    );
  }
  for (const i of found) for (const name of [guides[i], genes[i]]) names.delete(name);
  if (names.size > 0)
    warnings.push({
      code: 'unknown_controls',
      message: `${path}: ${names.size} of its names, such as "${[...names][0]}", are not in the library`,
    });
  return new Set(found);
}
