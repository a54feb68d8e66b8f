/** Each value that a variant's filter can have, with its description for the VCF header. */
export const FILTERS = {
  PASS: 'All filters passed',
  LowDepth: 'Fewer votes than --min-depth',
  LowQual: 'The evidence is too weak',
  ReadEnd: 'Seen only in the last five bases of alignments',
  StrandBias: 'A minor allele seen on one strand only',
  LowMapQ: 'Too few reads reach --min-mapq, as in a repeat',
  Mixed: 'The reads disagree: no allele has --min-agreement, or the sample is a mix of strains',
  ExtraCopy: 'The reads here come from more copies than the reference has',
  Divergent: 'At the edge of a stretch where most reads do not align',
  Unresolved: 'A large change whose sequence the reads do not settle',
} as const;

export type Filter = keyof typeof FILTERS;
