// Rows of `variants`, as edits of the reference.
import type { VariantAllele } from '../../storage/sqlite/genome/effect-store.js';
import { type Edit, isBase, type StrandAxis } from './strands.js';

/** One change of sequence, on the plus strand. */
export interface Change extends Edit {
  /** Its row; or the rows of a deletion across a circle's origin, or with other bases in its place. */
  variants: VariantAllele[];
  /** By how many bases an indel can slide each way, and still give the same sequence. */
  left: number;
  right: number;
  isLarge: boolean;
  /** It inserts bases that the reads do not settle; `inserted` is then one N. */
  isUnresolved: boolean;
  isPassing: boolean;
  /** It passes and is on every chromosome, so it shares a molecule with any other such change. */
  isFixed: boolean;
}

export function editOf({ pos, ref, alt, end, kind }: VariantAllele): Edit {
  if (alt === '<DEL>') return { from: pos, to: end ?? pos, inserted: '' };
  if (alt === '<INS>') return { from: pos, to: pos, inserted: 'N' };
  let [head, tail] = [0, 0];
  const shorter = Math.min(ref.length, alt.length);
  // A large deletion is spelt out only at a contig's start, where its anchor follows it.
  if (kind !== 'deletion') while (head < shorter && ref[head] === alt[head]) head++;
  while (head + tail < shorter && ref[ref.length - 1 - tail] === alt[alt.length - 1 - tail]) tail++;
  return {
    from: pos - 1 + head,
    to: pos - 1 + ref.length - tail,
    inserted: alt.slice(head, alt.length - tail),
  };
}

/** How far an indel can slide, in the direction of `step`, which is 1 or -1. */
function slack(plus: StrandAxis, { from, to, inserted }: Edit, step: number): number {
  if (from < to === (inserted !== '')) return 0;
  const size = inserted.length;
  let by = 0;
  for (; by < plus.contig.length; by++) {
    const next = step > 0 ? to + by : from - 1 - by;
    const own =
      size > 0
        ? inserted[step > 0 ? by % size : size - 1 - (by % size)]
        : plus.letterAt(step > 0 ? from + by : to - 1 - by);
    if (!isBase(own) || !plus.has(next) || plus.letterAt(next) !== own) break;
  }
  return by;
}

function changeOf(plus: StrandAxis, variants: VariantAllele[], edit: Edit): Change {
  const { filter, genotype, end } = variants[0];
  const isPassing = filter === 'PASS';
  return {
    from: edit.from,
    to: edit.to,
    inserted: edit.inserted,
    variants,
    left: slack(plus, edit, -1),
    right: slack(plus, edit, 1),
    isLarge: end !== null,
    isUnresolved: variants.some(({ alt }) => alt === '<INS>'),
    isPassing,
    isFixed: isPassing && (genotype === '1' || /^([1-9]\d*)(\/\1)?$/.test(genotype)),
  };
}

/** Joins the rows of one event that adjoin. They share its name and its support. */
function largeChanges(plus: StrandAxis, rows: VariantAllele[]): Change[] {
  const { length } = plus.contig;
  const events: { variants: VariantAllele[]; edit: Edit }[] = [];
  const isInsertion = ({ kind }: VariantAllele): number => Number(kind === 'insertion');
  for (const row of rows.toSorted((a, b) => isInsertion(a) - isInsertion(b) || b.pos - a.pos)) {
    const { from, to, inserted } = editOf(row);
    const event = events.find(
      ({ variants: [head], edit }) =>
        row.event !== null &&
        head.event === row.event &&
        head.filter === row.filter &&
        !isInsertion(head) &&
        from % length === Math.min(edit.to, length) % length,
    );
    if (!event) {
      events.push({ variants: [row], edit: { from, to, inserted } });
      continue;
    }
    event.variants.push(row);
    event.edit.to += to - from;
    event.edit.inserted += inserted;
  }
  return events.map(({ variants, edit }) => changeOf(plus, variants, edit));
}

/** The changes of one contig, in order of position. */
export function* changesOf(plus: StrandAxis, rows: VariantAllele[]): Generator<Change> {
  const large = largeChanges(
    plus,
    rows.filter(({ end }) => end !== null),
  );
  const byFirstRow = new Map(large.map((change) => [change.variants[0], change]));
  for (const row of rows.toSorted((a, b) => a.pos - b.pos)) {
    const change = row.end === null ? changeOf(plus, [row], editOf(row)) : byFirstRow.get(row);
    if (change) yield change;
  }
}
