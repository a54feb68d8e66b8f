import { commentTags, nameEnd, readNameOf } from '../../../formats/header-line.js';
import { NO_CONTIG } from '../../../formats/sam/alignment-records.js';
import type { RecordRun } from '../../../formats/sam/bam-index.js';
import { BamWriter, byPosition } from '../../../formats/sam/bam-writer.js';
import {
  FIRST_MATE,
  MATE_UNMAPPED,
  PAIRED,
  PROPER_PAIR,
  REVERSE,
  SECONDARY,
  SUPPLEMENTARY,
  UNMAPPED,
} from '../../../formats/sam/sam-flags.js';
import { samLines, splitEntry } from '../../../formats/sam/sam-writer.js';
import { hardClipped } from '../../../seq/cigar.js';
import { BAM_PARCEL, unpackParcels } from '../records/parcels.js';
import type { Records } from '../records/records.js';
import type { Region } from '../records/region.js';
import { turnsUnder } from './collinear.js';
import { countEdits } from './edits.js';
import { Members } from './members.js';
import { type Part, partWithin } from './parts.js';

/** Room to start with: enough for a compressed read of 150 bases and its name. */
const BYTES_PER_READ = 160;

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

function recordWithin(
  records: Records,
  record: number,
  from: number,
  to: number,
): Part | undefined {
  const whole = { start: records.start(record), ops: records.ops(record) };
  return partWithin(whole, records.length(record), from, to);
}

/** Turns a region's records into BAM's. */
class RecordEncoder {
  private readonly groupIds: Buffer[];
  private readonly md: number;

  constructor(
    private readonly region: Region,
    private readonly writer: BamWriter,
    { groupIds }: AlignmentSettings,
  ) {
    this.md = region.kernel.exports.md.value;
    this.groupIds = groupIds.map((id) => Buffer.from(id));
  }

  /** Adds what a record has on its contig. What lies in a circle's flank is left to its copies. */
  add(record: number): void {
    const { records, genome } = this.region;
    const start = records.start(record);
    if (start >= genome.end) return this.write(record, NO_CONTIG);
    const contig = genome.contigAt(start);
    const [from, to] = [genome.starts[contig], genome.ends[contig]];
    if (start >= from && start + records.span(record) <= to) return this.write(record, contig);
    const part = recordWithin(records, record, from, to);
    if (part) this.write(record, contig, part);
  }

  private write(record: number, contig: number, part?: Part): void {
    const { writer, region, md } = this;
    const { records, kernel } = region;
    const other = part ? undefined : records.otherPart(record);
    const flags = records.flags(record) & ~(other === undefined ? 0 : UNMAPPED);
    const isFurtherPart = other !== undefined && (flags & SUPPLEMENTARY) !== 0;
    this.setPosition(record, flags, contig, part);
    this.setMatePosition(record, flags, isFurtherPart ? other : record);
    const nameLength = kernel.exports.plainNameLength(
      records.textAt(record),
      records.textLength(record),
    );
    if (nameLength > 0) writer.nameAt(records.textAt(record), nameLength);
    else
      writer.name(
        readNameOf(records.text(record), records.lane(record), records.readIndex(record)),
      );
    if (isFurtherPart) this.addHardClipped(record);
    else this.addWhole(record, part);
    if (!(flags & UNMAPPED)) {
      writer.integerTag('NM', countEdits(region, record, part));
      writer.textTag('MD', kernel.bytes, md, md + kernel.exports.mdLength());
    }
    if (part && !(flags & SECONDARY)) writer.samTag(`SA:Z:${this.otherParts(record, contig)}`);
    if (other !== undefined) writer.samTag(`SA:Z:${this.entryOf(other)}`);
    if (hasMappedMate(flags)) writer.integerTag('MQ', records.mateMapq(record));
    writer.textTag('RG', this.groupIds[records.group(record)]);
    if (nameLength === 0) {
      const line = records.text(record);
      for (const tag of commentTags(line, nameEnd(line))) writer.samTag(tag);
    }
    writer.endRecord();
  }

