import { option } from '../error.js';
import { BASE_OF_LETTER, NOT_A_BASE } from '../seq/bases.js';
import type { Contig } from '../seq/genome.js';
import { letterKernel, LETTERS_AT_ONCE } from '../seq/letters.js';
import type { Annotation } from './annotation/annotation.js';
import { GenbankFeatures, type Locus, parseLocus } from './annotation/genbank-features.js';
import { GffFeatures } from './annotation/gff-features.js';
import { isGff } from './annotation/gff-line.js';
import { type Chunks, inputError, truncatedError } from './input.js';
import {
  CONTROL_CHARACTER,
  decodeName,
  describeControl,
  emptyFile,
  LINE_FEED,
  readText,
  showCharacter,
  showText,
} from './text.js';

/** Receives a reference: each contig's name, and then its letters, in pieces that are only lent. */
export interface ContigSink {
  startContig(name: string): void;
  append(letters: Uint8Array): void;
}

/** Sequence lines may be of any length; of other lines, this much is kept. */
const MAX_TEXT_LINE = 1 << 16;
const MAX_NAME_LENGTH = 10_000;
const SPACE = 32;
/** As Unicycler and NCBI write it after a contig's name. A description's "circular" may mean anything. */
const CIRCULAR_TAG = /[\s[](circular=(true|yes|y)|topology=circular)\b/i;

type Format = 'fasta' | 'genbank' | 'gff3';

interface OpenRecord extends Locus {
  /** Only the number of bases tells where a name that runs into the length ends, so they wait here. */
  held?: Buffer[];
}

/**
 * Decodes each word separately, so that a description in another encoding cannot change how the
 * contig's name is read.
 */
function decodeWords(line: Buffer): string {
  return line
    .toString('latin1')
    .replace(/[\x80-\xff][^ \t]*/g, (word) => decodeName(Buffer.from(word, 'latin1')))
    .normalize();
}

/**
 * Reads FASTA, GenBank and GFF3, which differ only in the lines between sequences. A line is either
 * text, which is gathered and then interpreted, or sequence, which is passed on as it comes.
 */
class ReferenceParser {
  readonly contigs: Contig[] = [];
  private format?: Format;
  private inSequence = false;
  private lineKind: 'undecided' | 'text' | 'sequence' = 'undecided';
  private line = 1;
  private text: Buffer[] = [];
  private textBytes = 0;
  private locus?: OpenRecord;
  private contig?: Contig;
  private gff?: GffFeatures;
  private genbank?: GenbankFeatures;
  private readonly firstLines = new Map<string, number>();

  constructor(
    private readonly path: string,
    private readonly sink: ContigSink,
  ) {}

  write(chunk: Buffer): void {
    for (let from = 0; from < chunk.length;) {
      if (this.format === 'fasta' && this.inSequence && this.lineKind !== 'text')
        from = this.addPlainLines(chunk, from);
      const end = chunk.indexOf(LINE_FEED, from);
      this.addPiece(chunk.subarray(from, end < 0 ? chunk.length : end));
      if (end < 0) return;
      this.endLine();
      from = end + 1;
    }
  }

  /** Returns what the file says of its contigs besides their bases, unless it is FASTA. */
  finish(): Annotation | undefined {
    this.endLine();
    const { locus } = this;
    if (!this.contig && this.gff)
      throw inputError(
        this.path,
        `is GFF3 or GTF with no sequences after a ##FASTA line; give the FASTA as the reference, and this file as ${option('annotation')}`,
      );
    if (!this.contig && !locus) throw emptyFile(this.path, 'a FASTA, GenBank or GFF3 reference');
    if (locus?.held && this.inSequence) this.releaseHeld(locus, locus.held);
    if (locus && this.contig?.length !== locus.length)
      throw truncatedError(this.path, `record ${locus.name}`);
    this.endContig();
    const annotation = (this.gff ?? this.genbank)?.finish();
    // Records and contigs go together, and the bases have settled each name and length.
    if (this.genbank)
      annotation?.contigs.forEach((notes, i) => Object.assign(notes, this.contigs[i]));
    return annotation;
  }

  /** Takes lines of nothing but bases all at once. Returns where the first other byte is. */
  private addPlainLines(chunk: Buffer, from: number): number {
    // The pieces start small, so that little is copied in vain where contigs are short.
    for (let size = 256; ; size = Math.min(2 * size, LETTERS_AT_ONCE)) {
      const piece = chunk.subarray(from, from + size);
      const { taken, letters, lines, lastLine } = letterKernel().joinLines(piece);
      this.append(letters);
      this.line += lines;
      if (lastLine > 0) this.lineKind = 'sequence';
      else if (lines > 0) this.lineKind = 'undecided';
      from += taken;
      if (taken < size) return from;
    }
  }

  private addPiece(piece: Buffer): void {
    if (this.lineKind === 'undecided') {
      const first = piece.find((byte) => byte > SPACE);
      if (first === undefined && this.inSequence) return;
      const marks = this.format === 'fasta' ? '>;' : '/';
      this.lineKind =
        this.inSequence && !marks.includes(String.fromCharCode(first ?? 0)) ? 'sequence' : 'text';
    }
    if (this.lineKind === 'sequence') return this.addLetters(piece);
    if (this.textBytes < MAX_TEXT_LINE) this.text.push(piece.subarray(0, MAX_TEXT_LINE));
    else if (!this.format) this.endLine();
    this.textBytes += piece.length;
  }

  /** Drops spaces, and GenBank's base numbers, in place. */
  private addLetters(piece: Buffer): void {
    let kept = 0;
    for (let at = 0; at < piece.length; at++) {
      const byte = piece[at];
      if (BASE_OF_LETTER[byte] !== NOT_A_BASE) {
        piece[kept++] = byte;
      } else if (!(
        byte === SPACE ||
        byte === 9 ||
        byte === 13 ||
        (this.locus && byte >= 48 && byte <= 57)
      )) {
        const hint = byte === 45 ? 'remove alignment gaps first' : 'a reference must be DNA or RNA';
        throw this.error(`${showCharacter(byte)} is not a base or IUPAC code; ${hint}`);
      }
    }
    if (this.locus?.held) this.locus.held.push(Buffer.from(piece.subarray(0, kept)));
    else this.append(piece.subarray(0, kept));
  }

  private append(letters: Uint8Array): void {
    this.sink.append(letters);
    if (this.contig) this.contig.length += letters.length;
  }

  private endLine(): void {
    const text = this.lineKind === 'text' ? decodeWords(Buffer.concat(this.text)).trimEnd() : '';
    // Comments may come before the line that shows a file to be GFF3.
    const isComment = !this.format && text.startsWith('#') && !isGff(text);
    if (text !== '' && !isComment) {
      this.format ??= this.detectFormat(text.trimStart());
      if (this.format === 'gff3') this.gff3Line(text.trimStart());
      else if (this.format === 'fasta') this.fastaLine(text.trimStart());
      else this.genbankLine(text);
    }
    this.lineKind = 'undecided';
    this.text = [];
    this.textBytes = 0;
    this.line++;
  }

  private detectFormat(text: string): Format {
    if (/^[>;]/.test(text)) return 'fasta';
    if (/^LOCUS\s/.test(text)) return 'genbank';
    if (isGff(text)) return 'gff3';
    const hint = text.startsWith('@') ? '; this looks like reads' : '';
    throw this.error(
      `is neither FASTA (">name") nor GenBank ("LOCUS") nor GFF3 ("##gff-version")${hint}`,
    );
  }

  private gff3Line(text: string): void {
    this.gff ??= new GffFeatures(this.path);
    this.gff.addLine(text, this.line);
    if (this.gff.ended) this.format = 'fasta';
    if (text.startsWith('>')) this.fastaLine(text);
  }

  private fastaLine(text: string): void {
    if (text.startsWith('>'))
      this.startContig(text.slice(1).trim().split(/\s/)[0], CIRCULAR_TAG.test(text));
    else if (!text.startsWith(';')) throw this.error('has sequence before the first ">name" line');
  }

  private genbankLine(text: string): void {
    this.genbank ??= new GenbankFeatures(this.path);
    this.genbank.addLine(text, this.line);
    const [keyword, value = ''] = text.split(/\s+/);
    const { locus } = this;
    if (keyword === 'LOCUS') {
      if (locus) throw this.error(`a new record starts before ${locus.name} has its sequence`);
      this.locus = parseLocus(text);
      if (this.locus.glued) this.locus.held = [];
    } else if (locus && keyword === 'VERSION' && /^\w+\.\d+$/.test(value)) {
      locus.name = value;
      locus.held = undefined;
    } else if (locus && keyword === 'ORIGIN') {
      if (locus.held) this.inSequence = true;
      else this.startContig(locus.name, locus.circular);
    } else if (locus && text.trimStart().startsWith('//')) {
      if (!this.inSequence)
        throw this.error(
          `record ${locus.name} has no ORIGIN sequence; download the full GenBank record or the FASTA`,
        );
      if (locus.held) this.releaseHeld(locus, locus.held);
      if (locus.length > 0 && this.contig?.length !== locus.length) {
        throw this.error(
          `record ${locus.name} has ${this.contig?.length} bases, but its LOCUS line says ${locus.length}`,
        );
      }
      this.locus = undefined;
      this.inSequence = false;
    }
  }

  private releaseHeld(locus: Locus, held: Buffer[]): void {
    const letters = Buffer.concat(held);
    const digits = String(letters.length);
    if (!locus.name.endsWith(digits))
      throw this.error(
        `record ${locus.name} has ${digits} bases, but its LOCUS line gives another length`,
      );
    locus.name = locus.name.slice(0, -digits.length) || locus.name;
    locus.length = letters.length;
    this.startContig(locus.name, locus.circular);
    this.append(letters);
  }

  private startContig(name: string, circular: boolean): void {
    this.endContig();
    if (name === '') throw this.error('a contig has no name');
    if (name.length > MAX_NAME_LENGTH)
      throw this.error(
        `a contig's name is longer than ${MAX_NAME_LENGTH} characters, the limit; is the line break after it missing?`,
      );
    if (CONTROL_CHARACTER.test(name)) throw this.error(describeControl(name));
    const earlier = this.firstLines.get(name);
    if (earlier)
      throw this.error(
        `duplicate contig name ${showText(name)}, first used on line ${earlier}; names must differ before the first space`,
      );
    this.firstLines.set(name, this.line);
    this.contig = { name, length: 0, ...(circular && { circular }) };
    this.contigs.push(this.contig);
    this.inSequence = true;
    this.sink.startContig(name);
  }

  private endContig(): void {
    if (this.contig?.length === 0) {
      throw inputError(
        this.path,
        `line ${this.firstLines.get(this.contig.name)}: contig ${showText(this.contig.name)} has no sequence; remove it`,
      );
    }
  }

  private error(problem: string): Error {
    return inputError(this.path, `line ${this.line}: ${problem}`);
  }
}

/**
 * Streams a FASTA, GenBank or GFF3 file, plain or gzipped, into `sink`, and returns its contigs
 * and its annotation.
 * `text` is the file if it is open.
 */
export async function readReference(
  path: string,
  sink: ContigSink,
  text: Chunks = readText(path),
): Promise<{ contigs: Contig[]; annotation?: Annotation }> {
  const parser = new ReferenceParser(path, sink);
  for await (const chunk of text) parser.write(chunk);
  return { annotation: parser.finish(), contigs: parser.contigs };
}
