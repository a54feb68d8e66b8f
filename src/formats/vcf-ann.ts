// The ANN field of a VCF record, in the layout that SnpEff writes and SnpSift reads.

/** The parts of one entry, in order, with the names that the header gives them. */
const PARTS = {
  allele: 'Allele',
  terms: 'Annotation',
  impact: 'Annotation_Impact',
  geneName: 'Gene_Name',
  geneId: 'Gene_ID',
  featureType: 'Feature_Type',
  featureId: 'Feature_ID',
  biotype: 'Transcript_BioType',
  exon: 'Rank',
  hgvsC: 'HGVS.c',
  hgvsP: 'HGVS.p',
  inRna: 'cDNA.pos / cDNA.length',
  inCds: 'CDS.pos / CDS.length',
  inProtein: 'AA.pos / AA.length',
  distance: 'Distance',
  messages: 'ERRORS / WARNINGS / INFO',
};
const KEYS = Object.keys(PARTS) as (keyof typeof PARTS)[];

/** What one allele does to one feature. */
export type VcfAnnotation = Partial<Record<keyof typeof PARTS, string | number | null>>;

export const ANN_DEFINITION = `INFO=<ID=ANN,Number=.,Type=String,Description="Functional annotations: '${Object.values(PARTS).join(' | ')}'">`;

/** Entries that are the same are written once. */
export function annField(annotations: VcfAnnotation[]): string {
  const escaped = (part: VcfAnnotation['allele']): string =>
    String(part ?? '').replace(/[%;,=|\s\p{Cc}]/gu, encodeURIComponent);
  const entries = annotations.map((each) => KEYS.map((key) => escaped(each[key])).join('|'));
  return `ANN=${[...new Set(entries)].join(',')}`;
}
