// A made-up genome whose genes are true reading frames. Only their names are borrowed, from E. coli.
import { type Random, randomBases, reverseComplementText } from './simulate.js';

const GENES = [
  ['dnaA', 'replication initiator protein'],
  ['gyrB', 'DNA gyrase subunit B'],
  ['rpoB', 'RNA polymerase subunit beta'],
  ['rpoC', "RNA polymerase subunit beta'"],
  ['lacZ', 'beta-galactosidase'],
  ['acrB', 'multidrug efflux permease'],
  ['topA', 'DNA topoisomerase I'],
  ['pykF', 'pyruvate kinase I'],
  ['gyrA', 'DNA gyrase subunit A'],
  ['recA', 'recombinase'],
  ['mutS', 'mismatch repair protein'],
  ['rpoS', 'stationary phase sigma factor'],
  ['parC', 'topoisomerase IV subunit A'],
  ['infB', 'translation initiation factor 2'],
  ['fusA', 'elongation factor G'],
  ['malT', 'maltose regulon activator'],
  ['spoT', 'ppGpp synthase and hydrolase'],
  ['hslU', 'protease ATPase subunit'],
  ['nadR', 'NAD biosynthesis regulator'],
  ['ompF', 'outer membrane porin F'],
];
/** The share of the genome that codes, as in a bacterium. */
const CODING_SHARE = 0.85;

function readingFrame(random: Random, codons: number): string {
  let bases = 'ATG';
  while (bases.length < 3 * (codons - 1)) {
    const codon = randomBases(random, 3);
    if (!['TAA', 'TAG', 'TGA'].includes(codon)) bases += codon;
  }
  return `${bases}TAA`;
}

/** A contig of `length` bases, and the lines of its GFF3 file. */
export function simulateGenes(
  random: Random,
  contig: string,
  length: number,
): { bases: string; gff3: string[] } {
  const gff3 = ['##gff-version 3\n', `##sequence-region ${contig} 1 ${length}\n`];
  const slot = Math.floor(length / GENES.length);
  let bases = '';
  for (const [i, [gene, product]] of GENES.entries()) {
    const codons = Math.floor((slot * (CODING_SHARE + 0.2 * (random() - 0.5))) / 3);
    const strand = random() < 0.6 ? '+' : '-';
    const frame = readingFrame(random, codons);
    bases += randomBases(random, Math.floor((slot - frame.length) / 2));
    const place = [bases.length + 1, bases.length + frame.length];
    const tag = `DEMO_${String(i + 1).padStart(3, '0')}`;
    const attributes = `ID=${tag};gene=${gene};locus_tag=${tag};product=${product};transl_table=11`;
    gff3.push(`${[contig, 'demo', 'CDS', ...place, '.', strand, 0, attributes].join('\t')}\n`);
    bases += strand === '+' ? frame : reverseComplementText(frame);
    bases += randomBases(random, (i + 1) * slot - bases.length);
  }
  return { bases: bases + randomBases(random, length - bases.length), gff3 };
}
