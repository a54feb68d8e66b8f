// The location of a GenBank feature, such as `complement(join(<1..200,301..>450))`.
import type { Strand } from '../../seq/features.js';
import type { Stretch } from '../../seq/stretches.js';

export interface LocationPart {
  /** Absent for a site between two bases, and for a stretch of another record. */
  stretch?: Stretch;
  strand: Strand;
  /** The feature goes on past this part's first, or last, base in the order of transcription. */
  open5: boolean;
  open3: boolean;
}

/** An end is a number, or in old records a choice such as `(10.12)` or `one-of(10,12)`. */
const END = String.raw`([<>]?)(?:(\d+)|(?:one-of)?\((\d+)[.,\d]*\))([<>]?)`;
const RANGE = new RegExp(String.raw`([\w.]+:)?${END}(?:(\.\.|\.|\^)${END})?`, 'y');
const OPERATOR = /(complement|join|order)\(/y;
const MAX_DEPTH = 8;

function complemented(parts: LocationPart[]): LocationPart[] {
  return parts.toReversed().map(({ stretch, strand, open5, open3 }) => ({
    stretch,
    strand: strand === '+' ? '-' : '+',
    open5: open3,
    open3: open5,
  }));
}

/** The parts in the order of transcription; undefined if the text is no location. */
export function parseLocation(text: string, contigLength: number): LocationPart[] | undefined {
  let at = 0;
  const take = (pattern: RegExp): (string | undefined)[] | undefined => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match ?? undefined;
  };

  function range(): LocationPart[] | undefined {
    const [whole, record, mark, start, someStart, , joint, endMark, end, someEnd, lateMark] =
      take(RANGE) ?? [];
    const first = Number(start ?? someStart);
    const last = Number(end ?? someEnd ?? first);
    if (!whole || first < 1) return undefined;
    const open5 = mark === '<' || someStart !== undefined;
    const open3 = [mark, endMark, lateMark].includes('>') || someEnd !== undefined;
    if (record || joint === '^') return [{ strand: '+', open5, open3 }];
    if (first <= last) return [{ stretch: [first - 1, last], strand: '+', open5, open3 }];
    // Plasmid editors write a feature across the origin as one range that ends before it starts.
    if (!(first <= contigLength)) return undefined;
    return [
      { stretch: [first - 1, contigLength], strand: '+', open5, open3: false },
      { stretch: [0, last], strand: '+', open5: false, open3 },
    ];
  }

  function location(depth: number): LocationPart[] | undefined {
    const operator = take(OPERATOR)?.[1];
    if (!operator) return range();
    const parts: LocationPart[] = [];
    do {
      const inner = depth < MAX_DEPTH && location(depth + 1);
      if (!inner) return undefined;
      parts.push(...inner);
    } while (text[at++] === ',');
    if (text[at - 1] !== ')') return undefined;
    return operator === 'complement' ? complemented(parts) : parts;
  }

  const parts = location(0);
  return at === text.length ? parts : undefined;
}
