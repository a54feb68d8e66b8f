import type { Fragments } from '../../../../formats/reads/fragments.js';
import { lacksQualities } from '../../../../formats/reads/long-reads.js';
import type { ReadBatch } from '../../../../formats/reads/read-batch.js';
import type { BandParameters } from '../../../../index/bands.js';
import type { PostingTable } from '../../../../index/posting-table.js';
import type { Genome } from '../../../../seq/genome.js';
import { takeRun } from '../../records/binning.js';
import { votingParts } from '../../records/detours.js';
import { isGap, ownBases, type PlacedRead, type ReadPart } from '../../records/long-alignment.js';
import { LEFT_END, RIGHT_END } from '../../records/tiles.js';
import type { BatchContext, MappedBatch } from '../batch-mapper.js';
import { emptyComplexity } from '../complexity.js';
import { ReadPlacer } from './read-placer.js';

/** Noise is judged on stretches of a batch's first reads: so long each, and so much in all. */
const TRIAL = { stretch: 20_000, bases: 400_000 };
/** Reads are noisy above so many gaps for each aligned base. Two strains of a species have far fewer. */
const NOISY_GAPS = 0.02;
/** Among accurate reads, one with so many is mapped again as a noisy one, or it would fall to pieces. */
const POOR_GAPS = 0.04;
/** Adapters and barcodes take up to so many bases at each end of a read. */
const MAX_ADAPTER_BASES = 200;
/** Tiles overlap, and each has a header and a CIGAR. */
const BYTES_PER_BASE = 1.6;

function basesOf({ bases, offsets }: ReadBatch, read: number): Uint8Array {
  return bases.subarray(offsets[read], offsets[read + 1]);
}

/** Gaps for each aligned base. */
function gapShare(parts: ReadPart[]): number {
  let [aligned, gaps] = [0, 0];
  for (const { from, to, ops } of parts) {
    aligned += to - from;
    for (let i = 0; i < ops.length; i++) if (isGap(ops[i])) gaps++;
  }
  return gaps / aligned;
}

/** LEFT_END and RIGHT_END of a part, or of a slice of one. Its other ends are junctions. */
function moleculeEnds({ bases, parts }: PlacedRead, part: ReadPart): number {
  const [first, last] = part.strand ? [RIGHT_END, LEFT_END] : [LEFT_END, RIGHT_END];
  const starts = part.from === parts[0].from && part.from <= MAX_ADAPTER_BASES;
  const ends =
    part.to === parts[parts.length - 1].to && bases.length - part.to <= MAX_ADAPTER_BASES;
  return (starts ? first : 0) | (ends ? last : 0);
}

/** Maps batches of long reads, or of contigs, to tiles. */
export class LongMapper {
  private readonly placer: ReadPlacer;
  private isReady = false;

  constructor(
    private readonly genome: Genome,
    parameters: BandParameters,
    postings: PostingTable,
  ) {
    this.placer = new ReadPlacer(genome, parameters, postings);
  }

  /** Whether a batch's reads need the scores and the seeds that noisy reads do. */
  learnNoise({ files: [batch] }: Fragments): boolean {
    const parts: ReadPart[] = [];
    // A contig is tried all along, since its start may be a gap, a telomere or another's DNA.
    const step = TRIAL.stretch * Math.ceil(batch.bases.length / TRIAL.bases);
    for (let read = 0, tried = 0; read < batch.count; read++) {
      const bases = basesOf(batch, read);
      for (let from = 0; from < bases.length && tried < TRIAL.bases; from += step) {
        const stretch = bases.subarray(from, from + TRIAL.stretch);
        parts.push(...this.placer.place(stretch, read, true));
        tried += stretch.length;
      }
    }
    return parts.length === 0 ? !lacksQualities(batch) : gapShare(parts) >= NOISY_GAPS;
  }

  /** Returns the tiles, and each read in turn, mapped or not. */
  map(
    { files: [batch], lane, firstRead }: Fragments,
    { group, isNoisy = false }: BatchContext,
  ): MappedBatch & { placed: PlacedRead[] } {
    const { placer } = this;
    const { kernel } = placer;
    if (!this.isReady) placer.seeder.copyIndexIfSmall();
    this.isReady = true;
    const reads = Array.from({ length: batch.count }, (_, read): PlacedRead => {
      const [bases, readIndex] = [basesOf(batch, read), firstRead + read];
      let parts = placer.place(bases, readIndex, isNoisy);
      if (!isNoisy && gapShare(parts) >= POOR_GAPS) parts = placer.place(bases, readIndex, true);
      return { read, readIndex, bases, parts, piece: batch.piece };
    });
    const bases = batch.offsets[batch.count] - batch.offsets[0];
    return kernel.withTemporaryMemory(() => {
      kernel.exports.startTiles(lane, group, BYTES_PER_BASE * bases + 100 * batch.count);
      for (const read of reads) this.writeTiles(read);
      return {
        run: takeRun(kernel, kernel.exports.finishTiles()),
        placed: reads,
        reads: reads.length,
        mapped: reads.filter(({ parts }) => parts.length > 0).length,
        bases,
        longestSpan: kernel.exports.longestSpan.value,
        longestRead: reads.reduce((most, read) => Math.max(most, read.bases.length), 0),
        complexity: emptyComplexity(),
      };
    });
  }

  private writeTiles(read: PlacedRead): void {
    const { bases, readIndex, parts } = read;
    if (parts.length === 0) return;
    const { kernel } = this.placer;
    const { strands, length } = this.placer.load(bases);
    const own = ownBases(read);
    kernel.exports.useOwnBases(own.from, own.to);
    for (const part of votingParts(this.genome, parts)) {
      const { contig, strand, start, end, from, to, ops, mapq } = part;
      kernel.exports.useRead(strands[strand], length, readIndex);
      kernel.exports.usePlace(contig, strand, mapq, moleculeEnds(read, part));
      const offset = strand ? length - to : from;
      kernel.exports.writeTiles(start, end, offset, kernel.put(ops), ops.length);
    }
  }
}
