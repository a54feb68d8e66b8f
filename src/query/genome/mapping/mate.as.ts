import { windowLength } from '../../../index/band-hashes.as';
import { allocate } from '../../../kernel/memory.as';
import { Hits } from './hits.as';
import { seedWindows, takeSeeds, windowBytes, windowCount } from './seeds.as';

/** Walks through the first mates of a batch, or through its second mates, and holds the current one. */
export class Mate extends Hits {
  /** The read's number in its file, and its header line if that is kept. */
  readIndex: f64 = 0;
  text: usize = 0;
  textLength: i32 = 0;

  // The batch's file. Fragment `i` has its read `first + step * i`.
  bases: usize = 0;
  offsets: usize = 0;
  names: usize = 0;
  nameOffsets: usize = 0;
  first: i32 = 0;
  step: i32 = 1;
  readsBefore: f64 = 0;

  private likelyWindows: i32 = 0;
  private nextSeeds: usize = 0;

  /**
   * Seeds the first few windows of fragments [from, to) together, so that the cache misses of their
   * look-ups overlap. The fragments must then be loaded in order.
   */
  seed(from: i32, to: i32, likelyWindows: i32): void {
    const windows = allocate(4 * likelyWindows * (to - from));
    let count = 0;
    for (let fragment = from; fragment < to; fragment++) {
      const entry = this.offsets + 4 * (this.first + this.step * fragment);
      const bases = this.bases + load<i32>(entry);
      const length = load<i32>(entry, 4) - load<i32>(entry);
      for (let i = 0; i < likelyWindows && (i + 1) * windowLength <= length; i++)
        store<usize>(windows + 4 * count++, bases + i * windowLength);
    }
    this.likelyWindows = likelyWindows;
    this.nextSeeds = allocate(count * windowBytes);
    seedWindows(windows, count, this.nextSeeds);
  }

  load(fragment: i32): void {
    const index = this.first + this.step * fragment;
    const from = load<i32>(this.offsets + 4 * index);
    this.read.load(this.bases + from, load<i32>(this.offsets + 4 * index, 4) - from);
    const windows = min(this.likelyWindows, windowCount(this.read.length));
    takeSeeds(this.read, this.nextSeeds, windows);
    this.nextSeeds += windows * windowBytes;
    this.readIndex = this.readsBefore + index;
    const name = this.nameOffsets + 4 * index;
    this.text = this.names ? this.names + load<i32>(name) : 0;
    this.textLength = this.names ? load<i32>(name, 4) - load<i32>(name) : 0;
  }
}
