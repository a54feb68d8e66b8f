/** How Illumina's TruSeq and Nextera adapters start. */
export const ADAPTERS = ['AGATCGGAAGAG', 'CTGTCTCTTATA'];
