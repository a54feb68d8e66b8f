import { SECONDARY } from '../../../../formats/sam/sam-flags.js';
import { KNOWN } from '../../../../seq/bases.js';
import { DELETION, MATCH } from '../../../../seq/cigar.js';
import type { Variant } from '../../../../storage/sqlite/genome/genome-results.js';
import type { Region } from '../../records/region.js';
import { CONFIDENT_MAPQ } from '../../records/records.js';
import { Covariates, QUALITIES } from './covariates.js';

/** By read group: for each quality and column, the bases seen and then the errors among them. */
export type ErrorCounts = Float64Array[];

/** A 1 for each position whose mismatches are errors: in a target, known, and not a variant. */
function trustedPositions(
  region: Region,
  variants: Variant[],
  knownSites?: Uint8Array,
): Uint8Array {
  const { reference, origin } = region;
  const trusted = new Uint8Array(reference.length);
  for (const [from, to] of region.targets) {
    for (let pos = from; pos < to; pos++) {
      const bit = pos - region.from;
      const known = knownSites !== undefined && (knownSites[bit >> 3] >> (bit & 7)) & 1;
      trusted[pos] = reference[pos] >= KNOWN && !known ? 1 : 0;
    }
  }
  for (const { position, ref } of variants)
    trusted.fill(0, position - origin, position - origin + ref.length);
  return trusted;
}

/** Counts the bases and errors of a region's confident reads. */
export function countErrors(
  region: Region,
  variants: Variant[],
  knownSites: Uint8Array | undefined,
  groups: number,
  columns: number,
): ErrorCounts {
  const { records, reads, starts, reference } = region;
  const trusted = trustedPositions(region, variants, knownSites);
  const tables = Array.from({ length: groups }, () => new Float64Array(2 * QUALITIES * columns));
  const covariates = new Covariates();
  const { contexts, cycles } = covariates;
  for (let read = 0; read < reads.length; read++) {
    const record = reads[read];
    if (records.mapq(record) < CONFIDENT_MAPQ || records.flags(record) & SECONDARY) continue;
    covariates.describe(records, record);
    const table = tables[records.group(record)];
    const bases = records.basesAt(record);
    for (let i = 0, offset = 0, pos = starts[read]; i < records.opCount(record); i++) {
      const kind = records.op(record, i) & 15;
      const length = records.op(record, i) >> 4;
      const end = kind === MATCH ? Math.min(offset + length, records.voteTo(record)) : 0;
      for (let at = Math.max(offset, records.voteFrom(record)); at < end; at++) {
        if (trusted[pos + at - offset] === 0) continue;
        const base = records.bytes[bases + at];
        const row = (base >> 2) * columns;
        table[2 * (row + contexts[at])]++;
        table[2 * (row + cycles[at])]++;
        if (((base ^ reference[pos + at - offset]) & 3) === 0) continue;
        table[2 * (row + contexts[at]) + 1]++;
        table[2 * (row + cycles[at]) + 1]++;
      }
      if (kind === MATCH || kind === DELETION) pos += length;
      if (kind !== DELETION) offset += length;
    }
  }
  return tables;
}
