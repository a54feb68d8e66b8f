// Stored effects, as the entries of a VCF record's ANN field.
import type { VcfAnnotation } from '../formats/vcf-ann.js';
import type { Database } from '../storage/sqlite/database.js';
import {
  effectReader,
  isAnnotated,
  type StoredEffect,
} from '../storage/sqlite/genome/effect-store.js';
import type { StoredContig, StoredVariant } from '../storage/sqlite/genome/stored-genome.js';
import type { StoredSample } from '../storage/sqlite/samples.js';
import { altAgainst } from './sites.js';

const IMPACT_ORDER = ['HIGH', 'MODERATE', 'LOW', 'MODIFIER'];

function gravity({ impact }: VcfAnnotation): number {
  return IMPACT_ORDER.indexOf(String(impact));
}

function intergenicParts(effect: StoredEffect): VcfAnnotation {
  const name = `${effect.leftGene ?? 'CHR_START'}-${effect.rightGene ?? 'CHR_END'}`;
  const distance = Math.min(effect.leftDistance ?? Infinity, effect.rightDistance ?? Infinity);
  return {
    geneName: name,
    geneId: name,
    featureType: 'intergenic_region',
    featureId: name,
    distance: Number.isFinite(distance) ? distance : null,
  };
}

function transcriptParts(effect: StoredEffect): VcfAnnotation {
  const { gene, locusTag, transcript, biotype, hgvsC, hgvsP, codon, proteinLength, note } = effect;
  return {
    geneName: gene,
    geneId: locusTag ?? gene,
    featureType: 'transcript',
    featureId: transcript ?? locusTag ?? gene,
    biotype,
    hgvsC,
    hgvsP,
    inProtein: codon === null ? null : `${codon}/${proteinLength}`,
    messages: note?.toUpperCase().replace(/^|&/g, '$&INFO_'),
  };
}

export class VcfAnnotator {
  private constructor(private readonly read: ReturnType<typeof effectReader>) {}

  /** Undefined if none of the samples has genes. */
  static of(database: Database, samples: StoredSample[]): VcfAnnotator | undefined {
    const hasGenes = samples.some(({ id }) => isAnnotated(database, id));
    return hasGenes ? new VcfAnnotator(effectReader(database)) : undefined;
  }

  /**
   * The entries of a record whose REF is `ref`, the gravest first. Samples that differ elsewhere in a codon
   * give one allele different entries.
   */
  annotate(ref: string, rows: (readonly [StoredContig, StoredVariant])[]): VcfAnnotation[] {
    return rows
      .flatMap(([contig, row]) =>
        this.read(contig, row).map((effect) => ({
          allele: altAgainst(row, ref),
          terms: effect.terms,
          impact: effect.impact,
          ...(effect.terms === 'intergenic_region'
            ? intergenicParts(effect)
            : transcriptParts(effect)),
        })),
      )
      .sort((a, b) => gravity(a) - gravity(b));
  }
}
