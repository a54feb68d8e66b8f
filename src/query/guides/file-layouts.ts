// Layouts as they are printed and stored.
import { type Fragments, isPaired } from '../../formats/reads/fragments.js';
import type { Flanks } from './flanks.js';
import type { Layout } from './matcher.js';
import type { FileLayout } from './options.js';

const OTHER_FLANKS_KEPT = 5;

export function fileLayout(layout: Layout, files: string[], fragments: Fragments): FileLayout {
  return {
    ...layout,
    file: files[layout.mate],
    mate: isPaired(fragments) ? layout.mate + 1 : undefined,
  };
}

function union(a: number[], b: number[]): number[] {
  if (a.length === b.length && a.every((offset, i) => offset === b[i])) return a;
  return [...new Set([...a, ...b])].sort((x, y) => x - y);
}

/** Whether some flanks are just the part of others that shorter reads show. */
function isPartOf(part: Flanks, whole: Flanks): boolean {
  return (
    part.optionalG === whole.optionalG &&
    whole.before.endsWith(part.before) &&
    whole.after.startsWith(part.after)
  );
}

/** Adds a batch's layouts to a sample's, which has one for each file, mate and guide of a construct. */
export function mergeLayouts(layouts: FileLayout[], found: FileLayout[]): void {
  for (const layout of found) {
    const { file, mate, guide, forward, reverse, flanks } = layout;
    const known = layouts.find(
      (each) => each.file === file && each.mate === mate && each.guide === guide,
    );
    if (!known) {
      layouts.push({ ...layout });
      continue;
    }
    known.forward = union(known.forward, forward);
    known.reverse = union(known.reverse, reverse);
    if (!flanks) continue;
    known.flanks ??= flanks;
    const others = known.otherFlanks ?? [];
    if (![known.flanks, ...others].some((each) => isPartOf(flanks, each)))
      known.otherFlanks = [...others, flanks].slice(0, OTHER_FLANKS_KEPT);
  }
}
