// Runs the steps of the call stage on one contig and on reads that a test spells out. Positions count
// from 0 in the contig. A read is { start, cigar, bases }, and may have `baseQualities` (one for all
// bases or one for each), `mapq`, `flags`, and the offsets [voteFrom, voteTo) that vote. An indel is
// { anchor, length, inserted }, with a negative length for a deletion.
import { RECORD } from '../../dist/kernel/bindings.js';
import { Ballot } from '../../dist/query/genome/calling/ballot.js';
import { callVariants as callRegion } from '../../dist/query/genome/calling/variants.js';
import { callingRules } from '../../dist/query/genome/records/calling-options.js';
import { clipPiles } from '../../dist/query/genome/records/clip-piles.js';
import { collectIndels, knownIndels } from '../../dist/query/genome/records/indels.js';
import { RegionCaller } from '../../dist/query/genome/stages/region-caller.js';
import { decodeBases } from '../../dist/seq/bases.js';
import { cigarOp, KIND_LETTERS } from '../../dist/seq/cigar.js';
import { MAX_BAND } from '../../dist/seq/scores.js';
import { packGenome } from './packed-genome.js';

export const REVERSE = 16;

function operations(cigar) {
  return Array.from(cigar.matchAll(/(\d+)(\D)/g), ([, length, kind]) => [kind, Number(length)]);
}

/**
 * A { kind, pos, offset } for each base of a read and each deleted base. An inserted or clipped base
 * has the position before it, and a deleted base the offset before it.
 */
export function columnsOf({ start, cigar }) {
  let [pos, offset] = [start - 1, -1];
  return operations(cigar).flatMap(([kind, length]) =>
    Array.from({ length }, () => ({
      kind,
      pos: 'MD'.includes(kind) ? ++pos : pos,
      offset: kind === 'D' ? offset : ++offset,
    })),
  );
}

/**
 * A read with every field filled in. It matches the reference, but for `substitutions`, by position.
 * `extra` has its inserted and clipped bases.
 */
export function spellRead(reference, start, cigar, given = {}) {
  const { extra = '', substitutions = {}, ...fields } = given;
  let used = 0;
  const bases = columnsOf({ start, cigar })
    .filter(({ kind }) => kind !== 'D')
    .map(({ kind, pos }) => (kind === 'M' ? (substitutions[pos] ?? reference[pos]) : extra[used++]))
    .join('');
  return withDefaults({ start, cigar, bases, ...fields });
}

function withDefaults({ baseQualities = 30, ...read }) {
  const { length } = read.bases;
  return {
    ...{ mapq: 60, flags: 0, voteFrom: 0, voteTo: length, ...read },
    baseQualities: Array.isArray(baseQualities) ? baseQualities : Array(length).fill(baseQualities),
  };
}

function spanOf(read) {
  return columnsOf(read).at(-1).pos + 1 - read.start;
}

export function editsOf(reference, read) {
  return columnsOf(read).filter(({ kind, pos, offset }) =>
    kind === 'M' ? read.bases[offset] !== reference[pos] : kind !== 'S',
  ).length;
}

function encodeRecord(reference, contigStart, read, readIndex) {
  const { bases, baseQualities } = read;
  const ops = operations(read.cigar).map(([kind, n]) => cigarOp(KIND_LETTERS.indexOf(kind), n));
  const basesAt = RECORD.bytes + 2 * ops.length;
  const size = Math.ceil((basesAt + bases.length) / 8);
  const floats = new Float64Array(size);
  const halves = new Uint16Array(floats.buffer);
  const bytes = new Uint8Array(floats.buffer);
  const fields = {
    ...read,
    start: contigStart + read.start,
    readIndex,
    size,
    length: bases.length,
    span: spanOf(read),
    opCount: ops.length,
    edits: editsOf(reference, read),
  };
  for (const [name, at] of Object.entries(RECORD.f64)) floats[at] = fields[name] ?? 0;
  for (const [name, at] of Object.entries(RECORD.u16)) halves[at] = fields[name] ?? 0;
  halves.set(ops, RECORD.bytes / 2);
  for (const [i, letter] of [...bases].entries())
    bytes[basesAt + i] = letter === 'N' ? 0 : (baseQualities[i] << 2) | 'ACGT'.indexOf(letter);
  return bytes;
}

