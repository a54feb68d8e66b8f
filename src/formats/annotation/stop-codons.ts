// A feature's CDS includes its stop codon. FlyBase, Augustus and many GTF files end it just before.
import type { Feature } from '../../seq/features.js';
import type { Stretch } from '../../seq/stretches.js';
import { fitsExons } from './link-genes.js';
import type { LetterReader } from './reading-frames.js';

/** The stops of tables 1 and 11, as the plus strand spells them. */
const STOPS = { '+': ['TAA', 'TAG', 'TGA'], '-': ['TTA', 'CTA', 'TCA'] };

/** Lengthens a whole CDS by one codon, if that is a stop and its own last one is not. */
export function includeStopCodon(feature: Feature, length: number, letters: LetterReader): void {
  const { parts, strand, exons, translationTable, partial3, pseudo, partStrands } = feature;
  if (partial3 || pseudo || partStrands || (translationTable !== 1 && translationTable !== 11))
    return;
  const [from, to] = parts[parts.length - 1];
  const longer: Stretch = strand === '+' ? [from, to + 3] : [from - 3, to];
  if (to - from < 3 || longer[0] < 0 || longer[1] > length) return;
  const [last, next] = strand === '+' ? [to - 3, to] : [from, from - 3];
  const isStop = (at: number): boolean => STOPS[strand].includes(letters(at, at + 3));
  if (isStop(last) || !isStop(next)) return;
  const whole = parts.with(-1, longer);
  if (!exons || fitsExons({ ...feature, parts: whole }, exons)) feature.parts = whole;
}
