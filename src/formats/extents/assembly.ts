// An assembly's contigs, from FASTA or GenBank, or their lengths alone from a FASTA index.
import { inputError } from '../input.js';
import { readReference } from '../reference.js';
import { headOf, openText, readTable, type TextSource } from '../table/table.js';
import { showText } from '../text.js';

export interface AssemblyContig {
  length: number;
  /** Its letters as they were written, if they were asked for. */
  letters?: Buffer;
}

export type Assembly = Map<string, AssemblyContig>;

const HEAD_BYTES = 4096;

async function readLengths(source: TextSource): Promise<Assembly> {
  const contigs: Assembly = new Map();
  for await (const rows of readTable(source, 'a FASTA index')) {
    while (rows.next()) {
      const [name, length] = [rows.name(0), rows.number(1)];
      if (name === '') throw rows.error('a contig has no name');
      if (contigs.has(name)) throw rows.error(`duplicate contig name ${showText(name)}`);
      if (!Number.isInteger(length) || length < 1)
        throw rows.cellError(1, `${length} is not a contig's length; expected FASTA or its .fai`);
      contigs.set(name, { length });
    }
  }
  return contigs;
}

async function readSequences({ path, chunks }: TextSource, keep: boolean): Promise<Assembly> {
  const contigs: Assembly = new Map();
  let contig: AssemblyContig = { length: 0 };
  let letters = Buffer.alloc(0);
  const endContig = (): void => {
    if (keep) contig.letters = Buffer.from(letters.subarray(0, contig.length));
  };
  const startContig = (name: string): void => {
    endContig();
    contigs.set(name, (contig = { length: 0 }));
  };
  const append = (piece: Uint8Array): void => {
    const length = contig.length + piece.length;
    if (keep && length > letters.length) letters = Buffer.concat([letters], 2 * length);
    if (keep) letters.set(piece, contig.length);
    contig.length = length;
  };
  await readReference(path, { startContig, append }, chunks);
  endContig();
  return contigs;
}

export async function readAssembly(path: string, wanted: 'lengths' | 'letters'): Promise<Assembly> {
  const source = openText(path);
  try {
    const head = (await headOf(source, HEAD_BYTES)).toString('latin1');
    const isIndex = /^\s*[^\s>;]+[\t ]+\d+\s/.test(`${head}\n`);
    if (!isIndex) return await readSequences(source, wanted === 'letters');
    if (wanted === 'lengths') return await readLengths(source);
    throw inputError(
      path,
      'holds only lengths; give the FASTA itself, or write the pieces as .bed',
    );
  } finally {
    await source.close();
  }
}
