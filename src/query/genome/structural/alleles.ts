// Judges deletions and insertions, and spells them as rows of `variants`. The rows are VCF records
// that `bcftools consensus` can apply. It knows `<DEL>` but no other symbolic allele, and at one
// position it takes a substitution and then one indel that only adds or only removes bases.
import type { Filter } from '../../../formats/vcf-filters.js';
import type { Genome } from '../../../seq/genome.js';
import type { Stretch } from '../../../seq/stretches.js';
import type { LargeChange, Variant } from '../../../storage/sqlite/genome/genome-results.js';
import type { CallingRules } from '../records/calling-options.js';
import { type Change, isPlaced, SITE, type StructuralEvent } from './events.js';
import { piecesOf, touch } from './gaps.js';

type ChangeEvent = StructuralEvent & { change: Change };
type Allele = Omit<Variant, keyof Support>;
type Support = Pick<Variant, 'depth' | 'refReads' | 'altReads' | 'quality' | 'genotype' | 'filter'>;

/** What one split read or pair adds to the quality. */
const QUALITY_PER_READ = 20;
/** The quality that a gap between two copies has with no such read. */
const GAP_QUALITY = 20;
/** The share of a diploid sample's reads that shows an event to be on both chromosomes. */
const HOMOZYGOUS_SHARE = 0.8;
const MIN_CONFIDENT_SHARE = 0.25;

function supportOf(event: ChangeEvent, rules: CallingRules): Support {
  const { change, clusters = [], splitReads = 0, pairs = 0 } = event;
  const sum = (key: 'spanning' | 'confident'): number =>
    clusters.reduce((total, cluster) => total + cluster[key], 0);
  // Reads that cross one end of a long deletion, and not the other, are of a repeat at that end.
  const spanning =
    event.spanning ??
    (event.kind === 'deletion' && clusters.length > 0
      ? clusters.length * Math.min(...clusters.map((cluster) => cluster.spanning))
      : sum('spanning'));
  // Only well placed long reads count at all.
  const confident = event.spanning === undefined ? sum('confident') : splitReads;
  const depth = splitReads + spanning;
  const isWhole =
    splitReads >= (rules.ploidy === 1 ? rules.minAgreement : HOMOZYGOUS_SHARE) * depth;
  const quality = Math.max(GAP_QUALITY, QUALITY_PER_READ * (splitReads + pairs));
  const failures: [Filter, boolean][] = [
    ['Mixed', !isWhole],
    ['LowMapQ', rules.minMapq > 0 && confident < MIN_CONFIDENT_SHARE * splitReads],
    ['Unresolved', change.isUnresolved === true],
    ['LowDepth', splitReads > 0 && depth < rules.minDepth],
    ['LowQual', quality < rules.minQuality],
  ];
  const haploid = splitReads >= spanning ? '1' : '0';
  return {
    depth,
    refReads: spanning,
    altReads: splitReads,
    quality,
    genotype: rules.ploidy === 1 ? haploid : isWhole ? '1/1' : '0/1',
    filter: failures.find(([, fails]) => fails)?.[0] ?? 'PASS',
  };
}

function lettersOf(genome: Genome, from: number, to: number): string {
  return Array.from({ length: to - from }, (_, i) => genome.letterAt(from + i)).join('');
}

/** A contig's first base has none before it, so its deletion is spelt out, with the base after it. */
function deletionAllele(genome: Genome, [from, to]: Stretch): Allele {
  const fields = { kind: 'deletion', length: from - to, last: to - 1 } as const;
  return from > genome.starts[genome.contigAt(from)]
    ? { ...fields, position: from - 1, ref: genome.letterAt(from - 1), alt: '<DEL>' }
    : { ...fields, position: from, ref: lettersOf(genome, from, to + 1), alt: genome.letterAt(to) };
}

/** Inserted bases in place of positions [from, to). Those need no anchor, if there are any. */
function insertionAllele(genome: Genome, change: Change, [from, to]: Stretch): Allele {
  const { inserted, isUnresolved, source, duplicated } = change;
  const fields = { kind: 'insertion', last: to - 1, source, duplicated } as const;
  const [position, anchor] = [from - 1, genome.letterAt(from - 1)];
  if (isUnresolved) return { ...fields, position, ref: anchor, alt: '<INS>' };
  const length = inserted.length - (to - from);
  return from === to
    ? { ...fields, length, position, ref: anchor, alt: anchor + inserted }
    : { ...fields, length, position: from, ref: lettersOf(genome, from, to), alt: inserted };
}

function allelesOf(genome: Genome, { kind, change }: ChangeEvent): Allele[] {
  const pieces = piecesOf(genome, change.from, change.to);
  if (kind !== 'deletion') return [insertionAllele(genome, change, pieces[0])];
  const alleles = pieces.map((piece) => deletionAllele(genome, piece));
  if (change.inserted === '') return alleles;
  if (alleles[0].alt !== '<DEL>')
    return [{ ...insertionAllele(genome, change, pieces[0]), kind: 'deletion' }];
  // What stands in a deletion's place is anchored on its last base, as its own anchor is taken.
  const end = pieces[0][1];
  return [...alleles, insertionAllele(genome, change, [end, end])];
}

function substitutionsOf(genome: Genome, { substitutions = [] }: Change): Allele[] {
  return substitutions
    .filter(([position, base]) => base !== 'N' && base !== genome.letterAt(position))
    .map(([position, alt]) => ({ position, ref: genome.letterAt(position), alt }));
}

/** Whether another event's reads lie surely, and in numbers, in the midst of what this one removes. */
function isContradicted(
  removed: Stretch[],
  { splitReads = 0 }: StructuralEvent,
  events: StructuralEvent[],
): boolean {
  const isWithin = (boundary: number): boolean =>
    removed.some(([from, to]) => boundary > from + SITE && boundary < to - SITE);
  return events.some(({ clusters = [] }) =>
    clusters.some(
      (each) => isWithin(each.boundary) && isPlaced(each) && each.confident > splitReads,
    ),
  );
}

/** The changes among some events. Two that touch cannot both be applied, so the weaker does not pass. */
export function largeChanges(
  genome: Genome,
  events: StructuralEvent[],
  rules: CallingRules,
): LargeChange[] {
  const judged = events
    .filter((event): event is ChangeEvent => event.change !== undefined)
    .map((event) => ({ event, support: supportOf(event, rules) }))
    .sort((a, b) => b.support.quality - a.support.quality);
  const taken: Stretch[] = [];
  return judged.map(({ event, support }) => {
    const { change } = event;
    const removed = piecesOf(genome, change.from, change.to);
    const isInDoubt = touch(removed, taken, SITE) || isContradicted(removed, event, events);
    if (support.filter === 'PASS' && isInDoubt) support.filter = 'Unresolved';
    const isApplied = support.filter === 'PASS';
    if (isApplied) taken.push(...removed);
    const contig = genome.contigAt(removed[0][0]);
    const name = `${genome.contigs[contig].name}:${removed[0][0] - genome.starts[contig] + 1}`;
    const variants = [
      ...allelesOf(genome, event).map((allele) => ({ ...allele, event: name })),
      ...(isApplied ? substitutionsOf(genome, change) : []),
    ].map((allele) => ({ ...allele, ...support }));
    return {
      variants,
      edit: isApplied ? { ...change, removed, reads: support.altReads } : undefined,
    };
  });
}
