// Compares, base by base, where two BAM files put the same reads on a genome of one contig.
import { run, sh } from './shell.js';

/** Each as a share of the bases that the peer aligns. */
export interface PlacementScore {
  aligned: number;
  samePlace: number;
}

/** Aligners spell noisy stretches differently, so a base this near is at the same place. */
const SLACK = 50;
const REVERSE = 0x10;

/** By read, the flag, position and CIGAR of its primary and supplementary records. */
function alignmentsIn(bam: string): Map<string, string[][]> {
  const { stdout } = run(sh`samtools view -F UNMAP,SECONDARY ${bam} | cut -f 1,2,4,6`);
  const reads = new Map<string, string[][]>();
  for (const line of stdout.split('\n').filter(Boolean)) {
    const [name, ...fields] = line.split('\t');
    if (!reads.get(name)?.push(fields)) reads.set(name, [fields]);
  }
  return reads;
}

/** For each base of a read as it was sequenced: its position, negative on the reverse strand, or else 0. */
function placesOf(alignments: string[][] = []): Int32Array {
  let places: Int32Array | undefined;
  for (const [flag, pos, cigar] of alignments) {
    const ops = Array.from(cigar.matchAll(/(\d+)(\D)/g), ([, length, kind]) => ({
      length: Number(length),
      kind,
    }));
    places ??= new Int32Array(
      ops.reduce((sum, { length, kind }) => sum + (kind === 'D' ? 0 : length), 0),
    );
    const step = Number(flag) & REVERSE ? -1 : 1;
    let [base, position] = [step > 0 ? 0 : places.length - 1, Number(pos)];
    for (const { length, kind } of ops) {
      const isAligned = 'M=X'.includes(kind);
      for (let i = 0; isAligned && i < length; i++) places[base + step * i] = step * (position + i);
      if (kind !== 'D') base += step * length;
      if (isAligned || kind === 'D') position += length;
    }
  }
  return places ?? new Int32Array(0);
}

export function scorePlacements(bam: string, peerBam: string): PlacementScore {
  const [own, peer] = [bam, peerBam].map(alignmentsIn);
  let [aligned, samePlace, peerAligned] = [0, 0, 0];
  for (const name of new Set([...own.keys(), ...peer.keys()])) {
    const [ours, theirs] = [own, peer].map((reads) => placesOf(reads.get(name)));
    for (let base = 0; base < Math.max(ours.length, theirs.length); base++) {
      if (ours[base]) aligned++;
      if (theirs[base]) peerAligned++;
      if (ours[base] && theirs[base] && Math.abs(ours[base] - theirs[base]) <= SLACK) samePlace++;
    }
  }
  return { aligned: aligned / peerAligned, samePlace: samePlace / peerAligned };
}
