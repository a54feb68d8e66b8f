// Takes the chains out of a read's linked stretches, the best first. No stretch is in two chains.
import { allocate } from '../../../../kernel/memory.as';
import { sortByKey } from '../../../../seq/sorted.as';
import { anchorLength } from '../seeds.as';
import { BASE_SCORE, linkAnchors, newest, stretchAt, stretchCount } from './anchors.as';

@unmanaged
export class Chain {
  /** The address of its last stretch, and how many it has. */
  last: usize;
  stretches: i32;
  /** The bases that its anchors cover, less the cost of linking them. */
  score: i32;
  contig: i32;
  strand: i32;
  /** Bases [from, to) of the read as it was sequenced. */
  from: i32;
  to: i32;
}

/** Set by `findChains`: the address of a list of `Chain`. */
export let chains: usize = 0;

/** Takes the stretches from one back to where its chain starts, or to where a better chain has them. */
function takeChain(last: usize, chain: Chain): void {
  const end = stretchAt(last);
  chain.last = last;
  chain.stretches = 0;
  chain.contig = end.contig;
  chain.strand = end.strand;
  chain.to = end.last + anchorLength;
  let address = last;
  let scoreBefore = 0;
  for (; address && !stretchAt(address).isTaken; address = stretchAt(address).previous) {
    stretchAt(address).isTaken = 1;
    chain.from = stretchAt(address).first;
    chain.stretches++;
    scoreBefore = stretchAt(address).linkScore;
  }
  chain.score = (end.score - scoreBefore) / BASE_SCORE;
}

/** Finds a read's chains of at least `minScore`, and returns their number. */
export function findChains(read: usize, length: i32, allBands: bool, minScore: i32): i32 {
  linkAnchors(read, length, allBands);
  const items = allocate(8 * stretchCount);
  let ends = 0;
  for (let address = newest; address; address = stretchAt(address).older) {
    store<usize>(items + 8 * ends, address);
    store<i32>(items + 8 * ends, stretchAt(address).score, 4);
    ends += i32(stretchAt(address).score >= BASE_SCORE * minScore);
  }
  const sorted = sortByKey(items, ends);
  chains = allocate(offsetof<Chain>() * ends);
  let count = 0;
  for (let i = ends - 1; i >= 0; i--) {
    const last = load<usize>(sorted + 8 * i);
    if (stretchAt(last).isTaken) continue;
    const chain = changetype<Chain>(chains + offsetof<Chain>() * count);
    takeChain(last, chain);
    count += i32(chain.score >= minScore);
  }
  return count;
}
