// Contigs with genes of known structure.
import { between, randomBases, reverseComplement } from './simulate.js';

/** A start, `codons` others and a stop. Repeated codons give indels room to slide. */
export function openFrame(random, codons) {
  const frame = ['ATG'];
  while (frame.length <= codons) {
    const codon = random() < 0.2 ? frame.at(-1) : randomBases(random, 3);
    if (!/TAA|TAG|TGA/.test(codon)) frame.push(codon);
  }
  return frame.join('') + ['TAA', 'TAG', 'TGA'][between(random, 0, 2)];
}

/** A gene with up to five introns, which may lie in its untranslated ends. Stretches are within its bases. */
function splicedGene(random) {
  const shape = random();
  const [partial5, partial3] = [shape < 0.1, shape > 0.9];
  const phase = partial5 ? between(random, 0, 2) : 0;
  const coding = openFrame(random, between(random, 30, 90)).slice(
    partial5 ? 3 - phase : 0,
    partial3 ? -3 : undefined,
  );
  const hasEnds = !partial5 && !partial3 && random() < 0.7;
  const [leader, trailer] = [0, 0].map(() =>
    randomBases(random, hasEnds ? between(random, 5, 80) : 0),
  );
  const rna = leader + coding + trailer;
  const [exons, parts] = [[], []];
  let bases = '';
  for (let from = 0, to; from < rna.length; from = to) {
    to = from + between(random, 25, 140);
    if (to > rna.length - 25) to = rna.length;
    if (from > 0) bases += `GT${randomBases(random, between(random, 30, 70))}AG`;
    const shift = bases.length - from;
    const [start, end] = [
      Math.max(from, leader.length),
      Math.min(to, leader.length + coding.length),
    ];
    exons.push([from + shift, to + shift]);
    if (start < end) parts.push([start + shift, end + shift]);
    bases += rna.slice(from, to);
  }
  return { bases, parts, exons: hasEnds ? exons : undefined, phase, partial5, partial3 };
}

/** Spliced genes on both strands. */
export function splicedContig(random, genes) {
  let bases = randomBases(random, 100);
  const features = Array.from({ length: genes }, (_, i) => {
    const { bases: own, parts, exons, ...rest } = splicedGene(random);
    const [start, strand] = [bases.length, random() < 0.5 ? '+' : '-'];
    const place = ([from, to]) =>
      strand === '+'
        ? [start + from, start + to]
        : [start + own.length - to, start + own.length - from];
    bases += (strand === '+' ? own : reverseComplement(own)) + randomBases(random, 100);
    const fields = { kind: 'CDS', gene: `gene${i}`, strand, translationTable: 1 };
    return { ...fields, ...rest, parts: parts.map(place), exons: exons?.map(place) };
  });
  return { bases, features };
}

/** The same contig as a circle, whose origin is at base `origin` of the old one. */
export function rotated({ bases, features }, origin) {
  const { length } = bases;
  const turn = (stretches, strand) =>
    stretches?.flatMap(([from, to]) => {
      const start = (from - origin + length) % length;
      const end = start + to - from;
      const pieces =
        end > length
          ? [
              [start, length],
              [0, end - length],
            ]
          : [[start, end]];
      return strand === '+' ? pieces : pieces.reverse();
    });
  return {
    bases: bases.slice(origin) + bases.slice(0, origin),
    circular: true,
    features: features.map((each) => ({
      ...each,
      parts: turn(each.parts, each.strand),
      exons: turn(each.exons, each.strand),
    })),
  };
}
