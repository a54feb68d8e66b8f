// Turns what a file says into the features of a reference, if it is a file for that reference.
import type { Warning } from '../../error.js';
import type { AnnotatedContig, Feature } from '../../seq/features.js';
import type { Contig } from '../../seq/genome.js';
import { showNumber } from '../../system/numbers.js';
import { ContigNames, coreName } from '../contig-names.js';
import { inputError, inputName } from '../input.js';
import { showText } from '../text.js';
import type { Annotation, ContigNotes } from './annotation.js';
import { highestEnd, lowestBase, placeFeatures } from './place-features.js';
import {
  countFrames,
  type FrameCounts,
  genomeTable,
  type LetterReader,
  mitochondrialTable,
  sumCounts,
} from './reading-frames.js';
import { includeStopCodon } from './stop-codons.js';

/** Real annotations have a few CDSs that do not translate, as where RNA is edited. */
const TOLERATED_BROKEN_SHARE = 0.05;
/** Fewer broken CDSs than this do not show that a whole contig is another sequence. */
const MIN_BROKEN_TO_REFUSE = 3;

/** The codes of all warnings that matching and fitting an annotation can give. */
export const ANNOTATION_WARNINGS = [
  'annotation_contigs',
  'broken_genes',
  'genetic_code',
  'features_skipped',
  'features_cut',
] as const;

export interface FitTarget {
  contigs: Contig[];
  lettersOf: (contig: number) => LetterReader;
  /** The file is itself the reference, so it is for no other, and a bad feature must not stop an index. */
  isReference?: boolean;
}

interface Fitted extends AnnotatedContig {
  notes: ContigNotes;
  letters: LetterReader;
  frames: FrameCounts;
}

/** Puts the file's name before the message. */
type Warn = (warning: Warning & { code: (typeof ANNOTATION_WARNINGS)[number] }) => void;

function nameOf({ gene, locusTag, kind }: Feature): string {
  const name = gene ?? locusTag;
  return name ? `${kind} ${showText(name)}` : `a ${kind}`;
}

function checkFrames(path: string, fitted: Fitted[], target: FitTarget, warn: Warn): void {
  const whole = { name: undefined, frames: sumCounts(fitted.map(({ frames }) => frames)) };
  const describe = ({ name, frames }: Fitted | typeof whole): string =>
    `${showNumber(frames.broken)} of ${showNumber(frames.judged)} CDSs checked${name ? ` on ${showText(name)}` : ''} are no reading frames in the reference`;
  const foreign = [...fitted, whole].find(
    ({ frames: { broken, judged } }) => broken >= MIN_BROKEN_TO_REFUSE && 2 * broken > judged,
  );
  if (foreign && !target.isReference)
    throw inputError(path, `${describe(foreign)}; use a file made for the same reference`);
  if (foreign || whole.frames.broken > TOLERATED_BROKEN_SHARE * whole.frames.judged)
    warn({
      code: 'broken_genes',
      message: `${describe(foreign ?? whole)}, so their protein changes mean nothing`,
    });
}

/** A CDS takes the table of its contig, or of its neighbours there, or else that which fits the bases. */
function fillTables(fitted: Fitted[], warn: Warn): void {
  const isMitochondrion = ({ name, notes }: Fitted): boolean =>
    notes.mitochondrial === true || /^(m|mito\w*)$/.test(coreName(name));
  const nuclear = fitted.filter((contig) => !isMitochondrion(contig));
  const usual = genomeTable(sumCounts(nuclear.map(({ frames }) => frames)));
  const inferred = new Map<number, string>();
  for (const contig of fitted) {
    const { features, notes, frames, length } = contig;
    const named =
      notes.translationTable ?? features.find((each) => each.translationTable)?.translationTable;
    const table = named ?? (isMitochondrion(contig) ? mitochondrialTable(frames, length) : usual);
    for (const feature of features) if (feature.kind === 'CDS') feature.translationTable ??= table;
    // Several codes have the stops of these two, and differ from them elsewhere.
    if (!named && frames.judged > 0 && (table === 4 || table === 5))
      inferred.set(table, contig.name);
  }
  for (const [table, name] of inferred)
    warn({
      code: 'genetic_code',
      message: `names no genetic code for ${showText(name)}, whose genes read through TGA, so table ${table} is used; name another with a "##translation-table" line or /transl_table`,
    });
}

/** The features of each contig that `matchContigs` found in the file. */
export function fitAnnotation(
  annotation: Annotation,
  matched: Map<number, ContigNotes>,
  target: FitTarget,
  warnings: Warning[],
): AnnotatedContig[] {
  const { path, isGff } = annotation;
  const warn: Warn = ({ code, message }) =>
    warnings.push({ code, message: `${inputName(path)}: ${message}` });
  const names = new ContigNames(target.contigs, 'the reference');
  const skipped = [...annotation.skipped];
  const cut: string[] = [];
  const fitted = Array.from(matched, ([number, notes]): Fitted => {
    const contig = target.contigs[number];
    const inside = notes.features.filter((feature) => {
      const end = highestEnd(feature);
      if (end <= contig.length) return true;
      const problem = `${nameOf(feature)}: ${names.describePastEnd(number, end)}`;
      const overhangs = lowestBase(feature) < contig.length && end <= 2 * contig.length;
      if (!overhangs && !target.isReference) throw inputError(path, problem);
      if (!overhangs) skipped.push(problem);
      else if (!contig.circular) cut.push(`${nameOf(feature)} of ${showText(contig.name)}`);
      return overhangs;
    });
    const features = placeFeatures(inside, contig, isGff);
    const letters = target.lettersOf(number);
    return { ...contig, notes, letters, features, frames: countFrames(features, letters) };
  });
  checkFrames(path, fitted, target, warn);
  fillTables(fitted, warn);
  for (const { features, length, letters } of isGff ? fitted : [])
    for (const feature of features) includeStopCodon(feature, length, letters);
  if (skipped.length > 0)
    warn({
      code: 'features_skipped',
      message: `features left out: ${skipped.length}; the first: ${skipped[0]}`,
    });
  if (cut.length > 0)
    warn({
      code: 'features_cut',
      message: `${cut[0]} runs past the contig's end, and is cut there; if the contig is a circle, say so with --circular`,
    });
  return fitted
    .filter(({ features }) => features.length > 0)
    .map(({ name, length, circular, features }) => ({
      name,
      length,
      ...(circular && { circular }),
      features,
    }));
}
