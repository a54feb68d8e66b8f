// The text of SAM: the header, which BAM shares, and record lines.
import { LETTER_OF_BASE } from '../../seq/bases.js';
import { cigarText } from '../../seq/cigar.js';
import type { Contig, Genome } from '../../seq/genome.js';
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

/** One of a read's records. `start` is on the genome's axis, and `strand` is 0 for the forward one. */
export interface SplitPart {
  contig: number;
  start: number;
  strand: number;
  ops: number[];
  mapq: number;
  edits: number;
}

/** How the SA tags of a read's other records name one. */
export function splitEntry({ contigs, starts }: Genome, part: SplitPart): string {
  const { contig, start, strand, ops, mapq, edits } = part;
  const place = `${safeContigName(contigs[contig].name)},${start - starts[contig] + 1}`;
  return `${place},${strand ? '-' : '+'},${cigarText(ops)},${mapq},${edits};`;
}

/** The SAM lines of inflated BAM records. */
export function samLines(bamRecords: Uint8Array, contigs: Contig[]): Buffer {
  const records = new BamRecords('alignments');
  records.header.contigs = contigs;
  records.feed(bamRecords);
  const nameOf = (contig: number): string =>
    contig === NO_CONTIG ? '*' : safeContigName(contigs[contig].name);
  let [letters, qualities] = [Buffer.alloc(0), Buffer.alloc(0)];
  let text = '';
  while (records.next()) {
    const { contig, mateContig, length } = records;
    if (length > letters.length)
      [letters, qualities] = [Buffer.alloc(length), Buffer.alloc(length)];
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
