import type { Contig } from '../seq/genome.js';
import { version } from '../version.js';
import { safeContigName } from './contig-names.js';
import { FILTERS } from './vcf-filters.js';

/** What one sample has at a site. Null is a missing value. */
export interface VcfCall {
  /** An allele's number for each copy of the genome; 0 is the reference's. */
  genotype: (number | null)[];
  depth: number | null;
  /** For each allele. */
  reads?: (number | null)[];
  genotypeQuality?: number | null;
  /** Phred-scaled, for the genotypes 0/0, 0/1, 1/1, 0/2 and so on. */
  likelihoods?: (number | null)[];
}

export interface VcfRecord {
  pos: number;
  ref: string;
  alts: string[];
  quality: number;
  filter: string;
  /** The last base of a symbolic deletion. */
  end: number | null;
  /** One for each sample. */
  calls: VcfCall[];
}

const DEFINITIONS = [
  ...Object.entries(FILTERS).map(([id, text]) => `FILTER=<ID=${id},Description="${text}">`),
  'ALT=<ID=DEL,Description="Deletion">',
  'INFO=<ID=SVTYPE,Number=1,Type=String,Description="Kind of structural variant">',
  'INFO=<ID=END,Number=1,Type=Integer,Description="Last deleted base">',
  'INFO=<ID=SVLEN,Number=.,Type=Integer,Description="Change in length">',
  'INFO=<ID=DP,Number=1,Type=Integer,Description="Reads that vote at this site">',
  'INFO=<ID=AF,Number=A,Type=Float,Description="Share of the votes for this allele">',
  'INFO=<ID=AC,Number=A,Type=Integer,Description="Copies of this allele in the genotypes">',
  'INFO=<ID=AN,Number=1,Type=Integer,Description="Called alleles in the genotypes">',
  'FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
  'FORMAT=<ID=AD,Number=R,Type=Integer,Description="Votes for each allele">',
  'FORMAT=<ID=DP,Number=1,Type=Integer,Description="Reads that vote at this site">',
  'FORMAT=<ID=GQ,Number=1,Type=Integer,Description="Phred-scaled chance that the genotype is wrong">',
  'FORMAT=<ID=PL,Number=G,Type=Integer,Description="Phred-scaled genotype likelihoods">',
];

export function vcfHeader(contigs: Contig[], samples: string[]): string {
  const contigLines = contigs.map(
    ({ name, length }) => `contig=<ID=${safeContigName(name)},length=${length}>`,
  );
  const meta = ['fileformat=VCFv4.2', `source=bandseq ${version}`, ...contigLines, ...DEFINITIONS];
  return `${meta.map((line) => `##${line}\n`).join('')}#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t${samples.join('\t')}\n`;
}

function list(values?: (number | null)[], separator = ','): string {
  return values ? values.map((value) => value ?? '.').join(separator) : '.';
}

function sampleInfo({ depth, reads = [] }: VcfCall): string {
  const shares = reads
    .slice(1)
    .map((count) => (count === null || !depth ? null : Number((count / depth).toPrecision(4))));
  return `DP=${depth};AF=${list(shares)}`;
}

function cohortInfo({ alts, calls }: VcfRecord): string {
  const counts = new Array<number>(alts.length + 1).fill(0);
  for (const { genotype } of calls)
    for (const allele of genotype) if (allele !== null) counts[allele]++;
  return `AC=${list(counts.slice(1))};AN=${counts.reduce((sum, count) => sum + count)}`;
}

/** `contig` must come from `safeContigName`. */
export function vcfLine(contig: string, record: VcfRecord): string {
  const { pos, ref, alts, quality, filter, end, calls } = record;
  const symbolic = end === null ? '' : `SVTYPE=DEL;END=${end};SVLEN=${pos - end};`;
  const info = symbolic + (calls.length === 1 ? sampleInfo(calls[0]) : cohortInfo(record));
  const hasLikelihoods = calls.some((call) => call.likelihoods);
  const samples = calls.map(({ genotype, reads, depth, genotypeQuality, likelihoods }) => {
    const fields = `${genotype.length === 1 ? (genotype[0] ?? '.') : list(genotype, '/')}:${list(reads)}:${depth ?? '.'}`;
    return hasLikelihoods ? `${fields}:${genotypeQuality ?? '.'}:${list(likelihoods)}` : fields;
  });
  const format = hasLikelihoods ? 'GT:AD:DP:GQ:PL' : 'GT:AD:DP';
  return `${[contig, pos, '.', ref, alts.join(','), quality, filter, info, format, ...samples].join('\t')}\n`;
}
