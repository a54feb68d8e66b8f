// SAM and BAM records as extents.
import type { Warning } from '../../error.js';
import { HARD_CLIP, INSERTION, MATCH, SOFT_CLIP } from '../../seq/cigar.js';
import { type Chunks, inputError } from '../input.js';
import { type AlignmentRecords, readAlignments } from '../sam/alignments.js';
import { DUPLICATE, FAILED_QC, SECONDARY, SUPPLEMENTARY } from '../sam/sam-flags.js';
import type { ExtentSink, InputLocation, ReadAlignment } from './extent.js';

/** M, I, = and X. */
const ALIGNED_KINDS = (1 << MATCH) | (1 << INSERTION) | (1 << 7) | (1 << 8);

function readOf(records: AlignmentRecords): ReadAlignment {
  let [aligned, clipped] = [0, 0];
  for (let i = 0; i < records.cigarLength; i++) {
    const kind = records.cigar[i] & 15;
    if (kind === SOFT_CLIP || kind === HARD_CLIP) clipped += records.cigar[i] >>> 4;
    else if (ALIGNED_KINDS & (1 << kind)) aligned += records.cigar[i] >>> 4;
  }
  return {
    barcode: records.tagText('BX'),
    mapq: records.mapq,
    edits: records.tagNumber('NM') ?? 0,
    length: aligned + clipped,
    clipped,
    supplementary: (records.flag & SUPPLEMENTARY) !== 0,
  };
}

/** Hands on what is mapped, and not secondary, a duplicate or failed. Returns the warnings. */
export async function readAlignmentExtents(
  path: string,
  bytes: Chunks,
  sink: ExtentSink,
): Promise<Warning[]> {
  const header: InputLocation = { error: (problem) => inputError(path, `the header: ${problem}`) };
  let warnings: Warning[] | undefined;
  for await (const records of readAlignments(path, bytes)) {
    const { contigs } = records.header;
    for (const { name, length } of warnings ? [] : contigs)
      if (length !== undefined) sink.setLength(name, length, header);
    warnings = records.warnings;
    const location: InputLocation = {
      error: (problem) => records.error(`cannot be used: ${problem}`),
    };
    while (records.next()) {
      if (!records.isMapped || records.flag & (SECONDARY | DUPLICATE | FAILED_QC)) continue;
      const { name, length = Infinity } = contigs[records.contig];
      const { start } = records;
      // An alignment may hang over the end of its contig, but not start beyond it.
      const end = start < length ? Math.min(records.end, length) : records.end;
      sink.add({ contig: name, start, end, read: readOf(records) }, location);
    }
  }
  return warnings ?? [];
}
