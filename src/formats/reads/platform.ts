// Tells from their names or their read group that reads are of a long-read sequencer, however short they are.
import type { ReadGroup } from '../sam/sam-header.js';
import { headerLine, type ReadBatch } from './read-batch.js';

/** As the PL field of a read group has them. */
export type LongPlatform = 'ONT' | 'PACBIO';

const NAMES_TO_CHECK = 16;
/** An archive may put a name of its own before the sequencer's. */
const SIGNS: [LongPlatform, group: RegExp, header: RegExp][] = [
  ['ONT', /^ont$|nanopore/i, /(^|\s)([\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|runid=)/],
  ['PACBIO', /^pacbio/i, /(^|\s)m\d{5}\w*\/\d+\/(ccs|\d+_\d+)/],
];

/** The batch must still have its names. */
export function longPlatformOf(
  { names, count }: ReadBatch,
  readGroup?: ReadGroup,
): LongPlatform | undefined {
  const headers = Array.from({ length: Math.min(count, NAMES_TO_CHECK) }, (_, read) =>
    names ? Buffer.from(headerLine(names, read)).toString('latin1') : '',
  );
  return SIGNS.find(
    ([, group, header]) =>
      group.test(readGroup?.PL ?? '') ||
      2 * headers.filter((line) => header.test(line)).length > headers.length,
  )?.[0];
}
