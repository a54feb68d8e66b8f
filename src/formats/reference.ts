import { BASE_OF_LETTER, NOT_A_BASE } from '../seq/bases.js';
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

/** Receives a reference: each contig's name, and then its letters piece by piece. */
export interface ContigSink {
  startContig(name: string): void;
  append(letters: Uint8Array): void;
}

/** Sequence lines may be of any length; of other lines, this much is kept. */
const MAX_TEXT_LINE = 1 << 16;
const MAX_NAME_LENGTH = 10_000;
const SPACE = 32;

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
 * Reads FASTA and GenBank, which differ only in the lines between sequences. A line is either
 * text, which is gathered and then interpreted, or sequence, which is passed on as it comes.
 */
class ReferenceParser {
  private format?: 'fasta' | 'genbank';
  private inSequence = false;
  private lineKind: 'undecided' | 'text' | 'sequence' = 'undecided';
  private line = 1;
  private text: Buffer[] = [];
  private textBytes = 0;
  private locus?: { name: string; length: number; line: number };
  private contig?: { name: string; line: number; length: number };
  private readonly firstLines = new Map<string, number>();

  constructor(
    private readonly path: string,
    private readonly sink: ContigSink,
  ) {}

  write(chunk: Buffer): void {
    for (let from = 0; from < chunk.length;) {
      const end = chunk.indexOf(LINE_FEED, from);
      this.addPiece(chunk.subarray(from, end < 0 ? chunk.length : end));
      if (end < 0) return;
      this.endLine();
      from = end + 1;
    }
  }

  finish(): void {
    this.endLine();
    if (!this.contig && !this.locus) throw emptyFile(this.path, 'a FASTA or GenBank reference');
    const { locus } = this;
    if (locus && this.contig?.length !== locus.length)
      throw truncatedError(this.path, `record ${locus.name}`);
    this.endContig();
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
    this.sink.append(piece.subarray(0, kept));
    if (this.contig) this.contig.length += kept;
  }

  private endLine(): void {
    const text = this.lineKind === 'text' ? decodeWords(Buffer.concat(this.text)).trimEnd() : '';
    if (text !== '') {
      this.format ??= this.detectFormat(text.trimStart());
      if (this.format === 'fasta') this.fastaLine(text.trimStart());
      else this.genbankLine(text);
    }
    this.lineKind = 'undecided';
    this.text = [];
    this.textBytes = 0;
    this.line++;
  }

  private detectFormat(text: string): 'fasta' | 'genbank' {
    if (/^[>;]/.test(text)) return 'fasta';
    if (/^LOCUS\s/.test(text)) return 'genbank';
    const hint = text.startsWith('@') ? '; this looks like reads' : '';
    throw this.error(`is neither FASTA (">name") nor GenBank ("LOCUS")${hint}`);
  }

  private fastaLine(text: string): void {
    if (text.startsWith('>')) this.startContig(text.slice(1).trim().split(/\s/)[0]);
    else if (!text.startsWith(';')) throw this.error('has sequence before the first ">name" line');
  }

  private genbankLine(text: string): void {
    const [keyword, value = '', length] = text.split(/\s+/);
    const { locus } = this;
    if (keyword === 'LOCUS') {
      if (locus) throw this.error(`a new record starts before ${locus.name} has its sequence`);
      this.locus = { name: value, length: Number(length), line: this.line };
    } else if (locus && keyword === 'VERSION' && /^\w+\.\d+$/.test(value)) {
      locus.name = value;
    } else if (locus && keyword === 'ORIGIN') {
      this.startContig(locus.name);
    } else if (locus && text.trimStart().startsWith('//')) {
      if (!this.inSequence)
        throw this.error(
          `record ${locus.name} has no ORIGIN sequence; download the full GenBank record or the FASTA`,
        );
      if (locus.length > 0 && this.contig?.length !== locus.length) {
        throw this.error(
          `record ${locus.name} has ${this.contig?.length} bases, but its LOCUS line says ${locus.length}`,
        );
      }
      this.locus = undefined;
      this.inSequence = false;
    }
  }

  private startContig(name: string): void {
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
    this.contig = { name, line: this.line, length: 0 };
    this.inSequence = true;
    this.sink.startContig(name);
  }

  private endContig(): void {
    if (this.contig?.length === 0) {
      throw inputError(
        this.path,
        `line ${this.contig.line}: contig ${showText(this.contig.name)} has no sequence; remove it`,
      );
    }
  }

  private error(problem: string): Error {
    return inputError(this.path, `line ${this.line}: ${problem}`);
  }
}

/** Streams a FASTA or GenBank file, plain or gzipped, into `sink`. `text` is the file if it is open. */
export async function readReference(
  path: string,
  sink: ContigSink,
  text: Chunks = readText(path),
): Promise<void> {
  const parser = new ReferenceParser(path, sink);
  for await (const chunk of text) parser.write(chunk);
  parser.finish();
}