  private addWhole(record: number, part?: Part): void {
    const { writer } = this;
    const { records } = this.region;
    if (part) for (const op of part.ops) writer.operation(op);
    else for (let i = 0; i < records.opCount(record); i++) writer.operation(records.op(record, i));
    writer.bases(records.basesAt(record), records.length(record));
  }

  private addHardClipped(record: number): void {
    const { writer } = this;
    const { records } = this.region;
    const [left, right] = [records.leftClip(record), records.rightClip(record)];
    for (const op of records.ops(record)) writer.operation(hardClipped(op));
    writer.bases(records.basesAt(record) + left, records.length(record) - left - right);
  }

  /** The SA tag's entry for a split read's other part. */
  private entryOf(other: number): string {
    const { records, genome } = this.region;
    const start = records.start(other);
    return splitEntry(genome, {
      contig: genome.contigAt(start),
      start,
      strand: records.flags(other) & REVERSE,
      ops: records.ops(other),
      mapq: records.mapq(other),
      edits: records.edits(other),
    });
  }

  /** What to take from an alignment's positions to get those of its primary record. */
  private primaryShift(contig: number, start: number, span: number): number {
    return this.region.genome.excessTurns(contig, start + (span >> 1));
  }

  /** Where on its contig the primary record of an alignment starts. `skip` is a record's `mateSkip`. */
  private primaryStart(contig: number, start: number, span: number, skip: number): number {
    const first = this.region.genome.starts[contig];
    return Math.max(skip, start - this.primaryShift(contig, start, span) - first);
  }

  /** The SA tag's list: the parts that lie in the flanks here, with the primary one first. */
  private otherParts(record: number, contig: number): string {
    const { records, genome } = this.region;
    const [start, span] = [records.start(record), records.span(record)];
    const { length } = genome.contigs[contig];
    const [strand, mapq] = [records.flags(record) & REVERSE, records.mapq(record)];
    const entries: string[] = [];
    for (const shift of turnsUnder(genome, contig, start, start + span)) {
      const from = genome.starts[contig] + shift;
      const part = shift === 0 ? undefined : recordWithin(records, record, from, from + length);
      if (!part) continue;
      const edits = countEdits(this.region, record, part);
      const place = { contig, start: part.start - shift, strand };
      const entry = splitEntry(genome, { ...place, ops: part.ops, mapq, edits });
      if (shift === this.primaryShift(contig, start, span)) entries.unshift(entry);
      else entries.push(entry);
    }
    return entries.join('');
  }

  private setPosition(record: number, flags: number, contig: number, part?: Part): void {
    const { writer } = this;
    const { records, genome } = this.region;
    const start = part?.start ?? records.start(record);
    const span = part ? part.end - part.start : records.span(record);
    writer.flag = flags & SECONDARY ? flags & ~SUPPLEMENTARY : flags;
    writer.contig = contig;
    writer.start = contig === NO_CONTIG ? -1 : start - genome.starts[contig];
    writer.end = writer.start + (flags & UNMAPPED ? 1 : span);
    writer.mapq = flags & UNMAPPED ? 0 : records.mapq(record);
  }

