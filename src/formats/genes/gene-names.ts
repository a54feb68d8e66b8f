import type { Warning } from '../../error.js';
import { inputName } from '../input.js';
import { showText } from '../text.js';

/** The gene of a guide that has none. */
export const CONTROL_GENE = 'control';

const NO_GENE = new Set(['', '-', 'NA', 'N/A', '#N/A']);
const MONTH = '(jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])';
const DATE = new RegExp(
  `^(\\d{1,2}[-/. ]+${MONTH}[a-z]?\\.?([-/ ]\\d{2,4})?|${MONTH}[-/ ]\\d\\d|\\d{4}-\\d\\d-\\d\\d([T ].*)?|\\d{1,2}[/.]\\d{1,2}[/.]\\d{2,4})$`,
  'i',
);

export function geneOrControl(cell: string): string {
  return cell.length <= 4 && NO_GENE.has(cell) ? CONTROL_GENE : cell;
}

/** One warning, or none, about names such as MARCH1 and SEPT2 that a spreadsheet made dates. */
export function dateWarnings(path: string, genes: readonly string[]): Warning[] {
  const dates = new Set(genes.filter((gene, i) => gene !== genes[i - 1] && DATE.test(gene)));
  if (dates.size === 0) return [];
  const examples = [...dates].slice(0, 3).map(showText).join(', ');
  return [
    {
      code: 'genes_as_dates',
      message: `${inputName(path)}: a spreadsheet seems to have turned gene names into dates (${dates.size} in all: ${examples}); restore them, as two genes may now share a name`,
    },
  ];
}
