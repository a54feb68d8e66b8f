// The rules that make the rows of any library file into distinct, named guides.
import type { Warning } from '../../error.js';
import { inputError, inputName } from '../input.js';
import { showText } from '../text.js';
import { GUIDE_SEPARATOR, splitConstruct } from './constructs.js';
import { dateWarnings, geneOrControl } from './gene-names.js';
import { distinctRows, geneWarnings, groupBySequence, type Guides } from './shared-guides.js';

export interface GuideLibrary extends Guides {
  warnings: Warning[];
}

export const MIN_GUIDE_LENGTH = 17;
export const MAX_GUIDE_LENGTH = 32;
const MAX_GUIDES = 5_000_000;

const IS_BASE = Uint8Array.from({ length: 128 }, (_, code) =>
  Number('ACGT'.includes(String.fromCharCode(code))),
);

/**
 * Uses a look-up table for speed: a regular expression mispredicts a branch at every other base.
 */
function isCleanGuide(text: string): boolean {
  let clean = Number(text.length >= MIN_GUIDE_LENGTH && text.length <= MAX_GUIDE_LENGTH);
  for (let at = 0; at < text.length; at++) clean &= IS_BASE[text.charCodeAt(at)];
  return clean === 1;
}

function cleanBases(text: string): string {
  return text.toUpperCase().replaceAll('U', 'T').replace(/\s/g, '');
}

export function isGuide(text: string): boolean {
  return isCleanGuide(cleanBases(text));
}

function describeBadGuide(text: string): string {
  const bases = cleanBases(text);
  if (bases === '') return 'the guide has no sequence; fill it in or remove the row';
  const stray = /[^ACGT]/u.exec(bases)?.[0];
  return stray
    ? `${showText(text)} is not a guide sequence; ${showText(stray)} is not A, C, G, T or U`
    : `${showText(text)} has ${bases.length} bases; a guide has ${MIN_GUIDE_LENGTH} to ${MAX_GUIDE_LENGTH}`;
}

/**
 * Checks sequences as they are read. Ids and genes are given at the end, since it may take every
 * row to tell which column is which.
 */
export class GuideList {
  private readonly sequences: string[] = [];
  private readonly lines: number[] = [];

  constructor(private readonly path: string) {}

  add(text: string, line: number): void {
    const sequence = isCleanGuide(text) ? text : this.cleanConstruct(text, line);
    if (this.lines.push(line) > MAX_GUIDES)
      throw inputError(this.path, `has more than ${MAX_GUIDES} guides, the limit for a library`);
    this.sequences.push(sequence);
  }

  /** A lone guide is a construct of one. */
  private cleanConstruct(text: string, line: number): string {
    const guides = splitConstruct(text);
    const bad = guides.find((guide) => (guide !== '' || guides.length === 1) && !isGuide(guide));
    if (bad === undefined) return guides.map(cleanBases).join(GUIDE_SEPARATOR);
    throw inputError(this.path, `line ${line}: ${describeBadGuide(bad)}`);
  }

  /** `ids` and `genes` have an entry for each sequence added, which is empty where the file has none. */
  finish(ids: string[], genes: string[], warnings: Warning[], lacksGenes?: true): GuideLibrary {
    if (this.sequences.length === 0) throw inputError(this.path, 'has no guides');
    const named = genes.map(geneOrControl);
    const isDistinct = new Set(this.sequences).size === this.sequences.length;
    const kept = isDistinct ? undefined : this.withoutRepeats(named, warnings);
    const keep = (values: string[]): string[] => kept?.map((row) => values[row]) ?? values;
    const sequences = keep(this.sequences);
    warnings.push(...dateWarnings(this.path, named));
    if (sequences.length >= 5 && sequences.every((bases) => /^.{21}GG$/.test(bases)))
      warnings.push({
        code: 'pam_in_guides',
        message: `${inputName(this.path)}: every guide has 23 bases and ends in GG; if that is the PAM, remove it, as reads do not hold it`,
      });
    const unique = this.uniqueIds(keep(ids), keep(named), warnings);
    const guides: Guides = isDistinct
      ? { ids: unique, sequences, genes: named }
      : groupBySequence(unique, sequences, keep(named));
    if (lacksGenes) guides.lacksGenes = true;
    return { ...guides, warnings: [...warnings, ...geneWarnings(this.path, guides)] };
  }

  /** The rows to keep. A gene would otherwise count the reads of a repeated sequence twice. */
  private withoutRepeats(genes: string[], warnings: Warning[]): number[] {
    const { sequences, lines } = this;
    const kept = distinctRows(sequences, genes);
    if (kept.length === sequences.length) return kept;
    const repeat = sequences.findIndex((_, row) => kept[row] !== row);
    const first = sequences.findIndex(
      (sequence, row) => sequence === sequences[repeat] && genes[row] === genes[repeat],
    );
    warnings.push({
      code: 'repeated_sequences',
      message: `${inputName(this.path)}: line ${lines[repeat]} repeats the sequence of line ${lines[first]} for the same gene; such repeats are dropped (${sequences.length - kept.length} in all)`,
    });
    return kept;
  }

  /** A missing id becomes the gene and a number; a repeated one gets a number. Given ids come first. */
  private uniqueIds(ids: string[], genes: string[], warnings: Warning[]): string[] {
    const taken = new Set(ids);
    if (taken.size === ids.length && !taken.has('')) return ids;
    const counts = new Map<string, number>();
    const used = new Set<string>();
    let repeated: string | undefined;
    const unique = ids.map((id, row) => {
      if (id !== '' && used.size < used.add(id).size) return id;
      if (id !== '') repeated ??= id;
      const stem = id || genes[row];
      let number = counts.get(stem) ?? (id === '' ? 0 : 1);
      while (taken.has(`${stem}_${++number}`));
      counts.set(stem, number);
      return `${stem}_${number}`;
    });
    if (repeated !== undefined)
      warnings.push({
        code: 'repeated_ids',
        message: `${inputName(this.path)}: some ids, such as ${showText(repeated)}, name more than one guide; the later guides got a number`,
      });
    return unique;
  }
}
