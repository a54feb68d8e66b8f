// Finds the columns of a library that has one for each guide of a construct.
import { decodeBases, encodeBases, reverseComplement } from '../../seq/bases.js';
import { GUIDE_SEPARATOR, NO_GUIDE, splitConstruct } from './constructs.js';
import { isGuide } from './guide-list.js';

/** Patterns for a `headerKey`. */
const GUIDE_WORD = /guide|grna|crrna|spacer|seq|target|^(sg|g|pos|position)?(\d|[a-d]|left|right)$/;
const LETTERED = /(rna|guide|spacer|seq|sequence|^sg)([a-d])(seq|sequence)?$/;
const PLACE_WORD = new RegExp(`\\d|${LETTERED.source}|left|right|first|second|third`);
const NOT_A_GUIDE =
  /^dr|dr(v?\d+)?$|repeat|linker|tracr|context|primer|adapter|scaffold|flank|barcode|oligo|forward|reverse|fwd|sense/;
const GENE = '(target)?(gene|symbol|genesymbol|genename|target)';
const PLACE = '(\\d|[a-d]|left|right)';
const NUMBERED_GENE = new RegExp(
  `^(${GENE}${PLACE}(symbol|name)?|(sgrna|grna|crrna|guide)${PLACE}${GENE}|(left|right)${GENE})$`,
);

export function isConstruct(text: string): boolean {
  const guides = splitConstruct(text).filter(Boolean);
  return guides.length > 0 && guides.every(isGuide);
}

/** True if one cell is the other with more bases, such as the PAM, or is its other strand. */
function restates(outer: string, inner: string): boolean {
  const [text, bases] = [outer, inner].map((cell) => encodeBases(cell.replace(/\s/g, '')));
  return [bases, reverseComplement(bases)].some((strand) =>
    decodeBases(text).includes(decodeBases(strand)),
  );
}

/** The number or letter that a header gives a guide, as a number; 0 if it has none. */
function placeOf(key = ''): number {
  const letter = LETTERED.exec(key)?.[2];
  return letter ? 1 + 'abcd'.indexOf(letter) : Number(/\d+/.exec(key)?.[0] ?? 0);
}

/**
 * The columns of a construct's guides, in order, or none if the table does not plainly have several.
 * A header must number them. Without one, guides that recur in new combinations show it.
 */
export function findGuideColumns(keys: string[], rows: string[][], all: number[]): number[] {
  const filled = (column: number): string[] =>
    rows.map((cells) => cells[column] ?? '').filter((cell) => !NO_GUIDE.test(cell));
  const distinct = (column: number): number => new Set(filled(column)).size;
  // The first may go without a number, as in "sgRNA" and "sgRNA2".
  const isNumbered = (key: string): boolean =>
    PLACE_WORD.test(key) || keys.includes(`${key}1`) !== keys.includes(`${key}2`);
  // Single-guide controls may fill the first rows, so a numbered column may be empty in all of these.
  const candidates = all.filter((column) => {
    const [key = '', cells] = [keys[column], filled(column)];
    if (2 * cells.filter(isGuide).length < cells.length) return false;
    if (keys.length === 0) return distinct(column) > 1;
    const isName = cells.length === 0 && /id|name|gene|symbol/.test(key.replace('guide', ''));
    return GUIDE_WORD.test(key) && isNumbered(key) && !NOT_A_GUIDE.test(key) && !isName;
  });
  const repeats = (outer: number, inner: number): boolean => {
    const both = rows.filter((cells) => isGuide(cells[outer] ?? '') && isGuide(cells[inner] ?? ''));
    return 2 * both.filter((cells) => restates(cells[outer], cells[inner])).length > both.length;
  };
  const columns = candidates.filter((column) =>
    candidates.every(
      (other) => !repeats(column, other) || (column <= other && repeats(other, column)),
    ),
  );
  const isCombinatorial = columns.some((column) => distinct(column) < 0.8 * filled(column).length);
  if (columns.length < 2 || !columns.some(distinct) || (keys.length === 0 && !isCombinatorial))
    return [];
  return columns.sort((a, b) => placeOf(keys[a]) - placeOf(keys[b]));
}

/** The columns that name the gene of each guide, such as "Gene 1" and "Gene 2". */
export function findGeneColumns(keys: string[], others: number[]): number[] {
  return others.filter((column) => NUMBERED_GENE.test(keys[column] ?? ''));
}

/** A construct's gene is the combination of its guides' genes, whatever their order. */
export function joinGenes(cells: string[]): string {
  return [...new Set(cells.filter((cell) => !NO_GUIDE.test(cell)))].sort().join(GUIDE_SEPARATOR);
}
