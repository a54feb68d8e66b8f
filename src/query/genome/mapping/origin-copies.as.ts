// A circle's two ends are called apart, each with a flank that continues it. So a read near the
// origin has a record at each end, and calling need not know that there is an origin.
import { PROPER_PAIR, SUPPLEMENTARY, UNMAPPED } from '../../../formats/sam/sam-flags';
import { clipOf } from '../../../seq/alignment.as';
import { circumference, contigAt, contigEnd, contigStart } from '../../../seq/genome.as';
import { RecordList } from '../records/records.as';

/** Reads this far into a flank still bear on the calls beside it, through masks and assembly. */
const CONTEXT = 300;

function copyRecord(records: RecordList, offset: usize, shift: i64): void {
  const copy = records.appendCopy(offset);
  copy.flags |= <u16>SUPPLEMENTARY;
  copy.start += <f64>shift;
  if (copy.flags & PROPER_PAIR) copy.mateStart += <f64>shift;
}

/** Appends the copies, flagged as supplementary. A circle that is shorter than a read needs several. */
export function copyAcrossOrigins(records: RecordList): void {
  for (let at: usize = 0, used = records.used; at < used; at += records.at(at).bytes) {
    const record = records.at(at);
    const start = <i64>record.start;
    const contig = contigAt(start);
    const turn = circumference(contig);
    if (turn == 0 || record.flags & UNMAPPED) continue;
    const end = start + record.span;
    const before = min(CONTEXT, clipOf(record.op(0))) + CONTEXT;
    const after = min(CONTEXT, clipOf(record.op(record.opCount - 1))) + CONTEXT;
    for (let shift = turn; start + shift - before < contigEnd(contig); shift += turn)
      copyRecord(records, at, shift);
    for (let shift = -turn; end + shift + after > contigStart(contig); shift -= turn)
      copyRecord(records, at, shift);
  }
}
