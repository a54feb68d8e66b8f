// Tells short reads, long reads and contigs apart. Each lane is judged by its first batch.
import { BandseqError, option } from '../../error.js';
import { type Fragments, isPaired } from '../../formats/reads/fragments.js';
import {
  areLong,
  countLongReads,
  hasOneLength,
  lacksQualities,
  lengthsOf,
} from '../../formats/reads/long-reads.js';
import { type ReadBatch, sliceBatch } from '../../formats/reads/read-batch.js';
import { inputError, inputName } from '../../formats/input.js';
import { type Stretch, Stretches } from '../../seq/stretches.js';
import { isGap, type PlacedRead, positionsOf } from './records/long-alignment.js';
import type { ReadType } from './records/read-type.js';

/** Reads with no telling name or length are aligned on trial, if their median length is this. */
const TRIAL = { medianLength: 250, reads: 100 };
/**
 * Distinct gaps for each aligned base. Ion Torrent and 454 stay below the first. The second is
 * enough beside qualities or lengths that those two never reach.
 */
const LONG_READ_GAPS = { alone: 0.02, withSigns: 0.004 };
const SIGNS = { baseQuality: 48, longReads: 3 };
/** A lane with fewer short single reads does not show that it differs from long-read lanes. */
const MIN_READS_TO_DISAGREE = 100;

/** A FASTA file is no assembly if it is deeper than this, where it lies on the reference at all. */
const MAX_ASSEMBLY_DEPTH = 3;
/** It is one if it has few sequences, or one that hardly a read matches in length. */
const PLAIN_CONTIGS = { most: 10, length: 200_000 };
/** Or if it covers so much so thinly, which reads from random places cannot. */
const TILING = { covered: 0.5, depth: 1.25 };

/** Aligns reads as noisy long ones. */
type Trial = (fragments: Fragments) => Promise<PlacedRead[]>;

/** A gap that many reads share is a variant, and counts once. */
function gapRate(reads: PlacedRead[]): number {
  const gaps = new Set<number>();
  let aligned = 0;
  for (const { start, from, to, ops } of reads.flatMap(({ parts }) => parts)) {
    aligned += to - from;
    let position = start;
    for (const op of ops) {
      if (isGap(op)) gaps.add(position);
      position += positionsOf(op);
    }
  }
  return gaps.size / Math.max(1, aligned);
}

function hasLongReadSigns(batch: ReadBatch): boolean {
  return (
    countLongReads(batch) >= SIGNS.longReads ||
    batch.bases.some((base) => base >> 2 >= SIGNS.baseQuality)
  );
}

async function looksLong(fragments: Fragments, trial: Trial): Promise<boolean> {
  if (isPaired(fragments)) return false;
  const [batch] = fragments.files;
  if (areLong(batch)) return true;
  if (hasOneLength(batch) && batch.count >= MIN_READS_TO_DISAGREE) return false;
  if (fragments.platform) return true;
  if (hasOneLength(batch) || lengthsOf(batch).sort()[batch.count >> 1] < TRIAL.medianLength)
    return false;
  const first = sliceBatch(batch, 0, Math.min(batch.count, TRIAL.reads));
  const gaps = gapRate(await trial({ ...fragments, files: [first] }));
  return (
    gaps >= LONG_READ_GAPS.alone || (gaps >= LONG_READ_GAPS.withSigns && hasLongReadSigns(batch))
  );
}

/** Gives all the batches of a sample one type: the user's, or else that of its first lane. */
export class ReadTypeFinder {
  /** The lane in hand is FASTA with no sequencer's names, and the user has named no type. */
  mayBeContigs = false;
  private found?: ReadType;
  private lane?: number;

  /** `pathOf` gives a lane's file. */
  constructor(
    private readonly given: ReadType | undefined,
    private readonly pathOf: (lane: number) => string,
    private readonly trial: Trial,
  ) {}

  async typeOf(fragments: Fragments): Promise<ReadType> {
    const { given } = this;
    if (given && given !== 'short' && isPaired(fragments))
      throw matesError(given, this.pathOf(fragments.lane));
    if (given) return given;
    if (this.found === 'long' && isPaired(fragments)) throw this.mixError(fragments, 'paired');
    if (this.found && fragments.lane === this.lane) return this.found;

    const [batch] = fragments.files;
    const own = (await looksLong(fragments, this.trial)) ? 'long' : 'short';
    this.found ??= own;
    if (own !== this.found && (own === 'long' || batch.count >= MIN_READS_TO_DISAGREE))
      throw this.mixError(fragments, own);
    this.lane = fragments.lane;
    this.mayBeContigs = this.found === 'long' && !fragments.platform && lacksQualities(batch);
    return this.found;
  }

  private mixError({ lane }: Fragments, kind: string): Error {
    const first = lane === 0 ? 'its first reads' : `those of ${inputName(this.pathOf(0))}`;
    const remedy =
      kind === 'paired' ? '' : `, or give ${option('readType')} if they are of one kind`;
    return inputError(
      this.pathOf(lane),
      `has ${kind} reads, but ${first} are ${this.found}; run each kind as a sample of its own${remedy}`,
    );
  }
}

export function matesError(readType: ReadType, path: string): BandseqError {
  return new BandseqError(
    'BAD_USAGE',
    `${option('readType')} ${readType} takes no mates, but ${inputName(path)} has them; join lanes with a comma`,
  );
}

/** Whether sequences that may be contigs are, given the `spans` of their alignments. */
export function isAssembly(
  { reads, longestRead, spans }: { reads: number; longestRead: number; spans?: Stretch[] },
  referenceBases: number,
): boolean {
  if (!spans) return false;
  const covered = Stretches.of(spans).basesWithin(-Infinity);
  const depth = spans.reduce((sum, [start, end]) => sum + end - start, 0) / Math.max(1, covered);
  if (reads <= PLAIN_CONTIGS.most || longestRead >= PLAIN_CONTIGS.length)
    return depth <= MAX_ASSEMBLY_DEPTH;
  return depth <= TILING.depth && covered >= TILING.covered * referenceBases;
}
