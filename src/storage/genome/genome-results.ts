import type { Genome } from '../../seq/genome.js';
import { type Breakpoint, breakpointWriter } from '../breakpoints.js';
import { ConsensusEditor } from './consensus-editor.js';
import { type CoverageBlock, coverageWriter } from './coverage-blocks.js';
import { depthReader } from './depth-reader.js';
import type { Database } from '../database.js';
import {
  BASE,
  BLOCK_BASES,
  COUNTS,
  INSERTION,
  type PaletteBlocks,
  REF,
  TALLY_FIELDS,
  tallyCode,
  VOTES,
} from './palette.js';
import { extendPositions } from './positions.js';

/** An allele's number at its diploid site, from 1, and that site's VCF fields. */
export interface SiteFields {
  allele: number;
  gq: number;
  ad: string;
  pl: string;
}

/** One alternative allele. Positions here are 0-based, on the genome's one axis. */
export interface Variant {
  position: number;
  ref: string;
  alt: string;
  depth: number;
  refReads: number;
  altReads: number;
  quality: number;
  genotype: string;
  filter: string;
  site?: SiteFields;
}

/** Rows of the `matches` view, a column at a time. */
export interface Matches {
  positions: Float64Array;
  readIndexes: Float64Array;
  /** For each match: lane, mate, reverse, distance, mapping quality, chosen. */
  fields: Uint16Array;
  /** One a line. */
  cigars: string;
}
export const MATCH_FIELDS = 6;

export type BarcodedRead = [
  position: number,
  span: number,
  barcode: string,
  quality: number,
  edits: number,
  length: number,
  clipped: number,
];

/** A breakpoint before the base at `boundary`, and the same of its other end. */
export interface GenomeBreakpoint extends Pick<Breakpoint, 'kind' | 'splitReads' | 'pairs'> {
  boundary: number;
  mate?: number;
}

/** Everything found in one region, which starts at a block's border. */
export interface RegionResults {
  from: number;
  consensus: PaletteBlocks;
  variants: Variant[];
  matches?: Matches;
  barcoded?: BarcodedRead[];
  coverage?: { contig: number; blocks: CoverageBlock[] }[];
}

/** Stores a genome sample's results region by region, inside the sample's transaction. */
export class GenomeWriter {
  private readonly contigIds: number[];
  /** The id of the block at position 0. */
  private readonly firstBlock: number;
  private nextTally: number;
  private readonly editor: ConsensusEditor;

  constructor(
    private readonly database: Database,
    private readonly sampleId: number,
    private readonly genome: Genome,
  ) {
    const next = (sql: string): number =>
      ((database.prepare(sql).pluck().get() as number | null) ?? 0) + 1;
    this.firstBlock = next('SELECT max(id) FROM consensus_block');
    this.editor = new ConsensusEditor(database, this.firstBlock);
    this.nextTally = next('SELECT max(last_tally) FROM palette');
    const insert = database.prepare(
      'INSERT INTO contig (sample_id, name, length, first_block) VALUES (?, ?, ?, ?)',
    );
    this.contigIds = genome.contigs.map(({ name, length }, contig) =>
      Number(
        insert.run(sampleId, name, length, this.firstBlock + genome.starts[contig] / BLOCK_BASES)
          .lastInsertRowid,
      ),
    );
    extendPositions(database, genome.longest);
  }

  write({ from, consensus, variants, matches, barcoded = [], coverage = [] }: RegionResults): void {
    this.writeConsensus(from, consensus);
    this.writeVariants(variants);
    if (matches) this.writeMatches(matches);
    const insert = this.database.prepare(
      'INSERT INTO barcoded_read VALUES (?, ?, ?, ?, ?, ?, ?, ?)',
    );
    for (const [position, span, ...rest] of barcoded) {
      const [contig, pos] = this.locate(position);
      insert.run(contig, pos, pos + span - 1, ...rest);
    }
    const writeCoverage = coverageWriter(this.database);
    for (const { contig, blocks } of coverage) writeCoverage(this.contigIds[contig], blocks);
  }

  /**
   * Stores a deletion from after its anchor up to `end`, in place of the variants that stray reads
   * gave there. Returns how many of its positions had no call before.
   */
  writeDeletion(variant: Variant, end: number, inserted: string): number {
    const [contig, pos] = this.locate(variant.position);
    const endPos = pos + end - variant.position - 1;
    this.database
      .prepare(
        'DELETE FROM variant WHERE contig_id = ? AND pos BETWEEN ? AND ? AND (pos > ? OR length(ref) != length(alt))',
      )
      .run(contig, pos, endPos, pos);
    this.writeVariants([variant], endPos);
    if (inserted !== '') this.editor.insertAfter(variant.position, inserted);
    return this.editor.markDeleted(variant.position + 1, end);
  }

