import { MATE_UNMAPPED, PAIRED, SUPPLEMENTARY, UNMAPPED } from '../../../formats/sam/sam-flags';
import { sortByKey } from '../../../seq/sorted.as';
import { allocate, copyShort } from '../../../kernel/memory.as';
import { BIN_BASES } from './binning';
import { HEADER_BYTES, Record, RecordList } from './records.as';

/** A BinnedRun: how many bins it has, and the addresses of its arrays. */
@unmanaged
export class Run {
  length: usize;
  bins: usize;
  counts: usize;
  offsets: usize;
  bytes: usize;
}

const run = changetype<Run>(memory.data(offsetof<Run>()));

/** Among the genome's bins, a record that only a BAM file wants is not counted, so that it changes no call. */
function isCounted(record: Record): bool {
  if ((record.flags & UNMAPPED) == 0) return true;
  const hasMappedMate = (record.flags & (PAIRED | MATE_UNMAPPED)) == PAIRED;
  return !hasMappedMate && (record.flags & SUPPLEMENTARY) == 0;
}

/** Copies records into a run, grouped by bin and otherwise in their order. */
export function binRecords(records: RecordList): Run {
  const items = allocate(8 * (records.used / HEADER_BYTES));
  let count = 0;
  for (let at: usize = 0; at < records.used; at += records.at(at).bytes, count++) {
    store<usize>(items + 8 * count, at);
    store<u32>(items + 8 * count, <u32>(<i64>records.at(at).start / BIN_BASES), 4);
  }
  const sorted = sortByKey(items, count);
  run.bins = allocate(4 * count);
  run.counts = allocate(4 * count);
  run.offsets = allocate(4 * count + 4);
  run.bytes = allocate(records.used);
  run.length = 0;
  store<usize>(run.offsets, 0);
  for (let i = 0, filled: usize = 0; i < count; run.length++) {
    const bin = load<u32>(sorted + 8 * i, 4);
    let counted = 0;
    for (; i < count && load<u32>(sorted + 8 * i, 4) == bin; i++) {
      const record = records.at(load<usize>(sorted + 8 * i));
      copyShort(run.bytes + filled, record.address, record.bytes);
      filled += record.bytes;
      counted += i32(isCounted(record));
    }
    store<u32>(run.bins + 4 * run.length, bin);
    store<i32>(run.counts + 4 * run.length, counted);
    store<usize>(run.offsets + 4 * run.length, filled, 4);
  }
  return run;
}
