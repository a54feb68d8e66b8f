import { isPaired } from '../../../formats/reads/fragments.js';
import { fileLayout } from '../file-layouts.js';
import type { FileLayout } from '../options.js';
import type { RunBatch } from '../samples.js';
import { ConstructLayouts } from './construct-layout.js';
import type { ConstructInput } from './construct-stage.js';
import { type ConstructLibrary, Designs } from './designs.js';
import type { Slots } from './slots.js';

/** Learning is slow, so where it did not help, it is not tried again for so many batches. */
const BATCHES_BEFORE_RETRY = 64;

function fileLayouts(arrangements: Slots[], { fragments, files }: RunBatch): FileLayout[] {
  return arrangements.flatMap((slots) =>
    slots.flatMap((slot, place) => {
      if (!slot) return [];
      const { mate, from } = slot.window;
      const inRead = (offsets: number[]): number[] => offsets.map((offset) => from + offset);
      return slot.learnt.layouts.map(({ forward, reverse, flanks }) => {
        const layout = { mate, forward: inRead(forward), reverse: inRead(reverse), flanks };
        return { ...fileLayout(layout, files, fragments), guide: place + 1 };
      });
    }),
  );
}

/** Learns each lane's arrangements from its first batch, and again wherever they change. */
export async function* constructInputs(
  batches: AsyncIterable<RunBatch>,
  library: ConstructLibrary,
): AsyncGenerator<ConstructInput> {
  const layouts = new ConstructLayouts(new Designs(library));
  const known = new Map<string, Slots[]>();
  let pause = 0;
  for await (const batch of batches) {
    const { sample, fragments } = batch;
    const kind = `${sample} ${fragments.lane} ${isPaired(fragments)}`;
    let arrangements = known.get(kind);
    let found: FileLayout[] = [];
    if (!arrangements || (--pause < 0 && !layouts.stillHold(fragments, arrangements))) {
      arrangements = layouts.learn(fragments);
      known.set(kind, arrangements);
      found = fileLayouts(arrangements, batch);
      pause = layouts.stillHold(fragments, arrangements) ? 0 : BATCHES_BEFORE_RETRY;
    }
    yield { sample, fragments, arrangements, found };
  }
}
