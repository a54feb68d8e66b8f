import { BandseqError, option } from '../../error.js';
import { showNumber } from '../../system/numbers.js';
import { inputError, inputName, inputSize, peek, readBytes, STDIN } from '../input.js';
import { alignmentFragments, type PairingOptions } from '../sam/alignment-reads.js';
import { ALIGNMENT_HEAD_BYTES, isAlignments } from '../sam/alignments.js';
import { withBarcodeReads } from './barcode-reads.js';
import { finaliseNames } from './fragment-names.js';
import type { Fragments } from './fragments.js';
import { areLong } from './long-reads.js';
import { looksInterleaved, MateNames } from './mates.js';
import { type ReadBatch, readId, type ReadNames } from './read-batch.js';
import { longPlatformOf } from './platform.js';
import { inPieces } from './read-pieces.js';
import { readBatches } from './reads.js';

/** One file of reads, and the file of their mates if they have their own. */
export interface Lane {
  reads: string;
  mates?: string;
  /** A file with the sample barcode of each read or pair. */
  barcodes?: string;
}

export interface LaneOptions extends PairingOptions {
  /** Whether a batch keeps its header lines. By default none does. */
  keepNames?: (names: ReadNames) => boolean;
  /** Told of each piece of a file as it is read, before inflating. */
  onBytes?: (bytes: number) => void;
}

export function makeLanes(reads: string | string[], mates: string | string[] = []): Lane[] {
  const [first, second] = [[reads].flat(), [mates].flat()];
  if (first.length === 0) throw new BandseqError('BAD_USAGE', 'give at least one file of reads');
  if (second.length > 0 && second.length !== first.length) {
    throw new BandseqError(
      'BAD_USAGE',
      `${first.length} files of reads but ${second.length} of mates; give one of each for every lane`,
    );
  }
  const twice = [...first, ...second].find((path, i, all) => all.indexOf(path) !== i);
  if (twice !== undefined) {
    const hint = twice === STDIN ? '; pipe in pairs interleaved' : '';
    throw new BandseqError('BAD_USAGE', `${inputName(twice)} is given twice${hint}`);
  }
  return first.map((path, i) =>
    second.length > 0 ? { reads: path, mates: second[i] } : { reads: path },
  );
}

/** The lanes of a sample sheet's sample, in which a single-end lane has no mates or ''. */
export function sheetLanes({ reads, mates }: { reads: string[]; mates: string[] }): Lane[] {
  return reads.flatMap((path, lane) => makeLanes(path, mates[lane] || []));
}

export function laneFiles(lanes: Lane[]): string[] {
  return lanes.flatMap(({ reads, mates, barcodes }) =>
    [reads, mates, barcodes].filter((path) => path !== undefined),
  );
}

/** The bytes in all files, unless one is a pipe. Fails on a file that is not there. */
export async function laneBytes(lanes: Lane[]): Promise<number | undefined> {
  const sizes = await Promise.all(laneFiles(lanes).map(inputSize));
  return sizes.reduce(
    (sum, size) => (sum === undefined || size === undefined ? undefined : sum + size),
    0,
  );
}

/** Makes chunks this many times smaller, so that little is read ahead of a file's start. */
const GLANCE = 16;

/** Whether a file, which must be no pipe, is SAM or BAM. */
export async function isAlignmentFile(path: string): Promise<boolean> {
  const [head, bytes] = await peek(readBytes(path, undefined, GLANCE), ALIGNMENT_HEAD_BYTES);
  await bytes.return();
  return isAlignments(head);
}

function ordinal(index: number): string {
  return showNumber(index + 1);
}

async function* mateBatches(
  path: string,
  { onBytes, takesLongReads }: LaneOptions,
): AsyncGenerator<ReadBatch, void> {
  const [head, bytes] = await peek(readBytes(path, onBytes, 2), ALIGNMENT_HEAD_BYTES);
  if (!isAlignments(head))
    return yield* readBatches(path, bytes, takesLongReads ? 'shorten' : 'refuse');
  await bytes.return();
  throw inputError(
    path,
    'is SAM or BAM, which holds its own mates; give it alone, or join lanes with a comma',
  );
}

