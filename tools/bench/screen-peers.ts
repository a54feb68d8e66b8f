// The usual tools for CRISPR screens. Each command writes to its working folder.
import { sh } from './shell.js';

export const MAGECK_COUNTS = 'mageck.count.txt';
export const MAGECK_GENES = 'mageck.gene_summary.txt';
export const GUIDE_COUNTER_COUNTS = 'guide-counter.counts.txt';

/** Exact matches, at the commonest offsets. */
export function mageckCount(library: string, reads: string): string {
  return sh`mageck2 count -l ${library} --fastq ${reads} -n mageck`;
}

/** Up to one substitution, at offsets that it finds itself. */
export function guideCounter(library: string, reads: string): string {
  return sh`guide-counter count --library ${library} --input ${reads} --output guide-counter`;
}

export function mageckMle(counts: string, design: string): string {
  return sh`mageck2 mle -k ${counts} -d ${design} -n mageck`;
}

/** `control` and `treatment` are column names, separated by commas. */
export function mageckTest(counts: string, control: string, treatment: string): string {
  return sh`mageck2 test -k ${counts} -c ${control} -t ${treatment} -n mageck`;
}
