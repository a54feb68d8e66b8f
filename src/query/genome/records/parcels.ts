// What is kept of a whole long read goes from the map stage to the call stage as parcels of bytes.
// They lie in bins of their own, in the genome's order, and so are sorted and spilled like any record.
// A parcel is one or more records in a row. Each is flagged as unmapped, and has some of the bytes in
// place of bases, the parcel's kind as `group`, and `edits` 1 if the next record goes on with it.
import { UNMAPPED } from '../../../formats/sam/sam-flags.js';
import { RECORD } from '../../../kernel/bindings.js';
import type { BinnedRun } from '../../../runtime/bins.js';
import { BIN_BASES } from './binning.js';
import type { Region } from './region.js';

export const [BAM_PARCEL, MATCH_PARCEL, MOLECULE_PARCEL] = [0, 1, 2];

export interface Parcel {
  kind: number;
  /** From `parcelStart` or `unplacedStart`. */
  start: number;
  bytes: Uint8Array;
}

const PIECE_BYTES = 0xfff8;
/** Regions are balanced by their count of records, so a parcel counts as one for so many bytes. */
const BYTES_PER_COUNT = 256;

function packedLength({ bytes: { length } }: Parcel): number {
  return RECORD.bytes * Math.ceil(length / PIECE_BYTES) + 8 * Math.ceil(length / 8);
}

/** Writes a parcel's records from byte `at` on. */
function pack({ kind, start, bytes }: Parcel, out: Buffer, at: number): void {
  const { f64, u16 } = RECORD;
  for (let from = 0; from < bytes.length; from += PIECE_BYTES) {
    const piece = bytes.subarray(from, from + PIECE_BYTES);
    const size = Math.ceil((RECORD.bytes + piece.length) / 8);
    out.writeDoubleLE(start, at + 8 * f64.start);
    out.writeUInt16LE(size, at + 2 * u16.size);
    out.writeUInt16LE(UNMAPPED, at + 2 * u16.flags);
    out.writeUInt16LE(piece.length, at + 2 * u16.length);
    out.writeUInt16LE(kind, at + 2 * u16.group);
    out.writeUInt16LE(from + PIECE_BYTES < bytes.length ? 1 : 0, at + 2 * u16.edits);
    out.set(piece, at + RECORD.bytes);
    at += 8 * size;
  }
}

/** A run of tiles, with some parcels after them. */
export function withParcels(run: BinnedRun, parcels: Parcel[]): BinnedRun {
  const [bins, counts, offsets] = [[...run.bins], [...run.counts], [...run.offsets]];
  const length = parcels.reduce((sum, parcel) => sum + packedLength(parcel), run.bytes.length);
  const bytes = new Uint8Array(length);
  bytes.set(run.bytes);
  const out = Buffer.from(bytes.buffer);
  for (const parcel of parcels.toSorted((a, b) => a.start - b.start)) {
    const bin = Math.floor(parcel.start / BIN_BASES);
    if (bin !== bins.at(-1)) {
      bins.push(bin);
      counts.push(0);
      offsets.push(offsets[offsets.length - 1]);
    }
    pack(parcel, out, offsets[bins.length]);
    offsets[bins.length] += packedLength(parcel);
    counts[bins.length - 1] += Math.ceil(parcel.bytes.length / BYTES_PER_COUNT);
  }
  return {
    bins: Uint32Array.from(bins),
    counts: Uint32Array.from(counts),
    offsets: Uint32Array.from(offsets),
    bytes,
  };
}

/** The bytes of a region's parcels of one kind. They hold until the kernel's memory grows. */
export function unpackParcels(region: Region, kind: number): Buffer[] {
  const { records } = region;
  const parcels: Buffer[] = [];
  const pieces: Buffer[] = [];
  for (const record of region.ownUnmapped()) {
    if (records.group(record) !== kind) continue;
    pieces.push(Buffer.from(records.bytes.buffer, records.basesAt(record), records.length(record)));
    if (records.edits(record) > 0) continue;
    parcels.push(pieces.length === 1 ? pieces[0] : Buffer.concat(pieces));
    pieces.length = 0;
  }
  return parcels;
}
