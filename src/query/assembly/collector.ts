// Checks extents as they are read, and adds molecules to the coverage. An extent is either a whole
// molecule, or a barcoded read that is first linked to others.
import type { Assembly } from '../../formats/extents/assembly.js';
import type {
  Extent,
  ExtentSink,
  InputLocation,
  ReadAlignment,
} from '../../formats/extents/extent.js';
import { showText } from '../../formats/text.js';
import { MAX_BOUNDARY } from '../../seq/coverage.js';
import { ContigCoverage } from './contig-coverage.js';
import { isInvalidBarcode, MoleculeLinker } from './molecules.js';
import { type ExtentParameters, MIN_LINKED_MOLECULE_SIZE } from './options.js';

export interface CollectedContig {
  index: number;
  name: string;
  length?: number;
  /** Missing while it has no molecule. */
  coverage?: ContigCoverage;
}

export class ExtentCollector implements ExtentSink {
  /** In the order of the assembly, or else of the input. */
  readonly contigs: CollectedContig[] = [];
  records = 0;
  molecules = 0;
  /** The sum of the molecules' sizes. */
  bases = 0;
  /** The molecules that span a window of the spanning rule, and the windows that they span in all. */
  spanning = { molecules: 0, windows: 0 };
  private readonly named = new Map<string, CollectedContig>();
  private linker?: MoleculeLinker;

  constructor(
    private readonly parameters: ExtentParameters,
    private readonly assembly?: Assembly,
  ) {
    for (const [name, { length }] of assembly ?? []) this.newContig(name).length = length;
  }

  get barcoded(): boolean {
    return this.linker !== undefined;
  }

  get minMoleculeSize(): number {
    return Math.max(
      1,
      this.parameters.minMoleculeSize ?? (this.linker ? MIN_LINKED_MOLECULE_SIZE : 1),
    );
  }

  setLength(name: string, length: number, location: InputLocation): void {
    // A contig that the assembly lacks is an error only when something lies on it.
    if (this.assembly && !this.named.has(name)) return;
    const contig = this.contig(name, location);
    if ((contig.length ??= length) === length) return;
    throw location.error(
      `contig ${showText(name)} has ${length} bases here, but ${contig.length} ${this.assembly ? 'in the assembly' : 'earlier in the file'}`,
    );
  }

  add({ contig: name, start, end, read }: Extent, location: InputLocation): void {
    const contig = this.contig(name, location);
    if (end < start) throw location.error(`the end, ${end}, is before the start, ${start}`);
    if (end > Math.min(contig.length ?? Infinity, MAX_BOUNDARY)) {
      const limit =
        end > (contig.length ?? Infinity)
          ? `the ${contig.length} bases of contig ${showText(name)}`
          : `${MAX_BOUNDARY}, the limit for a contig`;
      throw location.error(`the end, ${end}, is past ${limit}`);
    }
    this.records++;
    if (read?.barcode !== undefined) {
      this.linker ??= this.startLinking();
      if (this.isLinkable(read) && !isInvalidBarcode(read.barcode))
        this.linker.add(contig.index, read.barcode, start, end);
    } else if (!this.linker && (!read || read.mapq >= this.parameters.minMapq)) {
      this.addMolecule(contig, start, end);
    }
  }

  /** Call once, after the last extent. */
  finish(): void {
    for (const { contig, start, end, reads } of this.linker?.molecules() ?? []) {
      if (reads >= this.parameters.linking.minReads)
        this.addMolecule(this.contigs[contig], start, end);
    }
  }

  /**
   * The first barcode shows that the input is linked reads. The reads before it, which had none,
   * were counted as molecules, so those are dropped.
   */
  private startLinking(): MoleculeLinker {
    for (const contig of this.contigs) contig.coverage = undefined;
    this.molecules = this.bases = 0;
    this.spanning = { molecules: 0, windows: 0 };
    return new MoleculeLinker(this.parameters.linking.maxReadGap);
  }

  private isLinkable({ supplementary, mapq, edits, length, clipped }: ReadAlignment): boolean {
    const { minMapq, linking } = this.parameters;
    return (
      !supplementary &&
      mapq >= minMapq &&
      edits <= linking.maxEdits &&
      length - clipped >= linking.minAligned * length
    );
  }

  private addMolecule(contig: CollectedContig, start: number, end: number): void {
    if (end - start < this.minMoleculeSize) return;
    const window = this.parameters.rules.spanning?.window;
    contig.coverage ??= new ContigCoverage(window);
    contig.coverage.add(start, end);
    this.molecules++;
    this.bases += end - start;
    if (window === undefined || end - start <= window) return;
    this.spanning.molecules++;
    this.spanning.windows += end - start - window;
  }

  private contig(name: string, location: InputLocation): CollectedContig {
    const known = this.named.get(name);
    if (known) return known;
    if (name === '') throw location.error('the contig has no name');
    if (this.assembly) throw location.error(`contig ${showText(name)} is not in the assembly`);
    if (/\p{Cc}/u.test(name))
      throw location.error(`the contig's name, ${showText(name)}, has a tab or control character`);
    return this.newContig(name);
  }

  private newContig(name: string): CollectedContig {
    // A copy, since a slice of a line would keep the whole chunk of text alive.
    const contig = { index: this.contigs.length, name: Buffer.from(name).toString() };
    this.contigs.push(contig);
    this.named.set(contig.name, contig);
    return contig;
  }
}
