// The header that SAM and BAM share.
import { showNumber } from '../../system/numbers.js';
import { inputError } from '../input.js';
import { CONTROL_CHARACTER, describeControl, showText } from '../text.js';

/** The largest position that BAM can hold. */
export const MAX_POSITION = 2 ** 31 - 1;

export interface AlignedContig {
  name: string;
  /** Unknown in a SAM file without `@SQ` lines. */
  length?: number;
}

/** The fields of an `@RG` line by their tags: ID, SM, LB and so on. */
export type ReadGroup = Partial<Record<string, string>>;

export interface AlignmentHeader {
  /** Whole lines, each ending in a line feed. */
  text: string;
  /** Without `@SQ` lines, this grows as records name contigs. */
  contigs: AlignedContig[];
  readGroups: ReadGroup[];
}

function* linesOf(text: string, kind: string): Generator<[fields: ReadGroup, line: number]> {
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    if (!line.startsWith(kind)) continue;
    const fields = line.split('\t').filter((field) => field[2] === ':');
    yield [
      Object.fromEntries(fields.map((field) => [field.slice(0, 2), field.slice(3)])),
      index + 1,
    ];
  }
}

function declaredContigs(path: string, text: string): AlignedContig[] {
  return Array.from(linesOf(text, '@SQ'), ([{ SN: name, LN: length }, line]) => {
    const where = `line ${showNumber(line)}`;
    if (!name || length === undefined)
      throw inputError(path, `${where} is an @SQ line that lacks SN: or LN:, each after a tab`);
    if (!/^\d{1,15} *$/.test(length))
      throw inputError(path, `${where} has ${showText(length)} where a contig's length should be`);
    return { name, length: Number(length) };
  });
}

/** BAM lists its `contigs` apart from the text, and that list is the one that records refer to. */
export function parseHeader(
  path: string,
  text: string,
  contigs = declaredContigs(path, text),
): AlignmentHeader {
  const names = new Set<string>();
  for (const { name } of contigs) {
    if (names.has(name)) throw inputError(path, `the header lists contig ${showText(name)} twice`);
    if (CONTROL_CHARACTER.test(name)) throw inputError(path, describeControl(name));
    names.add(name);
  }
  return {
    text: text
      .replaceAll('\r\n', '\n')
      .replace(/\n{2,}/g, '\n')
      .replace(/^\n/, '')
      .replace(/[^\n]$/, '$&\n'),
    contigs,
    readGroups: Array.from(linesOf(text, '@RG'), ([fields]) => fields),
  };
}
