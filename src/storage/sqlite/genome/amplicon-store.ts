import type { Genome } from '../../../seq/genome.js';
import type { Stretch } from '../../../seq/stretches.js';
import type { Database } from '../database.js';
import { ConsensusReader, type StoredContig, storedContigs } from './stored-genome.js';

/** Measures and stores amplicons, inside the transaction of a sample whose consensus is stored. */
export class AmpliconStore {
  private readonly contigs: StoredContig[];
  private readonly consensus: ConsensusReader;
  private readonly insert;

  constructor(
    database: Database,
    sampleId: number,
    private readonly genome: Genome,
  ) {
    this.contigs = storedContigs(database, sampleId);
    this.consensus = new ConsensusReader(database);
    this.insert = database.prepare('INSERT INTO amplicon VALUES (?, ?, ?, ?, ?)');
  }

  /** The mean votes at those positions that are targets and are not deleted; null if there is none. */
  meanDepth(stretches: Stretch[]): number | null {
    let [votes, positions] = [0, 0];
    for (const stretch of stretches) {
      const [contig, first, last] = this.locate(stretch);
      for (let pos = first; pos <= last; pos++) {
        const { base, depth } = this.consensus.at(contig, pos);
        if (depth === null || base === '-') continue;
        votes += depth;
        positions++;
      }
    }
    return positions > 0 ? votes / positions : null;
  }

  write(name: string, extent: Stretch, depth: number | null): void {
    const [{ id }, first, last] = this.locate(extent);
    this.insert.run(id, name, first, last, depth);
  }

  private locate([from, to]: Stretch): [contig: StoredContig, first: number, last: number] {
    const contig = this.genome.contigAt(from);
    const origin = this.genome.starts[contig];
    return [this.contigs[contig], from - origin + 1, to - origin];
  }
}
