// Maps pairs to contigs held in memory. A read is its bases, or { bases, baseQualities }. Contigs and
// positions within them count from 0.
import { genomeParameters } from '../../dist/index/genome-index.js';
import { addGenomePostings } from '../../dist/index/genome-postings.js';
import { packSlices } from '../../dist/index/packed-slice.js';
import { PostingTable } from '../../dist/index/posting-table.js';
import { PostingCollector } from '../../dist/index/postings.js';
import { BatchMapper } from '../../dist/query/genome/mapping/batch-mapper.js';
import { Records } from '../../dist/query/genome/records/records.js';
import { packGenome } from './packed-genome.js';

const RECORD_OPTIONS = {
  ties: 'one',
  keepMatches: false,
  keepUnmapped: true,
  findDuplicates: false,
};

/** As the SAM specification numbers them. */
const FLAGS = {
  paired: 0x1,
  proper: 0x2,
  unmapped: 0x4,
  mateUnmapped: 0x8,
  reverse: 0x10,
  mateReverse: 0x20,
  first: 0x40,
  second: 0x80,
};

export function indexInMemory(genome, parameters) {
  const collector = new PostingCollector();
  addGenomePostings(genome, parameters, collector);
  return new PostingTable(packSlices(collector));
}

function toBatch(reads) {
  const encoded = reads.map((read) => {
    const { bases = read, baseQualities } = read;
    return Array.from(bases, (base, i) => ((baseQualities?.[i] ?? 30) << 2) | 'ACGT'.indexOf(base));
  });
  const offsets = new Int32Array(reads.length + 1);
  for (const [i, { length }] of encoded.entries()) offsets[i + 1] = offsets[i] + length;
  return { count: reads.length, bases: Uint8Array.from(encoded.flat()), offsets };
}

function toFragments(pairs) {
  const files = [0, 1].map((mate) => toBatch(pairs.map((pair) => pair[mate])));
  return { lane: 0, firstRead: 0, files, interleaved: false };
}

function decodeRecord(genome, records, record) {
  const locate = (position) => {
    const contig = genome.contigAt(position);
    return { contig, start: position - genome.starts[contig] };
  };
  const flags = records.flags(record);
  return {
    ...Object.fromEntries(Object.entries(FLAGS).map(([name, bit]) => [name, (flags & bit) !== 0])),
    ...locate(records.start(record)),
    span: records.span(record),
    cigar: records.cigar(record),
    mapq: records.mapq(record),
    voteFrom: records.voteFrom(record),
    voteTo: records.voteTo(record),
    fivePrime: locate(records.fivePrime(record)).start,
    mate: {
      ...locate(records.mateStart(record)),
      span: records.mateSpan(record),
      mapq: records.mateMapq(record),
      fivePrime: locate(records.mateFivePrime(record)).start,
    },
  };
}

export function mapperOf(contigs, options = {}) {
  const genome = packGenome(...contigs);
  const parameters = genomeParameters(genome.length, {});
  const postings = indexInMemory(genome, parameters);
  const mapper = new BatchMapper(genome, parameters, postings, { ...RECORD_OPTIONS, ...options });
  return {
    /** The { mean, deviation, longest } of the pairs' fragments. */
    learnInserts: (pairs) => mapper.learnInserts(toFragments(pairs)),

    /** The two records of each pair, under such a model. */
    mapPairs(pairs, model) {
      const { bytes } = mapper.map(toFragments(pairs), { number: 0, group: 0, model }).run;
      const records = new Records(Uint8Array.from(bytes));
      const mapped = pairs.map(() => []);
      for (let record = 0; record < bytes.length; record = records.next(record)) {
        const decoded = decodeRecord(genome, records, record);
        mapped[records.readIndex(record)][Number(decoded.second)] = decoded;
      }
      return mapped;
    },
  };
}
