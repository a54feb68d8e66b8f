// The text of SAM: the header, which BAM shares, and record lines.
import { LETTER_OF_BASE, MAX_READ_LENGTH } from '../../seq/bases.js';
import { cigarText } from '../../seq/cigar.js';
import type { Contig } from '../../seq/genome.js';
import { version } from '../../version.js';
import { safeContigName } from '../contig-names.js';
import { NO_CONTIG, PHRED_OFFSET } from './alignment-records.js';
import { BamRecords } from './bam-records.js';
import type { ReadGroup } from './sam-header.js';

/** A group that fits on one header line, with an ID that a record's tag can hold too. */
export function safeReadGroup({ ID = '', ...others }: ReadGroup): ReadGroup {
  const fields = Object.entries(others)
    .filter(([tag, value]) => value && /^[A-Za-z][A-Za-z\d]$/.test(tag))
    .map(([tag, value = '']): [string, string] => [tag, value.replace(/\p{Cc}/gu, ' ')]);
  return { ID: ID.replace(/[^ -~]/gu, '_'), ...Object.fromEntries(fields) };
}

export function readGroupLine(group: ReadGroup): string {
  const fields = Object.entries(safeReadGroup(group)).map(([tag, value]) => `${tag}:${value}`);
  return `@RG\t${fields.join('\t')}\n`;
}

/** The header of a file sorted by position. Equal groups share a line. */
export function samHeader(contigs: Contig[], groups: ReadGroup[]): string {
  return [
    '@HD\tVN:1.6\tSO:coordinate\n',
    ...contigs.map(({ name, length }) => `@SQ\tSN:${safeContigName(name)}\tLN:${length}\n`),
    ...new Set(groups.map(readGroupLine)),
    `@PG\tID:bandseq\tPN:bandseq\tVN:${version}\n`,
  ].join('');
}

/** The SAM lines of inflated BAM records that hold short reads. */
export function samLines(bamRecords: Uint8Array, contigs: Contig[]): Buffer {
  const records = new BamRecords('alignments');
  records.header.contigs = contigs;
  records.feed(bamRecords);
  const nameOf = (contig: number): string =>
    contig === NO_CONTIG ? '*' : safeContigName(contigs[contig].name);
  const letters = Buffer.alloc(MAX_READ_LENGTH);
  const qualities = Buffer.alloc(MAX_READ_LENGTH);
  let text = '';
  while (records.next()) {
    const { contig, mateContig, length } = records;
    records.copyBases(letters);
    for (let i = 0; i < length; i++) {
      qualities[i] = (letters[i] >> 2) + PHRED_OFFSET;
      letters[i] = LETTER_OF_BASE[letters[i]];
    }
    const columns = [
      records.name(),
      records.flag,
      nameOf(contig),
      records.start + 1,
      records.mapq,
      cigarText(records.cigar, 0, records.cigarLength) || '*',
      mateContig === contig && contig !== NO_CONTIG ? '=' : nameOf(mateContig),
      records.mateStart + 1,
      records.templateLength,
      letters.toString('latin1', 0, length) || '*',
      qualities.toString('latin1', 0, length) || '*',
      ...records.tags(),
    ];
    text += `${columns.join('\t')}\n`;
  }
  return Buffer.from(text, 'latin1');
}
