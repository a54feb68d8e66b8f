// Reads a genome sample back.
import type { Contig } from '../seq/genome.js';
import type { Database } from './database.js';
import type { Variant } from './genome-results.js';
import { BLOCK_BASES } from './palette.js';

export interface StoredContig extends Contig {
  id: number;
  firstBlock: number;
}

export type StoredVariant = Omit<Variant, 'position'> & { pos: number; end: number | null };

export interface Tally {
  ref: string;
  base: string;
  insertion: string | null;
}

export function storedContigs(database: Database, sampleId: number): StoredContig[] {
  return database
    .prepare(
      'SELECT id, name, length, first_block AS firstBlock FROM contig WHERE sample_id = ? ORDER BY id',
    )
    .all(sampleId) as StoredContig[];
}

export function storedVariants(
  database: Database,
  contig: StoredContig,
): IterableIterator<StoredVariant> {
  const select = `SELECT pos, ref, alt, depth, ref_reads AS refReads, alt_reads AS altReads, qual AS quality, genotype, filter,
    end_pos AS end
    FROM variant WHERE contig_id = ? ORDER BY pos, length(ref) != length(alt), ref, alt`;
  return database.prepare<[number], StoredVariant>(select).iterate(contig.id);
}

/** The tally of each position of a contig, a block at a time. Far quicker than the view. */
export function* storedTallies(database: Database, contig: StoredContig): Generator<Tally[]> {
  const selectBlock = database
    .prepare<[number], [number, string]>(
      'SELECT first_tally, tallies FROM consensus_block WHERE id = ?',
    )
    .raw();
  const selectTally = database.prepare<[number], Tally>(
    'SELECT ref, base, insertion FROM tally WHERE id = ?',
  );
  let palette: (Tally | undefined)[] = [];
  let paletteStart = -1;
  for (let block = 0; block * BLOCK_BASES < contig.length; block++) {
    const [first, text] = selectBlock.get(contig.firstBlock + block) as [number, string];
    if (first !== paletteStart) palette = [];
    paletteStart = first;
    const tallies: Tally[] = [];
    for (const character of text) {
      const code = character.codePointAt(0) as number;
      tallies.push((palette[code] ??= selectTally.get(first + code) as Tally));
    }
    yield tallies;
  }
}
