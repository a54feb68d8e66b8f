// Regions of a reference, from BED, Picard interval lists and GATK's contig:start-end lists.
import type { Contig } from '../../seq/genome.js';
import { ContigNames } from '../contig-names.js';
import { inputError } from '../input.js';
import { headOf, openText, type TextSource } from '../table/table.js';
import { TableRows } from '../table/table-rows.js';
import { decodeName, emptyFile, showText } from '../text.js';
import type { Extent, ExtentSink, InputLocation } from './extent.js';
import { readExtentTable } from './extent-table.js';

/** The bases [start, end) of the contig with this number, counted from 0. */
export interface Interval {
  contig: number;
  start: number;
  end: number;
}

const HEAD_BYTES = 1 << 16;
const POSITION = String.raw`\d{1,3}(?:,\d{3})+|\d+`;
/** `contig:start-end`, `contig:position`, or `contig:start+` for the rest of the contig. */
const REGION = new RegExp(
  String.raw`^(\S+):\s*(${POSITION})(?:\s*[-\u2013]\s*(${POSITION})|(\+))?$`,
);
const PICARD_HEADER = /^@[A-Z]{2}(\s|$)/;
const PICARD_ROW = /^[^\t]+\t\d+\t\d+\t[+-]\t[^\t]*$/;
/** Files that hold regions too, and may be given by mistake. Gubbins writes all three. */
const OTHER_FORMATS: [name: string, head: RegExp][] = [
  ['a VCF file', /^##fileformat=VCF/],
  [
    'a GFF file',
    /^##gff-version|^([^\t\n]+\t){2}[^\t\n\d][^\t\n]*\t\d+\t\d+\t[^\t\n]+\t[-+.?]\t[.012]\t/,
  ],
  ['an EMBL feature table', /^FT {3}\w+ +\S*\d/],
];

class IntervalList implements ExtentSink {
  readonly intervals: Interval[] = [];

  constructor(readonly names: ContigNames) {}

  setLength(contig: string, length: number, location: InputLocation): void {
    const problem = this.names.describeWrongLength(contig, length);
    if (problem) throw location.error(problem);
  }

  add({ contig: name, start, end }: Extent, location: InputLocation): void {
    const contig = this.find(name, location);
    if (end < start) throw location.error(`the range ends at ${end}, before it starts at ${start}`);
    if (end > this.names.contigs[contig].length)
      throw location.error(this.names.describePastEnd(contig, end));
    if (end > start) this.intervals.push({ contig, start, end });
  }

  /** Bases `first` to `last`, counted from 1; by default to the contig's end. */
  addClosed(name: string, first: number, last: number | undefined, location: InputLocation): void {
    const end = last ?? Math.max(first, this.names.contigs[this.find(name, location)].length);
    if (first < 1 || !Number.isInteger(first) || !Number.isInteger(end))
      throw location.error(`${first}-${end} is no range; this format counts whole bases from 1`);
    if (end < first) throw location.error(`the range ends at ${end}, before it starts at ${first}`);
    this.add({ contig: name, start: first - 1, end }, location);
  }

  private find(name: string, location: InputLocation): number {
    const contig = this.names.find(name);
    if (contig === undefined) throw location.error(this.names.describeUnknown(name));
    return contig;
  }
}

function addPicardRow(rows: TableRows, list: IntervalList): void {
  if (!PICARD_HEADER.test(rows.text(0)))
    return list.addClosed(rows.text(0), rows.number(1), rows.number(2), rows);
  const line = rows.cells().join('\t');
  const [name, length] = [/\sSN:(\S+)/, /\sLN:(\d+)/].map((field) => field.exec(line)?.[1]);
  if (name && length) list.setLength(name, Number(length), rows);
}

function addRegionRow(rows: TableRows, list: IntervalList): void {
  const text = rows.cells().join(' ').trim();
  // A contig's own name may look like a region, as those of HLA alleles do.
  if (list.names.find(text) !== undefined || !/[:\s]/.test(text))
    return list.addClosed(text, 1, undefined, rows);
  const match = REGION.exec(text);
  if (!match) throw rows.error(`expected contig:start-end, not ${showText(text)}`);
  const [, name, first, last = first, toEnd] = match;
  const number = (digits: string): number => Number(digits.replaceAll(',', ''));
  list.addClosed(name, number(first), toEnd ? undefined : number(last), rows);
}

/** How to read a row of the two formats that count from 1; nothing for BED. */
function listFormat(
  path: string,
  head: string,
  names: ContigNames,
): typeof addRegionRow | undefined {
  const lines = head
    .split(/[\r\n]+/)
    .map((line) => decodeName(Buffer.from(line, 'latin1')).replaceAll('"', '').trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
  const [first = ''] = lines;
  if (PICARD_HEADER.test(first) || (PICARD_ROW.test(first) && !/\.bed(\.b?gz)?$/i.test(path)))
    return addPicardRow;
  const isRegion = (line: string): boolean => REGION.test(line) || names.find(line) !== undefined;
  const isOneColumn = first !== '' && !lines.some((line) => /[\s,;]/.test(line));
  return isOneColumn || lines.slice(0, 2).some(isRegion) ? addRegionRow : undefined;
}

/** The lists have no title and no other separator, so their layout is not left to be guessed. */
async function eachRow(
  { path, chunks }: TextSource,
  add: (rows: TableRows) => void,
): Promise<void> {
  const rows = new TableRows(path, {
    separator: '\t',
    decimalMark: '.',
    firstLine: 1,
    sample: [[]],
  });
  for await (const chunk of chunks) for (rows.feed(chunk); rows.next();) add(rows);
  for (rows.finish(); rows.next();) add(rows);
}

/**
 * In the file's order; they may overlap. The format is told from the content. `owner` is what
 * messages call the holder of the contigs.
 */
export async function readIntervals(
  path: string,
  contigs: Contig[],
  owner?: string,
): Promise<Interval[]> {
  const list = new IntervalList(new ContigNames(contigs, owner));
  const source = openText(path);
  try {
    const head = (await headOf(source, HEAD_BYTES)).toString('latin1');
    const [other] = OTHER_FORMATS.find(([, pattern]) => pattern.test(head)) ?? [];
    if (other) throw inputError(path, `is ${other}; give regions as BED or as an interval list`);
    if (head.trim() === '') throw emptyFile(path, 'regions as BED or as an interval list');
    const addRow = listFormat(path, head, list.names);
    if (addRow) await eachRow(source, (rows) => addRow(rows, list));
    else await readExtentTable(source, list);
  } finally {
    await source.close();
  }
  if (list.intervals.length === 0) throw inputError(path, 'has no region with a base in it');
  return list.intervals;
}
