import { type Fragments, mateOf } from '../../formats/reads/fragments.js';
import type { Stage } from '../../runtime/stage.js';
import { LETTER_OF_BASE } from '../../seq/bases.js';
import { type Layout, Matcher } from './matcher.js';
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
  layout: Layout;
  /**
   * Set for a file's first batch. It is copied to the output, because a resumed run may reuse the
   * outputs and never read the file.
   */
  found?: FileLayout;
}

export interface CountOutput {
  sample: number;
  found?: FileLayout;
  /** For each read or pair: see outcome.ts. */
  outcomes: Int32Array;
  /** The letters of each unmatched read where a guide should have been. */
  unmatched: { text: Uint8Array; offsets: Int32Array };
}

function matchBatch(
  matcher: Matcher,
  { sample, fragments, layout, found }: CountInput,
): CountOutput {
  const reads = mateOf(fragments, layout.mate);
  const { bases, offsets } = reads.file;
  matcher.use(layout);
  const outcomes = matcher.match(reads);
  // The letters overwrite bases that have already been matched, so they need no buffer of their
  // own.
  const text = Buffer.from(bases.buffer, bases.byteOffset, bases.length);
  const ends: number[] = [0];
  for (let i = 0, read = reads.first, at = 0; i < outcomes.length; i++, read += reads.step) {
    if (outcomes[i] !== UNMATCHED) continue;
    const end = Math.min(offsets[read + 1], offsets[read] + matcher.to);
    for (let from = offsets[read] + matcher.from; from < end; from++)
      text[at++] = LETTER_OF_BASE[bases[from]];
    ends.push(at);
  }
  return {
    sample,
    found,
    outcomes,
    unmatched: {
      text: Uint8Array.from(text.subarray(0, ends.at(-1))),
      offsets: Int32Array.from(ends),
    },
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
