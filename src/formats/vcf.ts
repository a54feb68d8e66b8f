import type { Contig } from '../seq/genome.js';
import { version } from '../version.js';

export interface VcfCall {
  pos: number;
  ref: string;
  alt: string;
  quality: number;
  filter: string;
  genotype: string;
  depth: number;
  refReads: number;
  altReads: number;
  /** The last base of a symbolic deletion. */
  end: number | null;
}

const DEFINITIONS = [
  'FILTER=<ID=PASS,Description="All filters passed">',
  'FILTER=<ID=LowDepth,Description="Fewer votes than --min-depth">',
  'FILTER=<ID=LowQual,Description="The evidence is too weak">',
  'FILTER=<ID=ReadEnd,Description="Seen only in the last five bases of alignments">',
  'FILTER=<ID=StrandBias,Description="A minor allele seen on one strand only">',
  'ALT=<ID=DEL,Description="Deletion">',
  'INFO=<ID=SVTYPE,Number=1,Type=String,Description="Kind of structural variant">',
  'INFO=<ID=END,Number=1,Type=Integer,Description="Last deleted base">',
  'INFO=<ID=SVLEN,Number=.,Type=Integer,Description="Change in length">',
  'INFO=<ID=DP,Number=1,Type=Integer,Description="Reads that vote at this site">',
  'INFO=<ID=AF,Number=A,Type=Float,Description="Share of the votes for this allele">',
  'FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
  'FORMAT=<ID=AD,Number=R,Type=Integer,Description="Votes for each allele">',
  'FORMAT=<ID=DP,Number=1,Type=Integer,Description="Reads that vote at this site">',
];

/** VCF and SAM bar a few characters from contig names; these are percent-encoded. */
export function safeContigName(name: string): string {
  return name.replace(/^[*=#]|[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

export function vcfHeader(contigs: Contig[], sample: string): string {
  const contigLines = contigs.map(
    ({ name, length }) => `contig=<ID=${safeContigName(name)},length=${length}>`,
  );
  const meta = ['fileformat=VCFv4.2', `source=bandseq ${version}`, ...contigLines, ...DEFINITIONS];
  return `${meta.map((line) => `##${line}\n`).join('')}#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t${sample}\n`;
}

/** `contig` must come from `safeContigName`. */
export function vcfLine(contig: string, call: VcfCall): string {
  const { pos, ref, alt, quality, filter, genotype, depth, refReads, altReads } = call;
  const symbolic = call.end === null ? '' : `SVTYPE=DEL;END=${call.end};SVLEN=${pos - call.end};`;
  const info = `${symbolic}DP=${depth};AF=${Number((altReads / depth).toPrecision(4))}`;
  return `${[contig, pos, '.', ref, alt, quality, filter, info, 'GT:AD:DP', `${genotype}:${refReads},${altReads}:${depth}`].join('\t')}\n`;
}
