// The sites of a VCF file. Only five columns are looked at.
import { showNumber } from '../system/numbers.js';
import type { Contig } from '../seq/genome.js';
import { ContigNames } from './contig-names.js';
import { inputError, inputName, peek } from './input.js';
import { eachLine } from './lines.js';
import { decodeName, readText, showText } from './text.js';

/** `start` counts from 0. Alleles are upper case, and `alts` has no symbolic ones. */
export type SiteVisitor = (contig: number, start: number, ref: string, alts: string[]) => void;

const COLUMNS = 5;
const SPACE = 32;
const HASH = 35;
const ZERO = 48;
const BASES = /^[ACGTUNRYSWKMBDHV]+$/;
const SYMBOLIC = /^<.+>$|[[\]]|^[.*-]|\.$/;
/** The ALT of a record that only says that a sample matches the reference. */
const NO_VARIANT = /^(\.|<\*>|<NON_REF>)$/;
/** Each one-letter allele by its byte; most of dbSNP needs no other. */
const LETTERS = Array.from({ length: 256 }, (_, byte) =>
  /[acgtn]/i.test(String.fromCharCode(byte)) ? String.fromCharCode(byte).toUpperCase() : undefined,
);

class SiteParser {
  used = 0;
  skipped = 0;
  /** Why the first skipped site was skipped. */
  firstSkip = '';
  private line = 0;
  private bytes: Buffer = Buffer.alloc(0);
  private readonly starts = new Int32Array(COLUMNS);
  private readonly ends = new Int32Array(COLUMNS);
  private contigName: Buffer = Buffer.alloc(0);
  private contig?: number;

  constructor(
    private readonly path: string,
    private readonly names: ContigNames,
    private readonly visit: SiteVisitor,
  ) {}

  addLine(bytes: Buffer, start: number, end: number, line: number): void {
    this.bytes = bytes;
    this.line = line;
    if (bytes[start] === HASH) this.checkHeader(decodeName(bytes, start, end));
    else if (this.split(start, end)) this.addRecord();
  }

  private checkHeader(line: string): void {
    if (!line.startsWith('##contig=')) return;
    const [name, length] = [/[<,]ID=([^,>]+)/, /[<,]length=(\d+)/].map(
      (key) => key.exec(line)?.[1],
    );
    const problem = name && length && this.names.describeWrongLength(name, Number(length));
    if (problem) throw this.error(problem);
  }

  /** Finds the columns. False for an empty line. */
  private split(at: number, end: number): boolean {
    const { bytes, starts, ends } = this;
    for (let column = 0; column < COLUMNS; column++) {
      while (at < end && bytes[at] <= SPACE) at++;
      if (at === end && column === 0) return false;
      if (at === end) throw this.error('expected the VCF columns CHROM, POS, ID, REF and ALT');
      starts[column] = at;
      while (bytes[at] > SPACE) at++;
      ends[column] = at;
    }
    return true;
  }

  private addRecord(): void {
    const pos = this.position();
    const ref = this.singleBase(3) ?? this.bases(this.text(3), 'REF');
    const contig = this.findContig();
    if (contig === undefined) {
      if (this.skipped++ === 0)
        this.firstSkip = `line ${this.line}: ${this.names.describeUnknown(this.text(0))}`;
      return;
    }
    const { length } = this.names.contigs[contig];
    const singleBase = this.singleBase(4);
    const alts = singleBase ? [singleBase] : this.alts();
    // Telomeres are written as positions 0 and length + 1.
    if (!alts || pos === 0 || (pos === length + 1 && alts.length === 0)) return;
    const last = pos + ref.length - 1;
    if (last > length) throw this.error(this.names.describePastEnd(contig, last));
    this.used++;
    this.visit(contig, pos - 1, ref, alts);
  }

  private findContig(): number | undefined {
    const { bytes, contigName } = this;
    const start = this.starts[0];
    let same = contigName.length === this.ends[0] - start;
    for (let i = 0; same && i < contigName.length; i++) same = contigName[i] === bytes[start + i];
    if (same) return this.contig;
    this.contigName = bytes.subarray(start, this.ends[0]);
    return (this.contig = this.names.find(this.text(0)));
  }

  private position(): number {
    let pos = 0;
    for (let at = this.starts[1]; at < this.ends[1]; at++) {
      const digit = this.bytes[at] - ZERO;
      if (digit < 0 || digit > 9)
        throw this.error(`POS is ${showText(this.text(1))}, not a whole number; expected VCF`);
      pos = pos * 10 + digit;
    }
    return pos;
  }

  private alts(): string[] | undefined {
    const text = this.text(4).replace(/^"(.*)"$/, '$1');
    if (NO_VARIANT.test(text)) return undefined;
    const alts: string[] = [];
    for (const alt of text.split(',')) if (!SYMBOLIC.test(alt)) alts.push(this.bases(alt, 'ALT'));
    return alts;
  }

  private bases(text: string, column: string): string {
    const bases = text.toUpperCase();
    if (BASES.test(bases)) return bases;
    throw this.error(`${column} is ${showText(text)}, not bases; expected VCF`);
  }

  private singleBase(column: number): string | undefined {
    const start = this.starts[column];
    return this.ends[column] - start === 1 ? LETTERS[this.bytes[start]] : undefined;
  }

  private text(column: number): string {
    return decodeName(this.bytes, this.starts[column], this.ends[column]);
  }

  private error(problem: string): Error {
    return inputError(this.path, `line ${this.line}: ${problem}`);
  }
}

/** Streams the sites, whatever their FILTER, in the file's order. Returns the warnings. */
export async function readSites(
  path: string,
  contigs: Contig[],
  visit: SiteVisitor,
): Promise<string[]> {
  const parser = new SiteParser(path, new ContigNames(contigs), visit);
  const [head, chunks] = await peek(readText(path), 4);
  if (head.toString('latin1', 0, 4) === 'BCF\x02') {
    await chunks.return();
    throw inputError(path, 'is BCF; convert it with "bcftools view -Oz"');
  }
  await eachLine(path, chunks, parser.addLine.bind(parser));

  const { used, skipped, firstSkip } = parser;
  if (used === 0)
    throw inputError(path, skipped ? `has no usable site; ${firstSkip}` : 'has no variant sites');
  if (skipped === 0) return [];
  const sites = skipped === 1 ? '1 site' : `${showNumber(skipped)} sites`;
  return [`${inputName(path)}: skipped ${sites} on other contigs, the first on ${firstSkip}`];
}
