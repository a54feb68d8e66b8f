// Makes the BAM records and the `matches` rows of long reads in the map stage, the last to see them whole.
import { commentTags, MAX_NAME_BYTES, nameEnd, readNameOf } from '../../../formats/header-line.js';
import { NO_CONTIG } from '../../../formats/sam/alignment-records.js';
import { BamWriter } from '../../../formats/sam/bam-writer.js';
import { REVERSE, SUPPLEMENTARY, UNMAPPED } from '../../../formats/sam/sam-flags.js';
import { splitEntry } from '../../../formats/sam/sam-writer.js';
import { reverseComplement } from '../../../seq/bases.js';
import {
  cigarOp,
  cigarText,
  DELETION,
  hardClipped,
  INSERTION,
  MATCH,
  SOFT_CLIP,
} from '../../../seq/cigar.js';
import type { Genome } from '../../../seq/genome.js';
import { parcelStart, unplacedStart } from '../records/binning.js';
import { ownRead, type PlacedRead } from '../records/long-alignment.js';
import { BAM_PARCEL, MATCH_PARCEL, type Parcel } from '../records/parcels.js';
import type { CallKernel } from '../records/region.js';
import type { Match } from './matches.js';
import { clipsOf, type Segment, segmentOf, segmentsOf } from './segments.js';

/** Where a read comes from. `batch` is the number of its batch in its lane. */
export interface ReadSource {
  lane: number;
  batch: number;
  groupId: string;
}

/** A segment, with SAM's NM and MD. */
interface Compared extends Segment {
  edits: number;
  md: Uint8Array;
}

/** A read's base bytes on each strand, as addresses in the kernel. */
interface LoadedRead {
  strands: number[];
  length: number;
}

/** Enough for a record's fixed fields, its name and its short tags. */
const FIELD_BYTES = 1 << 10;

/** In SA, as minimap2 has it: the right clips and span, with all gaps summed into one. */
function shortCigar(segment: Segment, length: number): number[] {
  const [left, right] = clipsOf(segment);
  const [bases, positions] = [length - left - right, segment.end - segment.start];
  return [
    cigarOp(SOFT_CLIP, left),
    cigarOp(MATCH, Math.min(bases, positions)),
    cigarOp(bases > positions ? INSERTION : DELETION, Math.abs(bases - positions)),
    cigarOp(SOFT_CLIP, right),
  ].filter((op) => op >>> 4 > 0);
}

export class LongEncoder {
  constructor(
    private readonly kernel: CallKernel,
    private readonly genome: Genome,
  ) {}

  /**
   * A primary record, which has all the bases, and a hard-clipped one for each further segment. No piece
   * knows the others' records, so each is a read of its own, named as a region of its sequence.
   */
  bamParcels(placed: PlacedRead, line: Buffer, { lane, batch, groupId }: ReadSource): Parcel[] {
    const { genome } = this;
    const [read, { piece }] = [ownRead(placed), placed];
    const region = piece ? `:${piece.offset + piece.from + 1}-${piece.offset + piece.to}` : '';
    const name =
      readNameOf(line, lane, read.readIndex).slice(0, MAX_NAME_BYTES - region.length) + region;
    const tags = [`RG:Z:${groupId}`, ...commentTags(line, nameEnd(line))];
    return this.withRead(read, (loaded) => {
      const segments = segmentsOf(genome, read).map((segment) => this.compare(loaded, segment));
      if (segments.length === 0) {
        const bytes = this.encode(loaded, name, tags, UNMAPPED);
        return [{ kind: BAM_PARCEL, start: unplacedStart(genome, batch), bytes }];
      }
      const entries = segments.map((segment) =>
        splitEntry(genome, { ...segment, ops: shortCigar(segment, loaded.length) }),
      );
      return segments.map((segment, i) => {
        const split = segments.length > 1 ? [`SA:Z:${entries.toSpliced(i, 1).join('')}`] : [];
        const flag = (segment.strand ? REVERSE : 0) | (i > 0 ? SUPPLEMENTARY : 0);
        const bytes = this.encode(loaded, name, [...split, ...tags], flag, segment);
        return { kind: BAM_PARCEL, start: parcelStart(genome, segment.start), bytes };
      });
    });
  }

  /** Each holds a `Match` as JSON. One across a circle's origin is listed whole, where it starts. */
  matchParcels(read: PlacedRead, lane: number): Parcel[] {
    const { genome } = this;
    return this.withRead(read, (loaded) =>
      read.parts.map((part) => {
        const { contig, strand, start, ops, mapq, edits } = this.compare(
          loaded,
          segmentOf(part, loaded.length),
        );
        const position = start - genome.excessTurns(contig, start);
        const fields = [lane + 1, 1, strand, edits, mapq, 1];
        const match: Match = [position, read.readIndex, fields, cigarText(ops)];
        const bytes = Buffer.from(JSON.stringify(match));
        return { kind: MATCH_PARCEL, start: parcelStart(genome, position), bytes };
      }),
    );
  }

  private withRead({ bases, parts }: PlacedRead, use: (read: LoadedRead) => Parcel[]): Parcel[] {
    const { kernel } = this;
    return kernel.withTemporaryMemory(() => {
      const strands = [kernel.put(bases)];
      if (parts.some(({ strand }) => strand)) strands.push(kernel.put(reverseComplement(bases)));
      return use({ strands, length: bases.length });
    });
  }

  private compare({ strands }: LoadedRead, segment: Segment): Compared {
    const { kernel, genome } = this;
    const { contig, strand, start, end, ops } = segment;
    const span = end - start;
    return kernel.withTemporaryMemory(() => {
      // MD takes at most three characters for a position, and then its last number.
      const [reference, md] = [kernel.allocate(span), kernel.allocate(3 * span + 16)];
      const cigar = kernel.put(Uint32Array.from(ops));
      genome.unpackAround(contig, start, end, kernel.view(Uint8Array, reference, span));
      kernel.exports.useReference(start, reference, span, span, false);
      const edits = kernel.exports.countLongEdits(strands[strand], cigar, ops.length, md);
      return { ...segment, edits, md: kernel.take(Uint8Array, md, kernel.exports.mdLength()) };
    });
  }

  private encode(
    { strands, length }: LoadedRead,
    name: string,
    tags: string[],
    flag: number,
    segment?: Compared,
  ): Uint8Array {
    const { kernel, genome } = this;
    const { contig = NO_CONTIG, strand = 0, ops = [], mapq = 0 } = segment ?? {};
    const [left, right] = segment && flag & SUPPLEMENTARY ? clipsOf(segment) : [0, 0];
    const bases = length - left - right;
    const room =
      FIELD_BYTES + 2 * bases + 4 * ops.length + (segment?.md.length ?? 0) + tags.join('').length;
    const blocks: Buffer[] = [];
    kernel.withTemporaryMemory(() => {
      const writer = new BamWriter(kernel, (block) => blocks.push(Buffer.from(block)), room);
      Object.assign(writer, { flag, contig, mapq });
      if (segment) {
        writer.start = segment.start - genome.starts[contig];
        writer.end = segment.end - genome.starts[contig];
      }
      writer.name(name);
      writer.cigar(flag & SUPPLEMENTARY ? ops.map(hardClipped) : ops, bases);
      writer.bases(strands[strand] + left, bases);
      if (segment) {
        writer.integerTag('NM', segment.edits);
        writer.textTag('MD', segment.md);
      }
      for (const tag of tags) writer.samTag(tag);
      writer.endRecord();
      writer.finish();
    });
    return blocks.length === 1 ? blocks[0] : Buffer.concat(blocks);
  }
}
