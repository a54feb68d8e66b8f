import type { Fragments } from '../../../formats/reads/fragments.js';
import { headerLine } from '../../../formats/reads/read-batch.js';
import type { ReadGroup } from '../../../formats/sam/sam-header.js';
import type { Genome } from '../../../seq/genome.js';
import { genomeKernel } from '../../../seq/genome-host.js';
import { LongEncoder } from '../bam/long-encoder.js';
import { moleculeParcels } from '../bam/molecules.js';
import type { RecordOptions } from '../mapping/batch-mapper.js';
import { ownRead, type PlacedRead } from '../records/long-alignment.js';
import type { Parcel } from '../records/parcels.js';

/** Makes the parcels of a batch's long reads. `number` is the batch's in its lane. */
export type ReadPacker = (
  reads: PlacedRead[],
  fragments: Fragments,
  about: { number: number; readGroup: ReadGroup },
) => Parcel[];

export function readPacker(genome: Genome, options: RecordOptions): ReadPacker {
  let made: LongEncoder | undefined;
  const encoder = (): LongEncoder =>
    (made ??= new LongEncoder(genomeKernel(new URL('call.wasm', import.meta.url), genome), genome));
  return (reads, { lane, files: [{ names }] }, { number, readGroup }) => {
    const source = { lane, batch: number, groupId: readGroup.ID ?? '' };
    const lineOf = ({ read }: PlacedRead): Buffer =>
      Buffer.from(names ? headerLine(names, read) : []);
    return reads.flatMap((read) => [
      ...moleculeParcels(genome, read),
      ...(options.keepMatches ? encoder().matchParcels(ownRead(read), lane) : []),
      ...(options.keepUnmapped ? encoder().bamParcels(read, lineOf(read), source) : []),
    ]);
  };
}
