// What the reference's bases say of a file's CDSs: whether they are genes at all, and in which genetic code.
import type { Feature } from '../../seq/features.js';

/** The letters at [from, to) of one contig; N where they are not known. */
export type LetterReader = (from: number, to: number) => string;

/** Enough to judge a contig, and few enough to take no time. */
const MAX_SAMPLED = 300;
const COMPLEMENTS: Record<string, string> = { A: 'T', C: 'G', G: 'C', T: 'A' };
const STANDARD_STOP = /^(TAA|TAG|TGA)$/;
/** Animals' mitochondrial genomes are shorter than this, and those of fungi and plants longer. */
const MAX_ANIMAL_MITOCHONDRION = 25_000;

/** Counts of sampled CDSs. */
export interface FrameCounts {
  judged: number;
  /** With a stop inside and none at the end, as DNA that is read out of frame. */
  broken: number;
  /** Of the others: with TGA inside; with AGA or AGG inside; starting with GTG or TTG; with an intron. */
  innerTga: number;
  innerAgr: number;
  bacterialStart: number;
  spliced: number;
}

function codonsOf({ parts, strand, partStrands, phase }: Feature, letters: LetterReader): string[] {
  const pieces = parts.map(([from, to], i) => {
    const text = letters(from, to);
    if ((partStrands?.[i] ?? strand) === '+') return text;
    return Array.from(text, (letter) => COMPLEMENTS[letter] ?? 'N')
      .reverse()
      .join('');
  });
  return pieces.join('').slice(phase).match(/.../g) ?? [];
}

export function countFrames(features: Feature[], letters: LetterReader): FrameCounts {
  const counts = { judged: 0, broken: 0, innerTga: 0, innerAgr: 0, bacterialStart: 0, spliced: 0 };
  const coding = features.filter(({ kind, pseudo }) => kind === 'CDS' && !pseudo);
  const step = Math.ceil(coding.length / MAX_SAMPLED);
  for (const feature of coding.filter((_, i) => i % step === 0)) {
    const codons = codonsOf(feature, letters);
    const last = codons.pop();
    if (!last || last.includes('N')) continue;
    const inner = new Set(codons);
    counts.judged++;
    if ((inner.has('TAA') || inner.has('TAG')) && !STANDARD_STOP.test(last)) {
      counts.broken++;
      continue;
    }
    if (inner.has('TGA') && !feature.exceptions) counts.innerTga++;
    if (inner.has('AGA') || inner.has('AGG')) counts.innerAgr++;
    if (/^[GT]TG$/.test(codons[0]) && !feature.partial5) counts.bacterialStart++;
    if (feature.parts.length > 1) counts.spliced++;
  }
  return counts;
}

export function sumCounts(all: FrameCounts[]): FrameCounts {
  const sum = countFrames([], () => '');
  for (const counts of all)
    for (const key of Object.keys(sum) as (keyof FrameCounts)[]) sum[key] += counts[key];
  return sum;
}

function readsThroughTga({ innerTga, judged, broken }: FrameCounts): boolean {
  return 2 * innerTga > judged - broken;
}

/** The code of a mitochondrion whose file names none: plants', fungi's, vertebrates' or invertebrates'. */
export function mitochondrialTable(counts: FrameCounts, length: number): number {
  if (!readsThroughTga(counts)) return 1;
  if (length > MAX_ANIMAL_MITOCHONDRION) return 4;
  return 4 * counts.innerAgr > counts.judged ? 5 : 2;
}

/** The code of a genome whose file names none. 1 and 11 differ only in which codons may start a gene. */
export function genomeTable(counts: FrameCounts): number {
  const { judged, bacterialStart, spliced } = counts;
  if (counts.innerTga >= 3 && readsThroughTga(counts)) return 4;
  return 50 * bacterialStart > judged && 10 * spliced <= judged ? 11 : 1;
}
