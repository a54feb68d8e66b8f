import type { Contig } from '../seq/genome.js';
import { version } from '../version.js';
import { safeContigName } from './contig-names.js';
import { ANN_DEFINITION, annField, type VcfAnnotation } from './vcf-ann.js';
import { FILTERS } from './vcf-filters.js';

/** What one sample has at a site. Null is a missing value. */
export interface VcfCall {
  /** An allele's number for each copy of the genome; 0 is the reference's. */
  genotype: (number | null)[];
  depth: number | null;
  /** For each allele. */
  reads?: (number | null)[];
  /** How many of those are on the reverse strand. */
  reverseReads?: (number | null)[];
  genotypeQuality?: number | null;
  /** Phred-scaled, for the genotypes 0/0, 0/1, 1/1, 0/2 and so on. */
  likelihoods?: (number | null)[];
}

/** What a record of a large deletion or insertion says of it. */
export interface VcfStructure {
  type: 'DEL' | 'INS';
  /** The last base of REF, or the last that a symbolic allele removes. */
  end: number;
  /** The change in length of each ALT. */
  lengths: (number | null)[];
  event: string | null;
  source: { contig: string; pos: number; end: number; strand: string } | null;
  duplicated: number | null;
}

export interface VcfRecord {
  pos: number;
  ref: string;
  alts: string[];
  quality: number;
  filter: string;
  structure?: VcfStructure;
  /** The mean mapping quality of the reads that have an ALT. */
  mapq?: number;
  annotations?: VcfAnnotation[];
  /** One for each sample. */
  calls: VcfCall[];
}

const DEFINITIONS = [
  ...Object.entries(FILTERS).map(([id, text]) => `FILTER=<ID=${id},Description="${text}">`),
  'ALT=<ID=DEL,Description="Deletion">',
  'ALT=<ID=INS,Description="Insertion of unknown sequence">',
  'INFO=<ID=SVTYPE,Number=1,Type=String,Description="Kind of structural variant">',
  'INFO=<ID=END,Number=1,Type=Integer,Description="Last deleted base">',
  'INFO=<ID=SVLEN,Number=.,Type=Integer,Description="Change in length">',
  'INFO=<ID=EVENT,Number=1,Type=String,Description="Name that the records of one large change share">',
  'INFO=<ID=SOURCE,Number=1,Type=String,Description="Stretch of the reference that an insertion is a copy of">',
  'INFO=<ID=STRAND,Number=1,Type=String,Description="Strand of SOURCE that was inserted">',
  'INFO=<ID=TSDLEN,Number=1,Type=Integer,Description="Bases of the target site that an insertion duplicated; negative if lost">',
  'INFO=<ID=MQ,Number=1,Type=Integer,Description="Mean mapping quality of the votes for ALT">',
  'INFO=<ID=DP,Number=1,Type=Integer,Description="Reads that vote at this site">',
  'INFO=<ID=AF,Number=A,Type=Float,Description="Share of the votes for this allele">',
  'INFO=<ID=AC,Number=A,Type=Integer,Description="Copies of this allele in the genotypes">',
  'INFO=<ID=AN,Number=1,Type=Integer,Description="Called alleles in the genotypes">',
  'FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
  'FORMAT=<ID=AD,Number=R,Type=Integer,Description="Votes for each allele">',
  'FORMAT=<ID=ADF,Number=R,Type=Integer,Description="Votes for each allele on the forward strand">',
  'FORMAT=<ID=ADR,Number=R,Type=Integer,Description="Votes for each allele on the reverse strand">',
  'FORMAT=<ID=DP,Number=1,Type=Integer,Description="Reads that vote at this site">',
  'FORMAT=<ID=GQ,Number=1,Type=Integer,Description="Phred-scaled chance that the genotype is wrong">',
  'FORMAT=<ID=PL,Number=G,Type=Integer,Description="Phred-scaled genotype likelihoods">',
];

export function vcfHeader(contigs: Contig[], samples: string[], isAnnotated = false): string {
  const contigLines = contigs.map(
    ({ name, length }) => `contig=<ID=${safeContigName(name)},length=${length}>`,
  );
  const meta = ['fileformat=VCFv4.2', `source=bandseq ${version}`, ...contigLines, ...DEFINITIONS];
  if (isAnnotated) meta.push(ANN_DEFINITION);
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

function structureInfo({ type, end, lengths, event, source, duplicated }: VcfStructure): string[] {
  const info = [`SVTYPE=${type}`, `END=${end}`];
  // A semicolon, comma or equals sign in a contig's name would end the field.
  const escaped = (text: string): string => text.replace(/[%;,=\s]/g, encodeURIComponent);
  if (lengths.some((length) => length !== null)) info.push(`SVLEN=${list(lengths)}`);
  if (event !== null) info.push(`EVENT=${escaped(event)}`);
  if (source) {
    const contig = escaped(safeContigName(source.contig));
    info.push(`SOURCE=${contig}:${source.pos}-${source.end}`, `STRAND=${source.strand}`);
  }
  if (duplicated !== null) info.push(`TSDLEN=${duplicated}`);
  return info;
}

function forwardReads({ reads, reverseReads }: VcfCall): VcfCall['reads'] {
  return reverseReads?.map((reverse, i) => (reverse === null ? null : (reads?.[i] ?? 0) - reverse));
}

/** The FORMAT fields, in order. Those with `isGiven` are written only if some sample has them. */
const FIELDS: { keys: string; text(call: VcfCall): string; isGiven?(call: VcfCall): unknown }[] = [
  {
    keys: 'GT:AD:DP',
    text: ({ genotype, reads, depth }) => `${list(genotype, '/')}:${list(reads)}:${depth ?? '.'}`,
  },
  {
    keys: 'GQ:PL',
    text: ({ genotypeQuality, likelihoods }) => `${genotypeQuality ?? '.'}:${list(likelihoods)}`,
    isGiven: ({ likelihoods }) => likelihoods,
  },
  {
    keys: 'ADF:ADR',
    text: (call) => `${list(forwardReads(call))}:${list(call.reverseReads)}`,
    isGiven: ({ reverseReads }) => reverseReads,
  },
];

/** `contig` must come from `safeContigName`. */
export function vcfLine(contig: string, record: VcfRecord): string {
  const { pos, ref, alts, quality, filter, structure, mapq, annotations, calls } = record;
  const info = [
    ...(structure ? structureInfo(structure) : []),
    calls.length === 1 ? sampleInfo(calls[0]) : cohortInfo(record),
    ...(mapq === undefined ? [] : [`MQ=${mapq}`]),
    ...(annotations?.length ? [annField(annotations)] : []),
  ].join(';');
  const fields = FIELDS.filter(({ isGiven }) => !isGiven || calls.some(isGiven));
  const format = fields.map(({ keys }) => keys).join(':');
  const samples = calls.map((call) => fields.map(({ text }) => text(call)).join(':'));
  return `${[contig, pos, '.', ref, alts.join(','), quality, filter, info, format, ...samples].join('\t')}\n`;
}
