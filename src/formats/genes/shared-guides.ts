// A library may list one sequence under several genes. Reads are matched to the distinct sequences,
// and each row then gets the count of its sequence.
import type { Warning } from '../../error.js';
import { showNumber } from '../../system/numbers.js';
import { inputName } from '../input.js';
import { showText } from '../text.js';

/** Entry `i` of each list is guide `i`. Ids are distinct; so are sequences, which are upper-case ACGT. */
export interface Guides {
  ids: string[];
  sequences: string[];
  genes: string[];
  /**
   * Every row of the library, if a sequence has several; `guides` has each row's guide. The lists
   * above hold the first row of each sequence.
   */
  rows?: { ids: string[]; genes: string[]; guides: number[] };
  /** The library names no genes, so `genes` holds stand-ins. */
  lacksGenes?: true;
}

/** The rows that do not repeat both the sequence and the gene of an earlier row. */
export function distinctRows(sequences: readonly (string | number)[], genes: string[]): number[] {
  const seen = new Set<string>();
  return [...sequences.keys()].filter(
    (row) => seen.size < seen.add(`${sequences[row]} ${genes[row]}`).size,
  );
}

/** Makes a guide of each distinct sequence among these rows. */
export function groupBySequence(ids: string[], sequences: string[], genes: string[]): Guides {
  if (new Set(sequences).size === sequences.length) return { ids, sequences, genes };
  const numbers = new Map<string, number>();
  const firstRows: number[] = [];
  const guides = sequences.map((sequence, row) => {
    if (!numbers.has(sequence)) numbers.set(sequence, firstRows.push(row) - 1);
    return numbers.get(sequence) as number;
  });
  const firsts = (values: string[]): string[] => firstRows.map((row) => values[row]);
  return {
    ids: firsts(ids),
    sequences: firsts(sequences),
    genes: firsts(genes),
    rows: { ids, genes, guides },
  };
}

/** What the user should know of a library's genes, whether it comes from a file or an index. */
export function geneWarnings(path: string, { rows, sequences, lacksGenes }: Guides): Warning[] {
  if (lacksGenes)
    return [
      {
        code: 'no_genes',
        message: `${inputName(path)}: names no genes, and has no ids that plainly hold them; guides are counted, but to test genes, give count or enrich --gene-map, a table of guide and gene`,
      },
    ];
  if (!rows) return [];
  const uses = new Uint32Array(sequences.length);
  for (const guide of rows.guides) uses[guide]++;
  const withOwn = new Set(rows.genes.filter((_, row) => uses[rows.guides[row]] === 1));
  const without = [...new Set(rows.genes)].filter((gene) => !withOwn.has(gene));
  const shared = uses.filter((count) => count > 1).length;
  const alike =
    without.length > 0
      ? `; ${showNumber(without.length)} of the genes, such as ${showText(without[0])}, have no guide of their own`
      : '';
  return [
    {
      code: 'shared_guides',
      message: `${inputName(path)}: ${showNumber(shared)} of the sequences serve several genes, and count for each${alike}`,
    },
  ];
}