  /** Where either mate is unmapped, both lie at one position: that of the `primary` record. */
  private setMatePosition(record: number, flags: number, primary: number): void {
    const { writer } = this;
    const { records, genome } = this.region;
    const { contig } = writer;
    writer.mateContig = flags & PAIRED ? contig : NO_CONTIG;
    writer.mateStart = flags & PAIRED ? writer.start : -1;
    writer.templateLength = 0;
    if (flags & UNMAPPED || !(flags & PAIRED)) return;
    if (flags & MATE_UNMAPPED) {
      const [start, span] = [records.start(primary), records.span(primary)];
      writer.mateContig = genome.contigAt(start);
      writer.mateStart = this.primaryStart(
        writer.mateContig,
        start,
        span,
        records.mateSkip(record),
      );
      return;
    }
    let start = records.start(record);
    const span = records.span(record);
    const mateStart = records.mateStart(record);
    const mateSpan = records.mateSpan(record);
    if (!(flags & PROPER_PAIR)) {
      writer.mateContig = genome.contigAt(mateStart);
      start -= this.primaryShift(contig, start, span);
    }
    writer.mateStart = this.primaryStart(
      writer.mateContig,
      mateStart,
      mateSpan,
      records.mateSkip(record),
    );
    if (writer.mateContig !== contig) return;
    const size = Math.max(start + span, mateStart + mateSpan) - Math.min(start, mateStart);
    const leads = start === mateStart ? flags & FIRST_MATE : start < mateStart;
    writer.templateLength = leads ? size : -size;
  }
}

function hasMappedMate(flags: number): boolean {
  return (flags & (PAIRED | MATE_UNMAPPED)) === PAIRED;
}

/**
 * The records that lie out of the order of the region's reads, as [position, record]: unmapped ones,
 * further parts of split reads, and those that enter a circle from its flank.
 */
function displacedRecords(region: Region): [number, number][] {
  const { records, genome, origin, from, to } = region;
  const found = Array.from(region.ownUnmapped(), (record): [number, number] => [
    records.start(record),
    record,
  ]);
  for (let contig = genome.contigAt(origin + from); genome.starts[contig] < origin + to; contig++) {
    if (!genome.contigs[contig].circular) continue;
    const first = genome.starts[contig] - origin;
    if (first + region.reach < from) continue;
    for (const record of region.reads.subarray(
      region.firstFrom(first - region.reach),
      region.firstFrom(first),
    )) {
      const part = recordWithin(records, record, genome.starts[contig], genome.ends[contig]);
      if (part && part.start >= origin + from && part.start < origin + to)
        found.push([part.start, record]);
    }
  }
  return found.sort((a, b) => a[0] - b[0]);
}

/** Writes the mapped and unmapped records that start in a region, in order of position. */
function writeShortReads(region: Region, settings: AlignmentSettings, writer: BamWriter): void {
  const { records, genome } = region;
  const displaced = displacedRecords(region);
  const encoder = new RecordEncoder(region, writer, settings);
  let next = 0;
  for (const record of region.ownReads()) {
    const start = records.start(record);
    while (next < displaced.length && displaced[next][0] < start) encoder.add(displaced[next++][1]);
    if (start >= genome.starts[genome.contigAt(start)]) encoder.add(record);
  }
  while (next < displaced.length) encoder.add(displaced[next++][1]);
}

function writeRecords(
  region: Region,
  settings: AlignmentSettings,
  onBlock: (block: Uint8Array) => void,
): RecordRun[] {
  const writer = new BamWriter(region.kernel, onBlock);
  if (region.readType === 'short') writeShortReads(region, settings, writer);
  else for (const record of unpackParcels(region, BAM_PARCEL).sort(byPosition)) writer.copy(record);
  writer.finish();
  return writer.runs;
}

export function encodeAlignments(region: Region, settings: AlignmentSettings): AlignmentChunk {
  return region.kernel.withTemporaryMemory(() => {
    if (settings.format === 'sam') {
      const blocks: Buffer[] = [];
      writeRecords(region, settings, (block) => blocks.push(Buffer.from(block)));
      const bytes = samLines(Buffer.concat(blocks), region.genome.contigs);
      return { bytes, memberSizes: [], runs: [] };
    }
    const members = new Members(region.kernel, BYTES_PER_READ * region.ownReads().length);
    const runs = writeRecords(region, settings, (block) => members.add(block));
    return { bytes: members.bytes, memberSizes: members.sizes, runs };
  });
}
