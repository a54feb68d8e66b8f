// A table with a row for each lane of each sample.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Warning } from '../error.js';
import { inputError, inputSize } from './input.js';
import { isS3, joinS3 } from './s3.js';
import { readTableWith, headerKey, type TableRows } from './table/table.js';
import { showText } from './text.js';

/** `reads`, and `mates` and `readGroups` unless empty or absent, have an entry for each lane. */
export interface SheetSample {
  sample: string;
  reads: string[];
  /** Empty if no lane is paired; otherwise '' for a single-end lane. */
  mates: string[];
  /** As `ID:x,LB:y`. */
  readGroups?: string[];
}

const EXPECTED = 'a sample sheet with the columns sample, fastq_1 and fastq_2';
/** The names of each column, the likeliest first. */
const NAMES = {
  sample: [/^(sample(id|name)?|sm)$/, /^(name|isolate|strain)$/, /^id$/],
  reads: [
    /^((fastq|fq|reads?|file|r)r?1|(forward|fwd|left)(reads?)?|r1(fastq|file|path))$/,
    /^(fastq|fq|bam|file|path)$/,
    /^reads$/,
  ],
  mates: [
    /^((fastq|fq|reads?|file|r)r?2|(reverse|rev|right)(reads?)?|r2(fastq|file|path)|mates?)$/,
  ],
  library: [/^(library(id|name)?|lib|lb)$/],
  readGroup: [/^(readgroup(id|name)?|rg(id)?)$/],
};
type Columns = Record<keyof typeof NAMES, number>;

const BY_POSITION: Columns = { sample: 0, reads: 1, mates: 2, library: -1, readGroup: -1 };
const FASTQ_NAME = /\.f(ast)?q(\.b?gz)?$/i;

function namedColumns(header: string[]): Columns | undefined {
  const keys = header.map(headerKey);
  const find = (names: RegExp[]): number =>
    names.map((name) => keys.findIndex((key) => name.test(key))).find((at) => at >= 0) ?? -1;
  const columns = Object.fromEntries(
    Object.entries(NAMES).map(([column, names]) => [column, find(names)]),
  ) as Columns;
  return columns.sample >= 0 && columns.reads >= 0 ? columns : undefined;
}

/** `group` is an id, or fields as in `ID:x,LB:y` or in an `@RG` line. */
function readGroupOf(group: string, library: string, defaultId: string): string {
  const plain = (value: string): string => value.replace(/[,\p{Cc}]/gu, '_');
  const hasFields = /^@RG|(^|,)\s*(ID|LB|SM|PL|PU):/.test(group);
  const fields = hasFields
    ? group.split(/\s*(?:,|\\t|\s)\s*(?=[A-Z]{2}:)/).filter((field) => field !== '@RG')
    : [];
  const lacks = (tag: string): boolean => !fields.some((field) => field.startsWith(tag));
  if (lacks('ID:')) fields.unshift(`ID:${hasFields || group === '' ? defaultId : group}`);
  if (lacks('LB:') && library !== '') fields.push(`LB:${library}`);
  return fields.map(plain).join(',');
}

class SheetReader {
  readonly samples = new Map<string, SheetSample>();
  private readonly lineOfFile = new Map<string, number>();
  private columns: Columns;
  private readonly hasHeader: boolean;
  private awaitsHeader: boolean;

  constructor(
    readonly rows: TableRows,
    private readonly folder: string,
  ) {
    const { sample, commentedHeader = [] } = rows.layout;
    const header = sample.map(namedColumns).find(Boolean);
    this.awaitsHeader = header !== undefined;
    this.columns = header ?? namedColumns(commentedHeader) ?? BY_POSITION;
    this.hasHeader = this.columns !== BY_POSITION;
    // A single-end sample above paired ones must not be taken for a title.
    rows.layout.firstLine = 1;
  }

  addRows(): void {
    const { rows } = this;
    while (rows.next()) {
      // Sheets joined end to end have several headers.
      const named = namedColumns(rows.cells());
      if (named) {
        this.columns = named;
        this.awaitsHeader = false;
      } else if (!this.awaitsHeader) this.addLane();
    }
  }

  private addLane(): void {
    const { rows, columns } = this;
    const name = this.cell('sample');
    if (name === '') throw rows.error('has no sample name; give one on every row');
    if (FASTQ_NAME.test(name) && FASTQ_NAME.test(this.cell('reads')) && !this.cell('mates'))
      throw rows.error(`${showText(name)} is a file, not a sample's name; expected ${EXPECTED}`);
    if (this.cell('reads') === '')
      throw rows.error(`sample ${showText(name)} has no file of reads; expected ${EXPECTED}`);
    const used = Object.values(columns);
    const unusedFastq = rows
      .cells()
      .findIndex((cell, i) => !used.includes(i) && FASTQ_NAME.test(cell));
    if (unusedFastq >= 0 && (columns.mates < 0 || !this.hasHeader))
      throw rows.cellError(
        unusedFastq,
        'these reads would be left out; name the columns fastq_1 and fastq_2, with a row for each lane',
      );

    const sample = this.samples.get(name) ?? { sample: name, reads: [], mates: [] };
    this.samples.set(name, sample);
    const lane = sample.reads.push(this.file('reads'));
    sample.mates.push(/^(|-|\.|na|n\/a|none)$/i.test(this.cell('mates')) ? '' : this.file('mates'));
    if (columns.library >= 0 || columns.readGroup >= 0)
      (sample.readGroups ??= []).push(
        readGroupOf(this.cell('readGroup'), this.cell('library'), `${name}.${lane}`),
      );
  }

  private cell(column: keyof Columns): string {
    return this.columns[column] < 0 ? '' : this.rows.text(this.columns[column]);
  }

  /** Checked now, so that a slip in the last row does not show only after hours of work. */
  private file(column: 'reads' | 'mates'): string {
    const { rows, lineOfFile } = this;
    const text = rows.name(this.columns[column]);
    const given = text.replace(/^~(?=\/)/, () => homedir());
    const joinPath = isS3(this.folder) ? joinS3 : join;
    const path = isAbsolute(given) || isS3(given) ? given : joinPath(this.folder, given);
    const error = (problem: string): Error => rows.cellError(this.columns[column], problem);
    if (/^\w+:\/\//.test(text) && !isS3(text))
      throw error(`${text} is neither a local file nor on S3; download it first`);
    // An object is looked up by the job, before it starts work.
    if (!isS3(path) && !existsSync(path))
      throw error(`there is no file ${path}; paths are relative to the sheet`);
    const earlier = lineOfFile.get(resolve(path));
    if (earlier) throw error(`${text} is already used on line ${earlier}`);
    lineOfFile.set(resolve(path), rows.line);
    return path === '-' ? './-' : path;
  }
}

/** The samples in the order of their first rows. What the user should hear is added to `warnings`. */
export async function readSampleSheet(
  path: string,
  warnings: Warning[] = [],
): Promise<SheetSample[]> {
  // A pipe has no folder of its own.
  const folder = (await inputSize(path)) === undefined ? '.' : dirname(path);
  const { samples, rows } = await readTableWith(
    path,
    EXPECTED,
    (all) => new SheetReader(all, folder),
  );
  warnings.push(...rows.warnings);
  if (samples.size === 0) throw inputError(path, 'has a header but no samples');
  return [...samples.values()].map((sample) =>
    sample.mates.some(Boolean) ? sample : { ...sample, mates: [] },
  );
}