  /** Stores breakpoints, each with the stored coverage on its two sides. */
  writeBreakpoints(breakpoints: GenomeBreakpoint[]): void {
    const { genome, database } = this;
    const write = breakpointWriter(database);
    const place = (boundary: number): [contig: number, pos: number] => {
      const contig = genome.contigAt(boundary);
      return [contig, boundary - genome.starts[contig]];
    };
    let depths: { contig: number; at: (pos: number) => [number, number] } | undefined;
    for (const { boundary, mate, ...evidence } of breakpoints.toSorted(
      (a, b) => a.boundary - b.boundary,
    )) {
      const [contig, pos] = place(boundary);
      if (depths?.contig !== contig)
        depths = { contig, at: depthReader(database, this.contigIds[contig]) };
      const [depth, nextDepth] = depths.at(pos);
      const [mateContig, matePos] = mate === undefined ? [] : place(mate);
      write(this.contigIds[contig], {
        ...evidence,
        pos,
        depth,
        nextDepth,
        mateContig: genome.contigs[mateContig ?? -1]?.name,
        matePos,
      });
    }
  }

  countPassing(): number {
    const select =
      "SELECT count(*) FROM variant JOIN contig c ON c.id = contig_id WHERE sample_id = ? AND filter = 'PASS'";
    return this.database.prepare(select).pluck().get(this.sampleId) as number;
  }

  private writeVariants(variants: Variant[], endPos: number | null = null): void {
    const insert = this.database.prepare(
      'INSERT INTO variant VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    );
    for (const {
      position,
      ref,
      alt,
      depth,
      refReads,
      altReads,
      quality,
      genotype,
      filter,
      site,
    } of variants) {
      const { allele = 1, gq = null, ad = `${refReads},${altReads}`, pl = null } = site ?? {};
      insert.run(
        ...this.locate(position),
        ref,
        alt,
        depth,
        refReads,
        altReads,
        quality,
        genotype,
        filter,
        endPos,
        allele,
        gq,
        ad,
        pl,
      );
    }
  }

  /** A position as the contig's id and the 1-based place in it. */
  private locate(position: number): [number, number] {
    const contig = this.genome.contigAt(position);
    return [this.contigIds[contig], position - this.genome.starts[contig] + 1];
  }

  private writeConsensus(
    from: number,
    { tallies, insertions, text, offsets }: PaletteBlocks,
  ): void {
    const { database } = this;
    if (text.length === 0) return;
    const first = this.nextTally;
    const count = tallies.length / TALLY_FIELDS;
    // The palette leaves room for an edited copy of each tally, and for insertions.
    this.nextTally += tallyCode(3 * count + 1024);
    database
      .prepare('INSERT INTO palette VALUES (?, ?, ?)')
      .run(first, this.nextTally - 1, this.sampleId);
    const letter = (code: number): string | null => (code === 0 ? null : String.fromCharCode(code));
    const insertTally = database.prepare('INSERT INTO tally VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)');
    for (let rank = 0, at = 0; rank < count; rank++, at += TALLY_FIELDS) {
      const counts = tallies.subarray(at + COUNTS, at + INSERTION);
      const insertion = insertions[tallies[at + INSERTION] - 1] ?? null;
      insertTally.run(
        first + tallyCode(rank),
        letter(tallies[at + REF]),
        letter(tallies[at + BASE]),
        tallies[at + VOTES],
        ...counts,
        insertion,
      );
    }
    const insertBlock = database.prepare(
      'INSERT INTO consensus_block VALUES (?, ?, CAST(? AS TEXT))',
    );
    for (let block = 0; block + 1 < offsets.length; block++) {
      if (offsets[block] === offsets[block + 1]) continue;
      insertBlock.run(
        this.firstBlock + from / BLOCK_BASES + block,
        first,
        text.subarray(offsets[block], offsets[block + 1]),
      );
    }
  }

  private writeMatches({ positions, readIndexes, fields, cigars }: Matches): void {
    const insert = this.database.prepare(
      'INSERT INTO read_match VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    );
    const cigarList = cigars.split('\n');
    for (let i = 0; i < positions.length; i++) {
      const [lane, mate, reverse, distance, quality, chosen] = fields.subarray(i * MATCH_FIELDS);
      insert.run(
        ...this.locate(positions[i]),
        readIndexes[i],
        lane,
        mate,
        reverse ? '-' : '+',
        distance,
        cigarList[i],
        quality,
        chosen,
      );
    }
  }
}
