/** The Sequence Ontology terms that are given, gravest first, with the impact that ANN readers expect. */
export const IMPACTS = {
  transcript_ablation: 'HIGH',
  feature_truncation: 'HIGH',
  feature_elongation: 'HIGH',
  exon_loss_variant: 'HIGH',
  splice_acceptor_variant: 'HIGH',
  splice_donor_variant: 'HIGH',
  start_lost: 'HIGH',
  stop_lost: 'HIGH',
  frameshift_variant: 'HIGH',
  stop_gained: 'HIGH',
  inframe_insertion: 'MODERATE',
  inframe_deletion: 'MODERATE',
  missense_variant: 'MODERATE',
  start_retained_variant: 'LOW',
  stop_retained_variant: 'LOW',
  synonymous_variant: 'LOW',
  splice_region_variant: 'LOW',
  coding_sequence_variant: 'MODIFIER',
  '5_prime_UTR_variant': 'MODIFIER',
  '3_prime_UTR_variant': 'MODIFIER',
  non_coding_transcript_exon_variant: 'MODIFIER',
  intron_variant: 'MODIFIER',
  intergenic_region: 'MODIFIER',
} as const;

export type Term = keyof typeof IMPACTS;

/** Each term's place in that order. */
export const RANKS = Object.fromEntries(Object.keys(IMPACTS).map((term, i) => [term, i])) as Record<
  Term,
  number
>;
