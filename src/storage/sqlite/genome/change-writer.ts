import type { Genome } from '../../../seq/genome.js';
import type { Stretch } from '../../../seq/stretches.js';
import type { Database } from '../database.js';
import { ConsensusEditor } from './consensus-editor.js';
import type { ConsensusWriter } from './consensus-writer.js';
import type { LargeChange, SequenceEdit, Variant } from './genome-results.js';
import { variantRows } from './variant-rows.js';
import {
  type StoredVariant,
  variantReader,
  type VariantRows,
  variantWriter,
} from './variant-table.js';

/** No small variant's REF is longer than this. */
const LONGEST_REF = 1000;
/** An indel this near a junction is stray if it has under this share of the split reads. */
const NEAR = 15;
const STRAY_SHARE = 0.2;

/**
 * Stores a sample's variants. A large change is known only once every region is in, so it is
 * written over the regions' own calls, in such a way that passing rows and consensus still agree.
 */
export class ChangeWriter {
  readonly writeVariants: (rows: VariantRows) => void;
  private readonly editor: ConsensusEditor;
  private readonly select;
  private readonly remove;

  constructor(
    database: Database,
    private readonly genome: Genome,
    private readonly contigIds: number[],
    consensus: ConsensusWriter,
  ) {
    this.editor = new ConsensusEditor(database, consensus);
    this.writeVariants = variantWriter(database, contigIds);
    this.select = variantReader(database);
    this.remove = database.prepare(
      'DELETE FROM variant WHERE contig_id = ? AND pos = ? AND ref = ? AND alt = ?',
    );
  }

  /** A position as the contig's id and the 1-based position in it. */
  locate(position: number): [number, number] {
    const contig = this.genome.contigAt(position);
    return [this.contigIds[contig], position - this.genome.starts[contig] + 1];
  }

  votes(from: number, to: number): number[][] {
    return this.editor.read(from, to).map(({ votes }) => votes);
  }

  indelLengths(from: number, to: number): number[] {
    return this.smallVariants([from, to], (from + to) / 2)
      .filter(({ ref, alt, filter }) => filter === 'PASS' && ref.length !== alt.length)
      .map(({ ref, alt }) => alt.length - ref.length);
  }

  /** Returns by how many positions the called ones grew. */
  write(changes: LargeChange[]): number {
    for (const { edit } of changes) if (edit) this.apply(edit);
    // Those that pass come last, to replace any other row of the same allele.
    for (const { variants } of changes.toSorted((a, b) => +!!a.edit - +!!b.edit)) {
      for (const variant of variants.map((each) => this.withCalledAnchor(each))) {
        this.remove.run(...this.locate(variant.position), variant.ref, variant.alt);
        this.writeVariants(variantRows(this.genome, [variant]));
      }
    }
    return this.editor.newlyCalled;
  }

  /** Gives N to the positions near a boundary that have the reference's base. Returns by how many the called ones grew. */
  maskAround(boundary: number, margin: number): number {
    const { genome, editor } = this;
    const before = editor.newlyCalled;
    const contig = genome.contigAt(boundary - 1);
    const from = Math.max(genome.starts[contig], boundary - margin);
    const calls = editor.read(from, Math.min(genome.ends[contig], boundary + margin));
    for (const [i, { base }] of calls.entries())
      if (base === genome.letterAt(from + i)) editor.edit(from + i, from + i + 1, { base: 'N' });
    return editor.newlyCalled - before;
  }

  /** A deletion from a contig's start ends with its anchor, and so hides a substitution of that. */
  private withCalledAnchor(variant: Variant): Variant {
    const anchor = variant.position + variant.ref.length - 1;
    if (variant.last !== anchor - 1) return variant;
    const [{ base }] = this.editor.read(anchor, anchor + 1);
    return base && 'ACGT'.includes(base) ? { ...variant, alt: base } : variant;
  }

  /** The rows anchored in a stretch, on the contig that holds `within`. */
  private smallVariants(
    [from, to]: Stretch,
    within: number,
  ): (StoredVariant & { position: number })[] {
    const contig = this.genome.contigAt(within);
    const offset = this.genome.starts[contig] - 1;
    return this.select({ id: this.contigIds[contig] }, from - offset, to - 1 - offset).map(
      (row) => ({ ...row, position: row.pos + offset }),
    );
  }

  /** Drops the rows in a stretch, and the indels that touch it. Stray reads gave them. */
  private clear([from, to]: Stretch): void {
    for (const { position, ref, alt } of this.smallVariants([from - LONGEST_REF, to], from)) {
      const end = position + ref.length;
      const isIndel = ref.length !== alt.length;
      if (end < (isIndel ? from : from + 1)) continue;
      this.remove.run(...this.locate(position), ref, alt);
      if (isIndel) this.editor.edit(position, position + 1, { insertion: null });
      this.editor.edit(position + 1, end, { base: 'N' });
    }
  }

  /** A few reads that run past a junction may fit the reference with a gap. That is no indel. */
  private dropStrayIndels(boundary: number, within: number, reads: number): void {
    for (const row of this.smallVariants([boundary - NEAR, boundary + NEAR], within)) {
      const { position, ref, alt, altReads, filter } = row;
      if (filter !== 'PASS' || ref.length === alt.length || altReads >= STRAY_SHARE * reads)
        continue;
      this.remove.run(...this.locate(position), ref, alt);
      this.editor.edit(position, position + 1, { insertion: null });
      // Those reads also voted on the bases between the gap and the junction.
      const [from, to] = [
        Math.min(position + 1, boundary),
        Math.max(position + ref.length, boundary),
      ];
      this.editor.edit(from, to, { base: 'N' });
    }
  }

  private apply({ removed, inserted, substitutions = [], reads }: SequenceEdit): void {
    for (const stretch of removed)
      for (const boundary of stretch) this.dropStrayIndels(boundary, stretch[0], reads);
    for (const [position, base] of substitutions) {
      this.clear([position, position + 1]);
      this.editor.edit(position, position + 1, { base });
    }
    for (const stretch of removed) {
      this.clear(stretch);
      this.editor.edit(...stretch, { base: '-', insertion: null });
    }
    const end = removed[0][1];
    if (inserted !== '') this.editor.edit(end - 1, end, { insertion: inserted });
  }
}
