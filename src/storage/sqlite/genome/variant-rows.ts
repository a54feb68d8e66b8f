// From variants on the genome's axis to the rows that are stored. It needs no database, so workers do it.
import type { Genome } from '../../../seq/genome.js';
import type { Variant } from './genome-results.js';
import { flattenVariants, type VariantFields, type VariantRows } from './variant-table.js';

/** The callers see an IUPAC code as N, but tools check REF against the reference's own letters. */
function withReferenceLetters(genome: Genome, variant: Variant): Variant {
  const { position, ref, alt } = variant;
  if (!ref.includes('N')) return variant;
  const letters = ref.replaceAll('N', (_, i: number) => genome.letterAt(position + i));
  const isAnchored = ref.length !== alt.length && ref[0] === alt[0];
  return { ...variant, ref: letters, alt: isAnchored ? letters[0] + alt.slice(1) : alt };
}

/** Adds the last base of a large change, and the place of its source. */
function withExtent(genome: Genome, variant: Variant): VariantFields {
  const { position, last, source } = variant;
  if (last === undefined) return variant;
  const posOf = (at: number): number => at - genome.starts[genome.contigAt(at)] + 1;
  return {
    ...variant,
    end: posOf(position) + last - position,
    ...(source && {
      sourceContig: genome.contigs[genome.contigAt(source.from)].name,
      sourcePos: posOf(source.from),
      sourceEnd: posOf(source.to - 1),
      strand: source.strand,
    }),
  };
}

/** The variants must have the same fields, as the small ones of one sample do. */
export function variantRows(genome: Genome, variants: Variant[]): VariantRows {
  return flattenVariants(
    variants.map((variant) => {
      const contig = genome.contigAt(variant.position);
      const pos = variant.position - genome.starts[contig] + 1;
      return { contig, pos, variant: withExtent(genome, withReferenceLetters(genome, variant)) };
    }),
  );
}
