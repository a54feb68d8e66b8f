// Reads genes from guides' ids, where the ids plainly hold them.
import type { Warning } from '../../error.js';
import { inputName } from '../input.js';
import { showText } from '../text.js';
import { isControlName } from './control-names.js';
import { geneOrControl } from './gene-names.js';

const POSITION = 'chr[\\dXYM]+[:_.-]\\d+([-_:]\\d+)?|[\\dXY]+:\\d+-\\d+';
/** As in chr1:69166-69185_OR4F5_+ */
const POSITION_FIRST = new RegExp(`^(${POSITION})[_:|(]?[+-]?\\)?[_:|]`, 'i');
const IS_POSITION = new RegExp(`^(${POSITION})[_:(]?[+-]?\\)?$`, 'i');
/** A position, strand, sequence, exon or transcript after the gene, and all that follows it. */
const DETAILS = new RegExp(
  `(?<=.)[_.:| ](${POSITION}|[+-](?=_|$)|[ACGT]{17}|ex(on)?_?\\d|CCDS\\d|ENS[A-Z]*T\\d|[NX][MR]_\\d).*$`,
  'i',
);
const NUMBER = /(?<=.)([_.:| -](sg|g|sgRNA|gRNA|guide)[_-]?|[_.:|#])\d+$/i;
/** What is left of a serial number, such as s_10007 or HGLibA_00001, or of a position. */
const NOT_A_GENE =
  /^(\d*|s|sg|g|id|(sg|g|cr)rna|guide|oligo|seq|spacer|construct|barcode|brdn|chr[\dXYM]+([:_].*)?|([hm]g)?lib(rary)?_?[a-z\d]?|(pool|set|plate)_?[a-z]?\d*)$/i;
/** A column is one of ids if this share of its names differ, given enough rows to tell. */
const MIN_DISTINCT_SHARE = 0.9;
const MIN_ROWS = 20;

export function isPosition(text: string): boolean {
  return IS_POSITION.test(text);
}

/** Whether a column that no header calls the gene has a name for each guide, or nearly. */
export function holdsIds(names: readonly string[]): boolean {
  const own = names.filter((name) => !isControlName(geneOrControl(name)));
  return own.length >= MIN_ROWS && new Set(own).size > MIN_DISTINCT_SHARE * own.length;
}

/**
 * The genes of ids such as TP53_2, TP53-sg2 and TP53_chr17:7676520+, or undefined unless most ids
 * are like that. A bare "-1" may be part of a gene, as in NKX2-1, so it is removed only if every id
 * ends that way.
 */
export function genesFromIds(ids: readonly string[]): string[] | undefined {
  const number = ids.every((id) => /-\d+$/.test(id)) ? /(?<=.)-\d+$/ : NUMBER;
  const genes = ids.map((id) => {
    const rest = id.replace(POSITION_FIRST, '');
    if (DETAILS.test(rest)) return rest.replace(DETAILS, '').replace(NUMBER, '');
    return rest.replace(number, '');
  });
  const targeting = [...ids.keys()].filter((i) => !isControlName(ids[i]));
  const plain = targeting.filter((i) => genes[i] !== ids[i] && !NOT_A_GENE.test(genes[i]));
  const isGrouped = !holdsIds(genes) || ids.every((id) => /\D0*1$/.test(id));
  return 2 * plain.length >= targeting.length && isGrouped ? genes : undefined;
}

/** The genes of a file that has only ids. If the ids hold none, each stands in for its gene. */
export function genesOfIds(
  path: string,
  ids: string[],
  warnings: Warning[],
): { genes: string[]; lacksGenes?: true } {
  const genes = genesFromIds(ids);
  if (!genes) return { genes: ids, lacksGenes: true };
  const example = Math.max(
    0,
    ids.findIndex((id, i) => id !== genes[i] && !isControlName(id)),
  );
  warnings.push({
    code: 'guessed_genes',
    message: `${inputName(path)}: has no gene column, so genes were read from the ids, such as ${showText(genes[example])} from ${showText(ids[example])}; if that is wrong, give --gene-map`,
  });
  return { genes };
}
