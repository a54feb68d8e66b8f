import type { Genome } from '../../../seq/genome.js';
import type { Stretches } from '../../../seq/stretches.js';
import { breakpointWriter } from '../assembly/breakpoints.js';
import { storeReadExtents } from '../assembly/read-extents.js';
import type { Database } from '../database.js';
import { RowInserter } from '../row-inserter.js';
import { ChangeWriter } from './change-writer.js';
import { ConsensusWriter } from './consensus-writer.js';
import { coverageWriter } from './coverage-blocks.js';
import { depthReader } from './depth-reader.js';
import {
  type BarcodedRead,
  type GenomeBreakpoint,
  MATCH_FIELDS,
  type Matches,
  type RegionResults,
} from './genome-results.js';
import { BLOCK_BASES } from './palette.js';
import { addPositions, positionsOf } from './positions.js';

/** Stores a genome sample's results region by region, inside the sample's transaction. */
export class GenomeWriter {
  readonly changes: ChangeWriter;
  private readonly contigIds: number[];
  private readonly consensus: ConsensusWriter;

  constructor(
    private readonly database: Database,
    private readonly sampleId: number,
    private readonly genome: Genome,
    scope: Stretches,
  ) {
    this.consensus = new ConsensusWriter(database, sampleId, genome);
    const { firstBlock } = this.consensus;
    const insert = database.prepare(
      'INSERT INTO contig (sample_id, name, length, first_block, circular) VALUES (?, ?, ?, ?, ?)',
    );
    this.contigIds = genome.contigs.map(({ name, length, circular }, contig) => {
      const block = firstBlock + genome.starts[contig] / BLOCK_BASES;
      return Number(insert.run(sampleId, name, length, block, circular ? 1 : 0).lastInsertRowid);
    });
    this.changes = new ChangeWriter(database, genome, this.contigIds, this.consensus);
    addPositions(database, positionsOf(genome, scope));
  }

  write(region: RegionResults): void {
    const { from, consensus, variants, matches, barcoded = [], coverage = [] } = region;
    for (const run of region.uncovered ?? []) this.consensus.writeUncovered(run);
    this.consensus.write(from, consensus);
    this.changes.writeVariants(variants);
    if (matches) this.writeMatches(matches);
    this.writeBarcoded(barcoded);
    for (const [contig, extents] of region.molecules ?? [])
      storeReadExtents(this.database, this.contigIds[contig], extents);
    const writeCoverage = coverageWriter(this.database);
    for (const { contig, blocks } of coverage) writeCoverage(this.contigIds[contig], blocks);
  }

  /** Stores breakpoints, each with the stored coverage on its two sides. */
  writeBreakpoints(breakpoints: GenomeBreakpoint[]): void {
    const { genome, database } = this;
    const write = breakpointWriter(database);
    const locateBoundary = (boundary: number): [contig: number, pos: number] => {
      const contig = genome.contigAt(boundary);
      return [contig, boundary - genome.starts[contig]];
    };
    let depths: { contig: number; at: (pos: number) => [number, number] } | undefined;
    const ordered = breakpoints.toSorted((a, b) => a.boundary - b.boundary);
    for (const { boundary, mate, ...evidence } of ordered) {
      const [contig, pos] = locateBoundary(boundary);
      if (depths?.contig !== contig)
        depths = { contig, at: depthReader(database, this.contigIds[contig]) };
      const [depth, nextDepth] = depths.at(pos);
      const [mateContig, matePos] = mate === undefined ? [] : locateBoundary(mate);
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

  private writeBarcoded(barcoded: BarcodedRead[]): void {
    if (barcoded.length === 0) return;
    const insert = new RowInserter(this.database, 'barcoded_read', 8);
    for (const [position, span, ...rest] of barcoded) {
      const [contig, pos] = this.changes.locate(position);
      insert.add(contig, pos, pos + span - 1, ...rest);
    }
    insert.flush();
  }

  private writeMatches({ positions, readIndexes, fields, cigars }: Matches): void {
    const insert = new RowInserter(this.database, 'read_match', 10);
    const cigarList = cigars.split('\n');
    for (let i = 0; i < positions.length; i++) {
      const [lane, mate, reverse, distance, mapq, chosen] = fields.subarray(i * MATCH_FIELDS);
      insert.add(
        ...this.changes.locate(positions[i]),
        readIndexes[i],
        lane,
        mate,
        reverse ? '-' : '+',
        distance,
        cigarList[i],
        mapq,
        chosen,
      );
    }
    insert.flush();
  }
}
