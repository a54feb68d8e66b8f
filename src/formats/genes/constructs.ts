// A construct is a row of a library that holds several guides.

/** A construct's sequence is its guides joined by this. A place without a guide is empty. */
export const GUIDE_SEPARATOR = ';';

/** What people write for a guide that a construct lacks. */
export const NO_GUIDE = /^(|-|\.|na|n\/a|none|null|empty)$/i;

export function guidesOf(construct: string): string[] {
  return construct.split(GUIDE_SEPARATOR);
}

export function hasConstructs(sequences: string[]): boolean {
  return sequences.some((sequence) => sequence.includes(GUIDE_SEPARATOR));
}

/** The direct repeats of AsCas12a and LbCas12a, whose first base and loop vary within an array. */
const DIRECT_REPEAT = /[ACGTU]?AA[TU]{3}C[TU]AC[ACGTU]{3,6}G[TU]AGA[TU]/i;
/** Guides that are joined by another mark than ours. */
const OTHERWISE_JOINED = /^[ACGTU]{17,}([|_:+][ACGTU]{17,})+$/i;
/** Shorter than two guides and a repeat. */
const MAX_LONE_GUIDE = 50;

function partsOf(text: string): string[] {
  if (text.includes(GUIDE_SEPARATOR)) return guidesOf(text);
  if (OTHERWISE_JOINED.test(text)) return text.split(/[|_:+]/);
  return text.length > MAX_LONE_GUIDE ? text.split(DIRECT_REPEAT).filter(Boolean) : [text];
}

/** The guides of a row's cells, up to the last that it has. A row without any has one empty guide. */
export function splitConstruct(text: string): string[] {
  const guides = partsOf(text).map((guide) => (NO_GUIDE.test(guide.trim()) ? '' : guide));
  return guides.slice(0, Math.max(1, guides.findLastIndex(Boolean) + 1));
}
