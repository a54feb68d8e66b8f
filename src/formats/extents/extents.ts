// Tells the formats of extents apart by their content.
import type { Warning } from '../../error.js';
import { peek, readBytes } from '../input.js';
import { isAlignments } from '../sam/alignments.js';
import { headOf, openText, type TextSource } from '../table/table.js';
import { readAlignmentExtents } from './alignment-extents.js';
import type { ExtentSink } from './extent.js';
import { readExtentTable } from './extent-table.js';
import { isPaf, readPaf } from './paf.js';

const HEAD_BYTES = 4096;

async function readTextExtents(source: TextSource, sink: ExtentSink): Promise<Warning[]> {
  try {
    const head = await headOf(source, HEAD_BYTES);
    if (!isPaf(head.toString('latin1'))) return await readExtentTable(source, sink);
    await readPaf(source.path, source.chunks, sink);
    return [];
  } finally {
    await source.close();
  }
}

/** Streams a table, BED, PAF, SAM or BAM into `sink`. Returns the warnings. */
export async function readExtents(
  path: string,
  sink: ExtentSink,
  onBytes?: (bytes: number) => void,
): Promise<Warning[]> {
  const [head, bytes] = await peek(readBytes(path, onBytes), HEAD_BYTES);
  if (isAlignments(head)) return readAlignmentExtents(path, bytes, sink);
  return readTextExtents(openText(path, bytes), sink);
}
