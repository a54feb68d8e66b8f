export interface AnnotateOptions {
  /** GenBank, GFF3 or GTF, plain or gzipped. `-` is standard input. */
  annotation: string;
  /** Default `bandseq.sqlite`. */
  db?: string;
  /** Default: every genome sample whose reference the annotation fits. */
  sample?: string | string[];
}

export interface AnnotateSummary {
  /** Those that were annotated, each with the number of features that the file gave it. */
  samples: { sample: string; features: number }[];
  warnings: string[];
}
