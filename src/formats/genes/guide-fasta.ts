// Guide libraries saved as FASTA.
import { inputError, inputName } from '../input.js';
import { eachLine } from '../lines.js';
import type { TextSource } from '../table/table.js';
import { MAX_CELL_BYTES } from '../table/table-scanner.js';
import { decodeName, showText } from '../text.js';
import { genesFromIds, genesOfIds, holdsIds, isPosition } from './genes-from-ids.js';
import { type GuideLibrary, GuideList, MAX_GUIDE_LENGTH, MIN_GUIDE_LENGTH } from './guide-list.js';

const GENE_TAG = /[\s|;,[]gene(?:_?(?:name|symbol))?[=:]\s*([^\s|;,\]]*)/i;
const TWO_FIELDS = /^([^\s|]+)[\s|]+([^\s|]+)/;

export function isFasta(head: string): boolean {
  return /^[ \t]*([^\s;])/m.exec(head)?.[1] === '>';
}

/** Whether every record of a FASTA file's head is guide-sized. The last may be cut short. */
export function holdsOnlyGuides(head: string, isWhole: boolean): boolean {
  const records = head
    .replace(/^[ \t]*;.*/gm, '')
    .split(/^[ \t]*>.*/m)
    .slice(1);
  const lengths = records.map((letters) => letters.replace(/\s/g, '').length);
  const cut = isWhole ? 0 : (lengths.pop() ?? 0);
  return (
    lengths.length > 0 &&
    cut <= MAX_GUIDE_LENGTH &&
    lengths.every((length) => length >= MIN_GUIDE_LENGTH && length <= MAX_GUIDE_LENGTH)
  );
}

/**
 * Splits FASTA headers into guide ids and genes, by the style that most of them follow: "id
 * gene=G", "id G", "id|G" or "G". Other headers are ids alone.
 */
function splitHeaders(headers: string[]): [ids: string[], genes?: string[]] {
  const mostMatch = (pattern: RegExp): boolean =>
    2 * headers.filter((header) => pattern.test(header)).length > headers.length;
  const firsts = headers.map((header) => header.split(/[\s|;]/, 1)[0]);
  if (mostMatch(GENE_TAG))
    return [firsts, headers.map((header) => GENE_TAG.exec(header)?.[1] ?? '')];
  if (mostMatch(TWO_FIELDS)) {
    const seconds = headers.map((header) => TWO_FIELDS.exec(header)?.[2] ?? '');
    const [distinctFirsts, distinctSeconds] = [new Set(firsts).size, new Set(seconds).size];
    if (
      seconds.every((field) => /^((sg|g|guide)?\d{0,2})$/i.test(field)) &&
      distinctFirsts < headers.length
    )
      return [headers.map(() => ''), firsts];
    const [ids, genes] = distinctSeconds > distinctFirsts ? [seconds, firsts] : [firsts, seconds];
    return holdsIds(genes) && genes.some(isPosition) ? [ids] : [ids, genes];
  }
  const areGenes =
    new Set(headers).size < headers.length && !holdsIds(headers) && !genesFromIds(headers);
  return areGenes ? [headers.map(() => ''), headers] : [headers];
}

export async function readGuideFasta({
  path,
  chunks,
  warnings,
}: TextSource): Promise<GuideLibrary> {
  const guides = new GuideList(path);
  const headers: string[] = [];
  let record: { line: number; letters: string } | undefined;
  const addLine = (bytes: Buffer, start: number, end: number, line: number): void => {
    if (end - start > MAX_CELL_BYTES) throw tooLong(line);
    const text = decodeName(bytes, start, end).trim();
    if (text.startsWith('>')) {
      if (record) guides.add(record.letters, record.line);
      headers.push(text.slice(1).trim());
      record = { line, letters: '' };
    } else if (
      record &&
      !text.startsWith(';') &&
      (record.letters += text).length > MAX_GUIDE_LENGTH * 2
    ) {
      throw tooLong(record.line);
    }
  };
  const tooLong = (line: number): Error =>
    inputError(
      path,
      `line ${line}: this record is too long for a guide, which has ${MIN_GUIDE_LENGTH} to ${MAX_GUIDE_LENGTH} bases`,
    );
  await eachLine(path, chunks, addLine);
  if (record) guides.add(record.letters, record.line);
  const [ids, named] = splitHeaders(headers);
  const { genes, lacksGenes } = named ? { genes: named } : genesOfIds(path, ids, warnings);
  if (named && genes.length > 1 && genes.every((gene) => gene === genes[0]))
    warnings.push({
      code: 'guessed_genes',
      message: `${inputName(path)}: every guide got the gene ${showText(genes[0])}; to name genes, write headers as ">id gene"`,
    });
  return guides.finish(ids, genes, warnings, lacksGenes);
}