async function* pairedFiles(
  lane: number,
  paths: string[],
  options: LaneOptions,
): AsyncGenerator<Fragments> {
  const sources = paths.map((path) => mateBatches(path, options));
  try {
    for (let firstRead = 0; ;) {
      const [first, second] = (await Promise.all(sources.map((source) => source.next()))).map(
        (next) => next.value ?? undefined,
      );
      if (!first && !second) return;
      const counts = [first?.count ?? 0, second?.count ?? 0];
      const shared = Math.min(...counts);
      if (first?.names && second?.names)
        checkMateNames(paths, [first.names, second.names], shared, firstRead);
      if (!first || !second || counts[0] !== counts[1]) {
        const short = counts.indexOf(shared);
        const problem = `ends after record ${ordinal(firstRead + shared - 1)}, but ${inputName(paths[1 - short])} goes on`;
        throw inputError(
          paths[short],
          `${problem}; the mates are out of step, or the file is truncated`,
        );
      }
      yield { lane, firstRead, files: [first, second], interleaved: false };
      firstRead += shared;
    }
  } finally {
    for (const source of sources) source.return().catch(() => undefined);
  }
}

function checkMateNames(
  paths: string[],
  names: ReadNames[],
  count: number,
  firstRead: number,
): void {
  const mates = new MateNames(names[0], names[1]);
  for (let read = 0; read < count; read++) {
    if (mates.agree(read, read)) continue;
    const [first, second] = names.map((each) => readId(each, read));
    const hint =
      firstRead + read === 0
        ? 'if these are two lanes, join them with a comma'
        : 'trim or filter both files together';
    const problem = `record ${ordinal(firstRead + read)} is "${second}", but in ${inputName(paths[0])} it is "${first}"`;
    throw inputError(paths[1], `${problem}; the mates are out of step (${hint})`);
  }
}

function checkInterleaving(path: string, { names, count }: ReadBatch, firstRead: number): void {
  const mates = names && new MateNames(names, names);
  for (let read = 0; read < count; read += 2) {
    if (read + 1 < count && (!mates || mates.agree(read, read + 1))) continue;
    const record = `record ${ordinal(firstRead + read)}${names ? ` ("${readId(names, read)}")` : ''}`;
    throw inputError(
      path,
      `${record} is not followed by its mate; the mates are out of step (${option('interleaved: false', '--no-interleaved')} maps each read alone)`,
    );
  }
}

async function* singleFile(
  lane: number,
  path: string,
  options: LaneOptions,
): AsyncGenerator<Fragments> {
  const [head, bytes] = await peek(readBytes(path, options.onBytes), ALIGNMENT_HEAD_BYTES);
  if (isAlignments(head)) return yield* alignmentFragments(lane, path, bytes, options);
  let { interleaved } = options;
  let firstRead = 0;
  for await (const batch of readBatches(path, bytes, options.takesLongReads ? 'keep' : 'refuse')) {
    interleaved ??=
      batch.names !== undefined && looksInterleaved(batch.names, batch.count) && !areLong(batch);
    if (interleaved) checkInterleaving(path, batch, firstRead);
    const count = batch.goesOn ? batch.count - 1 : batch.count;
    yield { lane, firstRead, files: [batch], interleaved };
    firstRead += count;
  }
}

async function* withFinalNames(
  batches: AsyncIterable<Fragments>,
  { keepNames }: LaneOptions,
): AsyncGenerator<Fragments> {
  for await (const fragments of batches) {
    const { firstRead, files, readGroup } = fragments;
    const platform = firstRead === 0 && longPlatformOf(files[0], readGroup);
    if (platform) fragments.platform = platform;
    finaliseNames(fragments, keepNames);
    yield fragments;
  }
}

/**
 * Reads a lane, checking that mates keep in step. A SAM or BAM lane may give both pairs and single
 * reads, in separate batches.
 */
export async function* readLane(
  number: number,
  { reads, mates, barcodes }: Lane,
  options: LaneOptions,
): AsyncGenerator<Fragments> {
  let batches =
    mates === undefined
      ? singleFile(number, reads, options)
      : pairedFiles(number, [reads, mates], options);
  if (barcodes !== undefined) batches = withBarcodeReads(batches, reads, barcodes, options.onBytes);
  yield* inPieces(withFinalNames(batches, options));
}

/** Reads the lanes in turn, on this thread. */
export async function* readLanes(
  lanes: Lane[],
  options: LaneOptions = {},
): AsyncGenerator<Fragments> {
  for (const [number, lane] of lanes.entries()) yield* readLane(number, lane, options);
}
