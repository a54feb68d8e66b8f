import { bgzfMembers } from '../../../formats/bgzf.js';
import { commentTags, isValidName, nameEnd, safeReadName } from '../../../formats/header-line.js';
import { NO_CONTIG } from '../../../formats/sam/alignment-records.js';
import type { RecordRun } from '../../../formats/sam/bam-index.js';
import { BamWriter } from '../../../formats/sam/bam-writer.js';
import { FIRST_MATE, MATE_UNMAPPED, PAIRED, UNMAPPED } from '../../../formats/sam/sam-flags.js';
import { samLines } from '../../../formats/sam/sam-writer.js';
import type { Region } from '../records/region.js';
import { Edits } from './edits.js';

/** zlib's fastest level: the default takes several times as long to save a tenth. */
const COMPRESSION_LEVEL = 1;
/** Room to start with: enough for a read of 150 bases and its name. */
const BYTES_PER_READ = 384;

export interface AlignmentSettings {
  format: 'sam' | 'bam';
  /** The ID of each read group, by number. */
  groupIds: string[];
}

/** A region's records as they go into the file, and for BAM what its index needs. */
export interface AlignmentChunk {
  bytes: Uint8Array;
  memberSizes: number[];
  runs: RecordRun[];
}

/** Turns a region's records into BAM's. */
class RecordEncoder {
  readonly writer: BamWriter;
  private readonly edits: Edits;
  private readonly groupIds: Buffer[];

  constructor(
    private readonly region: Region,
    { groupIds }: AlignmentSettings,
  ) {
    this.writer = new BamWriter(BYTES_PER_READ * region.reads.length);
    this.edits = new Edits(region);
    this.groupIds = groupIds.map((id) => Buffer.from(id));
  }

  add(record: number): void {
    const { writer, edits } = this;
    const { records } = this.region;
    const flags = records.flags(record);
    const line = records.text(record);
    const commentFrom = nameEnd(line);
    this.setPosition(record, flags);
    this.setMatePosition(record, flags);
    this.name(record, line, commentFrom);
    for (let i = 0; i < records.opCount(record); i++) writer.operation(records.op(record, i));
    writer.bases(records.bytes, records.basesAt(record), records.length(record));
    if (!(flags & UNMAPPED)) {
      writer.integerTag('NM', edits.count(record));
      writer.textTag('MD', edits.md, edits.mdLength);
    }
    if (hasMappedMate(flags)) writer.integerTag('MQ', records.mateMapq(record));
    writer.textTag('RG', this.groupIds[records.group(record)]);
    for (const tag of commentTags(line, commentFrom)) writer.samTag(tag);
    writer.endRecord();
  }

  private setPosition(record: number, flags: number): void {
    const { writer } = this;
    const { records, genome } = this.region;
    const start = records.start(record);
    const isPlaced = start < genome.end;
    writer.flag = flags;
    writer.contig = isPlaced ? genome.contigAt(start) : NO_CONTIG;
    writer.start = isPlaced ? start - genome.starts[writer.contig] : -1;
    writer.end = writer.start + (flags & UNMAPPED ? 1 : records.span(record));
    writer.mapq = flags & UNMAPPED ? 0 : records.mapq(record);
  }

  /** Where either mate is unmapped, both lie at one position. */
  private setMatePosition(record: number, flags: number): void {
    const { writer } = this;
    const { records, genome } = this.region;
    writer.mateContig = flags & PAIRED ? writer.contig : NO_CONTIG;
    writer.mateStart = flags & PAIRED ? writer.start : -1;
    writer.templateLength = 0;
    if (flags & UNMAPPED || !hasMappedMate(flags)) return;
    writer.mateContig = genome.contigAt(records.mateStart(record));
    writer.mateStart = records.mateStart(record) - genome.starts[writer.mateContig];
    if (writer.mateContig !== writer.contig) return;
    const { start, end, mateStart } = writer;
    const size = Math.max(end, mateStart + records.mateSpan(record)) - Math.min(start, mateStart);
    const leads = start === mateStart ? flags & FIRST_MATE : start < mateStart;
    writer.templateLength = leads ? size : -size;
  }

  private name(record: number, line: Buffer, end: number): void {
    if (end > 0 && isValidName(line, end)) return this.writer.name(line, end);
    const { records } = this.region;
    const name =
      safeReadName(line.subarray(0, end)) ||
      `${records.lane(record) + 1}:${records.readIndex(record) + 1}`;
    this.writer.name(Buffer.from(name), name.length);
  }
}

function hasMappedMate(flags: number): boolean {
  return (flags & (PAIRED | MATE_UNMAPPED)) === PAIRED;
}

/** The mapped and unmapped records that start in a region, in order of position. */
export function encodeAlignments(region: Region, settings: AlignmentSettings): AlignmentChunk {
  const { records, genome } = region;
  const unmapped = region.ownUnmapped();
  const encoder = new RecordEncoder(region, settings);
  let next = 0;
  for (const record of region.ownReads()) {
    while (next < unmapped.length && records.start(unmapped[next]) < records.start(record))
      encoder.add(unmapped[next++]);
    encoder.add(record);
  }
  while (next < unmapped.length) encoder.add(unmapped[next++]);
  const { written, runs } = encoder.writer;
  if (settings.format === 'sam')
    return { bytes: samLines(written, genome.contigs), memberSizes: [], runs: [] };
  const members = bgzfMembers(written, COMPRESSION_LEVEL);
  return { bytes: Buffer.concat(members), memberSizes: members.map(({ length }) => length), runs };
}
