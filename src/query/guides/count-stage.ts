import { type Fragments, mateOf } from '../../formats/reads/fragments.js';
import type { Stage } from '../../runtime/stage.js';
import { LETTER_OF_BASE } from '../../seq/bases.js';
import { fileLayout } from './file-layouts.js';
import { holdsFlank } from './flanks.js';
import type { LearntLayouts } from './layout.js';
import { matchFragments } from './match-fragments.js';
import { Matcher } from './matcher.js';
import type { FileLayout } from './options.js';
import { UNMATCHED } from './outcome.js';
import type { GuideTables } from './tables.js';

export interface CountSetup {
  tables: GuideTables;
  maxDistance: number;
}

export interface CountInput {
  sample: number;
  fragments: Fragments;
  learnt: LearntLayouts;
  /**
   * The lane's file for each mate. The output names them, because a resumed run may reuse the
   * outputs and never read the files.
   */
  files: string[];
}

export interface CountOutput {
  sample: number;
  /** The layouts that the batch was matched with. */
  found: FileLayout[];
  /** For each read or pair: see outcome.ts. */
  outcomes: Int32Array;
  /** See `FragmentMatches`. */
  ties?: Int32Array;
  /**
   * The letters of each unmatched read where a guide should have been, and 1 for each such read
   * that has a flank of the vector.
   */
  unmatched: { text: Uint8Array; offsets: Int32Array; inVector?: Uint8Array };
}

function unmatchedStretches(
  matcher: Matcher,
  { fragments, learnt: { layouts } }: CountInput,
  outcomes: Int32Array,
): CountOutput['unmatched'] {
  const reads = mateOf(fragments, layouts[0].mate);
  const { bases, offsets } = reads.file;
  const hasFlank = holdsFlank(layouts[0]);
  matcher.use(layouts[0]);
  // The letters overwrite bases that have already been matched, so they need no buffer of their
  // own.
  const text = Buffer.from(bases.buffer, bases.byteOffset, bases.length);
  const ends: number[] = [0];
  const inVector: number[] = [];
  for (let i = 0, read = reads.first, at = 0; i < outcomes.length; i++, read += reads.step) {
    if (outcomes[i] !== UNMATCHED) continue;
    inVector.push(Number(hasFlank(bases, offsets[read], offsets[read + 1])));
    const end = Math.min(offsets[read + 1], offsets[read] + matcher.to);
    for (let from = offsets[read] + matcher.from; from < end; from++)
      text[at++] = LETTER_OF_BASE[bases[from]];
    ends.push(at);
  }
  return {
    text: Uint8Array.from(text.subarray(0, ends.at(-1))),
    offsets: Int32Array.from(ends),
    inVector: Uint8Array.from(inVector),
  };
}

function matchBatch(matcher: Matcher, input: CountInput): CountOutput {
  const { sample, fragments, learnt, files } = input;
  const { outcomes, ties, newLayouts } = matchFragments(matcher, fragments, learnt);
  return {
    sample,
    found: [...learnt.layouts, ...newLayouts].map((each) => fileLayout(each, files, fragments)),
    outcomes,
    ties,
    unmatched: unmatchedStretches(matcher, input, outcomes),
  };
}

export const stage: Stage<CountSetup, CountInput, CountOutput> = {
  name: 'count',
  module: import.meta.url,
  start(setup) {
    const matcher = new Matcher(setup.tables, setup.maxDistance);
    return (input) => matchBatch(matcher, input);
  },
};
