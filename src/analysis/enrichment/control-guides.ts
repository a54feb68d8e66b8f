import { BandseqError, option, type Warning } from '../../error.js';
import { controlNames } from '../../formats/genes/control-names.js';
import { readNames } from '../../formats/genes/name-list.js';
import { inputError } from '../../formats/input.js';
import type { CountTable } from '../../storage/sqlite/screen/guide-counts.js';

export interface Controls {
  /** The numbers of the control guides, for scaling and as a null. There may be none. */
  guides: Set<number>;
  /** The genes that are never hits: those named as controls are, and those with no other guides. */
  genes: Set<string>;
}

type NamedGuides = Pick<CountTable, 'guides' | 'genes' | 'aliases'>;

async function listedGuides(
  { guides, genes, aliases = guides }: NamedGuides,
  path: string,
  warnings: Warning[],
): Promise<number[]> {
  const names = new Set(await readNames(path));
  const namesOf = (i: number): string[] => [guides[i], aliases[i], genes[i]];
  const found = [...guides.keys()].filter((i) => namesOf(i).some((name) => names.has(name)));
  if (found.length === 0) throw inputError(path, 'no line names a guide or gene of the library');
  for (const i of found) for (const name of namesOf(i)) names.delete(name);
  if (names.size > 0)
    warnings.push({
      code: 'unknown_controls',
      message: `${path}: ${names.size} of its names, such as "${[...names][0]}", are not in the library`,
    });
  return found;
}

/** The controls are the guides that the file lists, or with no file those with a control's name. */
export async function findControls(
  table: NamedGuides,
  path: string | undefined,
  warnings: Warning[],
): Promise<Controls> {
  const { genes } = table;
  const named = controlNames(genes);
  const guides = new Set(
    path === undefined
      ? [...genes.keys()].filter((guide) => named.has(genes[guide]))
      : await listedGuides(table, path, warnings),
  );
  const targeted = new Set(genes.filter((gene, guide) => !guides.has(guide) && !named.has(gene)));
  return { guides, genes: new Set(genes.filter((gene) => !targeted.has(gene))) };
}

/** The control guides, for a method that cannot do without them. */
export function requireControlGuides({ guides }: Controls): Set<number> {
  if (guides.size > 0) return guides;
  throw new BandseqError(
    'BAD_INPUT',
    `no guide has the gene "control", or another usual name of controls; list them in a file, and give it to ${option('controlGuides')}`,
  );
}
