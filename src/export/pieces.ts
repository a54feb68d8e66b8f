// An assembly cut at its breakpoints.
import type { Assembly } from '../formats/extents/assembly.js';
import { fastaRecord } from '../formats/fasta.js';
import { inputError } from '../formats/input.js';
import { showText } from '../formats/text.js';
import type { Contig } from '../seq/genome.js';
import type { StoredBreakpoint } from '../storage/sqlite/assembly/extents.js';

/** The bases [start, end) of a contig, counted from 0. */
interface Piece {
  contig: string;
  start: number;
  end: number;
  name: string;
}

const BASES_PER_STRING = 1 << 16;

/** Refuses an assembly other than the one that the breakpoints were found on. */
export function checkAssembly(
  path: string,
  assembly: Assembly,
  contigs: Contig[],
  breakpoints: StoredBreakpoint[],
): void {
  const mismatch = (name: string, problem: string): Error =>
    inputError(
      path,
      `contig ${showText(name)} ${problem}; give the assembly that the reads were mapped to`,
    );
  for (const { name, length } of contigs) {
    const given = assembly.get(name)?.length;
    if (given === undefined) throw mismatch(name, 'is missing');
    if (length && given !== length) throw mismatch(name, `has ${given} bases, not ${length}`);
  }
  for (const { contig, pos } of breakpoints) {
    if (pos > (assembly.get(contig)?.length ?? 0))
      throw mismatch(contig, `ends before its breakpoint at ${pos}`);
  }
}

/** A cut contig's pieces are `name-1`, `name-2` and so on, passing over names that are taken. */
export function* cutContigs(assembly: Assembly, breakpoints: StoredBreakpoint[]): Generator<Piece> {
  const cuts = new Map<string, Set<number>>();
  for (const { contig, pos } of breakpoints)
    if (pos > 0) cuts.set(contig, (cuts.get(contig) ?? new Set<number>()).add(pos));
  for (const [contig, { length }] of assembly) {
    const ends = (cuts.get(contig) ?? new Set<number>()).add(length);
    let [start, number] = [0, 0];
    for (const end of ends) {
      let name = contig;
      while (ends.size > 1 && assembly.has(name)) name = `${contig}-${++number}`;
      yield { contig, start, end, name };
      start = end;
    }
  }
}

export function* piecesBed(pieces: Iterable<Piece>): Generator<string> {
  for (const { contig, start, end, name } of pieces) yield `${contig}\t${start}\t${end}\t${name}\n`;
}

function* textOf(letters: Buffer, { start, end }: Piece): Generator<string> {
  for (let at = start; at < end; at += BASES_PER_STRING)
    yield letters.toString('latin1', at, Math.min(end, at + BASES_PER_STRING));
}

/** `assembly` must have its letters. */
export function* piecesFasta(pieces: Iterable<Piece>, assembly: Assembly): Generator<string> {
  for (const piece of pieces)
    yield* fastaRecord(piece.name, textOf(assembly.get(piece.contig)?.letters as Buffer, piece));
}
