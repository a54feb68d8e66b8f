// Finds the genes at or beside a stretch of one contig.
import { lowerBound } from '../../seq/sorted.js';
import type { Contig } from '../../seq/genome.js';
import type { Span } from './transcript.js';

/** A span on the plus strand's axis. `turn` is what to add to a position there to reach the span's own. */
export interface MappedSpan {
  span: Span;
  from: number;
  to: number;
  turn: number;
}

export class GeneMap {
  /** By their starts. */
  private readonly entries: MappedSpan[] = [];
  private readonly starts: number[];
  /** For each entry, the one that reaches furthest among it and those before it. */
  private readonly furthest: MappedSpan[] = [];

  constructor(
    private readonly contig: Contig,
    spans: Span[],
  ) {
    const { length } = contig;
    for (const span of spans) {
      const [from, to] = span.axis.flip(span.from, span.to);
      this.entries.push({ span, from, to, turn: 0 });
      const turn = from < 0 ? -length : to > length ? length : 0;
      if (turn !== 0) this.entries.push({ span, from: from - turn, to: to - turn, turn });
    }
    this.entries.sort((a, b) => a.from - b.from);
    this.starts = this.entries.map(({ from }) => from);
    for (const entry of this.entries) {
      const leader = this.furthest.at(-1);
      this.furthest.push(leader && leader.to >= entry.to ? leader : entry);
    }
  }

  /** The spans that overlap [from, to), which may pass a circle's origin; each once, in order. */
  overlapping(from: number, to: number): MappedSpan[] {
    const { length } = this.contig;
    const found = this.within(from, to);
    if (to > length) found.push(...this.turned(this.within(from - length, to - length), length));
    if (from < 0) found.push(...this.turned(this.within(from + length, to + length), -length));
    return found.length < 2
      ? found
      : found.filter(({ span }, i) => found.findIndex((other) => other.span === span) === i);
  }

  /** The span that ends last, of those that start before `at`. */
  before(at: number): MappedSpan | undefined {
    const { length, circular } = this.contig;
    const found = this.furthest[lowerBound(this.starts, at) - 1];
    return found ?? (circular ? this.turned(this.furthest.slice(-1), -length)[0] : undefined);
  }

  /** The first span that starts at `at` or later. */
  after(at: number): MappedSpan | undefined {
    const { length, circular } = this.contig;
    const found = this.entries[lowerBound(this.starts, at)];
    if (found || !circular) return found;
    const next = lowerBound(this.starts, at - length);
    return this.turned(this.entries.slice(next, next + 1), length)[0];
  }

  private within(from: number, to: number): MappedSpan[] {
    const found = [];
    for (let i = lowerBound(this.starts, to) - 1; i >= 0 && this.furthest[i].to > from; i--)
      if (this.entries[i].to > from) found.push(this.entries[i]);
    return found.reverse();
  }

  private turned(entries: MappedSpan[], by: number): MappedSpan[] {
    return entries.map(({ span, from, to, turn }) => ({
      span,
      from: from + by,
      to: to + by,
      turn: turn - by,
    }));
  }
}
