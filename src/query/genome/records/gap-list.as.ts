// Lists the gaps in a region's reads, and gathers those that are alike into indels.
import { KNOWN } from '../../../seq/bases';
import { addCopy, clearColumns, majorityAt } from '../../../seq/columns.as';
import { sortByKey } from '../../../seq/sorted.as';
import { allocate } from '../../../kernel/memory.as';
import { Gaps, Indel, indelAt } from './indels.as';
import { GAPPED_OR_CLIPPED } from './marks';
import { depthAt, marksOf, reach, readCount, recordOf } from './region.as';

/** A spelling with less than this share of an insertion's reads is taken for a sequencing error. */
const MIN_ALLELE_SHARE = 0.1;
/** The spelling of a deletion, and of an insertion with an unknown base. */
const UNSPELT: u32 = 0;

/** A gap in one read. */
@unmanaged
class Gap {
  anchor: i32;
  length: i32;
  read: i32;
  /** The address of the read's first base after the anchor, and a hash of those inserted. */
  bases: usize;
  spelling: u32;
}

const ofRead = new Gaps();
/** Items for `sortByKey`, whose values are the addresses of gaps. */
let items: usize = 0;
let gaps: usize = 0;
let gapCount = 0;

/** Set by `gatherIndels`: the address of a list of `Indel`. */
export let gathered: usize = 0;
let indelCount = 0;
/** Where the next indel's inserted bases go. */
let spelt: usize = 0;
let insertedBases = 0;

function gapAt(index: i32): Gap {
  return changetype<Gap>(load<usize>(items + 8 * index));
}

function spellingOf(bases: usize, length: i32): u32 {
  let hash: u32 = 0;
  for (let i = 0; i < length; i++) {
    const base = <i32>load<u8>(bases + i);
    if (base < KNOWN) return UNSPELT;
    hash = (rotl<u32>(hash, 13) + (base & 3) + 1) * 0x9e3779b1;
  }
  return length > 0 ? max<u32>(1, hash) : UNSPELT;
}

/** Lists a gap before an offset of a read, if it votes. */
export function addGap(read: i32, anchor: i32, length: i32, offset: i32): void {
  const record = recordOf(read);
  if (!record.votes(offset - 1)) return;
  const gap = changetype<Gap>(gaps + gapCount * offsetof<Gap>());
  gap.anchor = anchor;
  gap.length = length;
  gap.read = read;
  gap.bases = record.bases + offset;
  gap.spelling = spellingOf(gap.bases, length);
  insertedBases += max(0, length);
  store<usize>(items + 8 * gapCount++, changetype<usize>(gap));
}

/** Starts the list with the gaps that reads are aligned with. It has room for one more at each clip. */
export function listGaps(): void {
  let room = 0;
  for (let read = 0; read < readCount; read++)
    if (marksOf(read) & GAPPED_OR_CLIPPED) room += recordOf(read).opCount;
  gaps = allocate(room * offsetof<Gap>());
  items = allocate(8 * room);
  gapCount = insertedBases = 0;
  for (let read = 0; read < readCount; read++) {
    if (!(marksOf(read) & GAPPED_OR_CLIPPED)) continue;
    ofRead.read(recordOf(read));
    for (let gap = 0; gap < ofRead.count; gap++)
      addGap(read, ofRead.anchors[gap], ofRead.lengths[gap], ofRead.offsets[gap]);
  }
}

/** Sorts the gaps by a field, which is at least `least`. Those that tie keep their order. */
function sortGaps(field: usize, least: i32): void {
  for (let at = items; at < items + 8 * gapCount; at += 8)
    store<i32>(at, load<i32>(load<usize>(at) + field) - least, 4);
  items = sortByKey(items, gapCount);
}

/** Adds the indel that gaps [first, end) agree on. It goes before those from `rival` on that have fewer reads. */
function addIndel(first: i32, end: i32, rival: i32): void {
  const gap = gapAt(first);
  const length = max(0, gap.length);
  let place = indelCount++;
  for (; place > rival; place--) {
    const other = indelAt(gathered, place - 1);
    if (other.reads == end - first ? other.firstRead <= gap.read : other.reads > end - first) break;
    memory.copy(
      changetype<usize>(other) + offsetof<Indel>(),
      changetype<usize>(other),
      offsetof<Indel>(),
    );
  }
  const indel = indelAt(gathered, place);
  indel.anchor = gap.anchor;
  indel.length = gap.length;
  indel.reads = end - first;
  indel.firstRead = gap.read;
  indel.inserted = spelt;
  clearColumns(length);
  for (let i = first; i < end; i++) addCopy(gapAt(i).bases, 1, length);
  for (let column = 0; column < length; column++) store<u8>(spelt++, majorityAt(column));
}

/** Splits gaps [first, end), of one place and length, into alleles if two spellings are common. */
function addAlleles(first: i32, end: i32): void {
  const rival = indelCount;
  const unused = spelt;
  const least = max<f64>(2, MIN_ALLELE_SHARE * <f64>(end - first));
  for (let from = first, to = first; from < end; from = to) {
    const spelling = gapAt(from).spelling;
    while (to < end && gapAt(to).spelling == spelling) to++;
    if (spelling != UNSPELT && <f64>(to - from) >= least) addIndel(from, to, rival);
  }
  if (indelCount - rival >= 2) return;
  indelCount = rival;
  spelt = unused;
  addIndel(first, end, rival);
}

/**
 * Finds the indels that `minReads` of the listed gaps show, and `minShare` of the votes, and returns their number. They are in
 * order of anchor and length, and an insertion's commonest spelling comes first.
 */
export function gatherIndels(minReads: i32, minShare: f64): i32 {
  sortGaps(offsetof<Gap>('read'), 0);
  sortGaps(offsetof<Gap>('spelling'), 0);
  sortGaps(offsetof<Gap>('length'), -reach);
  sortGaps(offsetof<Gap>('anchor'), -reach);
  gathered = allocate(gapCount * offsetof<Indel>());
  spelt = allocate(insertedBases);
  indelCount = 0;
  for (let first = 0, end = 0; first < gapCount; first = end) {
    const gap = gapAt(first);
    while (end < gapCount && gapAt(end).anchor == gap.anchor && gapAt(end).length == gap.length)
      end++;
    const least = minShare > 0 ? minShare * <f64>depthAt(gap.anchor) : 0;
    if (end - first >= minReads && <f64>(end - first) >= least) addAlleles(first, end);
  }
  return indelCount;
}
