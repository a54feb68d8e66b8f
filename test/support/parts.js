import { encodeBases } from '../../dist/seq/bases.js';
import { genomeKernel } from '../../dist/seq/genome-host.js';
import { packGenome } from './packed-genome.js';

/** The kernel of parts.as.ts, which `npm test` compiles, on a genome. */
export function loadParts(genome = packGenome('A')) {
  const url = new URL('../../.cache/test/support/parts.wasm', import.meta.url);
  const kernel = genomeKernel(url, genome);
  const { exports } = kernel;
  return {
    ...exports,
    kernel,
    packed: kernel.put(genome.packed),
    bases: (text) => kernel.put(encodeBases(text)),
    alignment: exports.alignment.value,
    /** What was last written to `alignment`. */
    readAlignment() {
      const [start, end, score, edits, count] = [0, 1, 2, 3, 4].map(exports.alignmentField);
      const ops = Array.from({ length: count }, (_, i) => exports.alignmentField(5 + i));
      return { start, end, score, edits, ops };
    },
  };
}
