import { GenomeBuilder } from '../../dist/seq/genome-builder.js';

/** A genome of contigs named c0, c1 and so on. A contig is its bases, or { circle: bases }. */
export function packGenome(...sequences) {
  const builder = new GenomeBuilder();
  for (const [i, sequence] of sequences.entries()) {
    builder.startContig(`c${i}`);
    builder.append(Buffer.from(sequence.circle ?? sequence));
  }
  return builder.finish(
    builder.contigs.map((contig, i) =>
      sequences[i].circle ? { ...contig, circular: true } : contig,
    ),
  );
}