/** Lends `use` a region that covers the contig, the contig's first position, and the region's caller. */
function withRegion(reference, spelled, options, use) {
  const reads = spelled.map(withDefaults);
  const genome = packGenome(reference);
  const [from, to] = [genome.starts[0], genome.ends[0]];
  const reach = Math.max(0, ...reads.map((read) => columnsOf(read).length)) + MAX_BAND;
  const scope = Float64Array.of(from, to);
  const setup = { rules: callingRules(options), readType: 'short', reach, halo: 3 * reach, scope };
  const bytes = Buffer.concat(reads.map((read, i) => encodeRecord(reference, from, read, i)));
  const caller = new RegionCaller(genome, setup);
  return caller.withRegion({ from, to, bytes }, (region) => use(region, from, caller));
}

function onAxis(indels, contigStart) {
  return indels.map((indel) => ({ inserted: '', ...indel, anchor: contigStart + indel.anchor }));
}

/**
 * After realignment: each read's `alignments`, in the order given; the `starts` in the region's
 * order; and the `depths` of votes at each position.
 */
export function realignReads(reference, reads, { known = [], ...options } = {}) {
  return withRegion(reference, reads, options, (region, contigStart, caller) => {
    caller.vote(region, { indels: onAxis(known, contigStart) });
    const { records } = region;
    const alignments = [];
    for (const record of region.reads) {
      alignments[records.readIndex(record)] = {
        start: records.start(record) - contigStart,
        cigar: records.cigar(record),
        edits: records.edits(record),
      };
    }
    return {
      alignments,
      starts: Array.from(region.starts, (pos) => pos - region.from),
      depths: Array.from(reference, (_, pos) => region.depthAt(region.from + pos)),
    };
  });
}

function readBallot(ballot) {
  const votes = Array.from({ length: ballot.count }, (_, vote) => ({
    allele: ballot.alleleOf(vote),
    weight: ballot.weightOf(vote),
    strand: ballot.strandOf(vote),
  }));
  const { reads, weight, inside } = ballot;
  return structuredClone({ votes, reads, weight, inside });
}

/** The ballot at each position. Its alleles are A, C, G, T and a deleted base. */
export function baseBallots(reference, reads, options = {}) {
  return withRegion(reference, reads, options, (region) => {
    region.kernel.exports.countVotes(region.rules.minMapq, region.rules.minBaseQuality);
    const ballot = new Ballot(region);
    return Array.from(reference, (_, pos) => {
      ballot.castBases(region.from + pos);
      return readBallot(ballot);
    });
  });
}

/**
 * The ballot on indels that share an anchor, the commonest first. Its alleles are no gap, each
 * indel, and any other gap.
 */
export function gapBallot(reference, reads, indels, options = {}) {
  return withRegion(reference, reads, options, (region, contigStart) => {
    region.kernel.exports.countVotes(region.rules.minMapq, region.rules.minBaseQuality);
    const ballot = new Ballot(region);
    const listed = knownIndels(region, onAxis(indels, contigStart));
    ballot.castGaps(listed.map((indel, i) => ({ ...indel, reads: listed.length - i })));
    return readBallot(ballot);
  });
}

/** The `variants` of the reads as they are aligned, and the `consensus` at each disputed position. */
export function callVariants(reference, reads, options = {}) {
  return withRegion(reference, reads, options, (region, contigStart) => {
    const { variants, decisions } = callRegion(region);
    return {
      variants: variants.map((row) => ({ ...row, position: row.position - contigStart })),
      consensus: new Map([...decisions].map(([pos, { base }]) => [pos - region.from, base])),
    };
  });
}

/** The `indels` of two reads or more, and the `piles` of clips, as the reads are aligned. */
export function gatherSigns(reference, reads) {
  return withRegion(reference, reads, {}, (region) => ({
    indels: collectIndels(region, 2).map(({ anchor, length, inserted, reads }) => ({
      anchor: anchor - region.from,
      length,
      inserted: decodeBases(inserted),
      reads,
    })),
    piles: clipPiles(region).map((pile) => ({
      ...pile,
      from: pile.from - region.from,
      to: pile.to - region.from,
    })),
  }));
}
