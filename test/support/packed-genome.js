import { GenomeBuilder } from '../../dist/seq/genome-builder.js';

/** A genome of contigs named c0, c1 and so on. */
export function packGenome(...sequences) {
  const builder = new GenomeBuilder();
  for (const [i, bases] of sequences.entries()) {
    builder.startContig(`c${i}`);
    builder.append(Buffer.from(bases));
  }
  return builder.finish();
}
