// The stretches of the reference that long reads span, for `bandseq breakpoints --from`.
import type { Genome } from '../../../seq/genome.js';
import type { ReadExtents } from '../../../storage/sqlite/assembly/read-extents.js';
import { parcelStart } from '../records/binning.js';
import type { PlacedRead } from '../records/long-alignment.js';
import { MOLECULE_PARCEL, type Parcel, unpackParcels } from '../records/parcels.js';
import type { Region } from '../records/region.js';
import { collinearRuns, type Gap, turnsUnder } from './collinear.js';

/** A molecule goes on over a noisy stretch or an indel of up to this size, which is no misassembly. */
const MAX_GAP = 1000;
/** A scaffold's run of N says little of how many bases are missing. */
const MAX_SCAFFOLD_GAP = 20_000;

function isSpanned(genome: Genome, { left, bases, positions }: Gap): boolean {
  if (Math.max(bases, Math.abs(positions)) <= MAX_GAP) return true;
  const from = left.end - genome.excessTurns(left.contig, left.end);
  return (
    positions > 0 && positions <= MAX_SCAFFOLD_GAP && genome.hasUnknown(from, from + positions)
  );
}

/** Each holds three doubles: the first position, the length and the best mapq. */
export function moleculeParcels(genome: Genome, { parts }: PlacedRead): Parcel[] {
  const rule = { maxBases: MAX_SCAFFOLD_GAP, joins: (gap: Gap) => isSpanned(genome, gap) };
  return collinearRuns(genome, parts, rule).flatMap((run) => {
    const { contig } = run[0];
    const start = run.reduce((least, part) => Math.min(least, part.start), Infinity);
    const end = run.reduce((most, part) => Math.max(most, part.end), -Infinity);
    const mapq = run.reduce((most, part) => Math.max(most, part.mapq), 0);
    return turnsUnder(genome, contig, start, end).map((shift) => {
      const from = Math.max(start - shift, genome.starts[contig]);
      const to = Math.min(end - shift, genome.ends[contig]);
      const bytes = new Uint8Array(Float64Array.of(from, to - from, mapq).buffer);
      return { kind: MOLECULE_PARCEL, start: parcelStart(genome, from), bytes };
    });
  });
}

/** The molecules that a region has parcels of, by contig. */
export function listMolecules(region: Region): [contig: number, extents: ReadExtents][] {
  const { genome } = region;
  const byContig = new Map<number, ReadExtents>();
  for (const parcel of unpackParcels(region, MOLECULE_PARCEL)) {
    const [position, length, mapq] = [0, 8, 16].map((at) => parcel.readDoubleLE(at));
    const contig = genome.contigAt(position);
    const extents = byContig.get(contig) ?? { starts: [], lengths: [], mapqs: [] };
    extents.starts.push(position - genome.starts[contig]);
    extents.lengths.push(length);
    extents.mapqs.push(mapq);
    byContig.set(contig, extents);
  }
  return [...byContig];
}
