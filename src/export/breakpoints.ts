import { BandseqError, option } from '../error.js';
import { readAssembly } from '../formats/extents/assembly.js';
import { batched, type Pieces } from '../formats/output.js';
import { tableLines } from '../formats/table/table-writer.js';
import type { Database } from '../storage/sqlite/database.js';
import { type StoredBreakpoint, storedBreakpoints } from '../storage/sqlite/assembly/extents.js';
import { storedContigs } from '../storage/sqlite/genome/stored-genome.js';
import type { StoredSample } from '../storage/sqlite/samples.js';
import { extensionOf, refuseOverwrite } from './destination.js';
import type { ExportOptions } from './options.js';
import { checkAssembly, cutContigs, piecesBed, piecesFasta } from './pieces.js';

const EXTENSIONS = {
  bed: ['bed'],
  csv: ['csv'],
  tsv: ['tsv'],
  parquet: ['parquet', 'pq'],
  fasta: ['fa', 'fasta', 'fna', 'fas'],
};
type Format = keyof typeof EXTENSIONS;

function formatOf(output: ExportOptions['output']): Format | undefined {
  const formats = Object.keys(EXTENSIONS) as Format[];
  return formats.find((format) => EXTENSIONS[format].includes(extensionOf(output)));
}

/** The interval is the last base before the breakpoint. At the start of a contig it is empty. */
function bedLine({ contig, pos, kind }: StoredBreakpoint): string {
  return `${contig}\t${Math.max(0, pos - 1)}\t${pos}\t${kind}\n`;
}

async function parquet(rows: StoredBreakpoint[]): Promise<Uint8Array> {
  const { parquetWriteBuffer } = await import('hyparquet-writer');
  const file = parquetWriteBuffer({
    columnData: [
      { name: 'Rname', type: 'STRING', data: rows.map(({ contig }) => contig) },
      { name: 'breakpoint', type: 'INT64', data: rows.map(({ pos }) => BigInt(pos - 1)) },
      { name: 'kind', type: 'STRING', data: rows.map(({ kind }) => kind) },
    ],
  });
  return new Uint8Array(file);
}

async function listBreakpoints(rows: StoredBreakpoint[], format: Format = 'bed'): Promise<Pieces> {
  if (format === 'fasta')
    throw new BandseqError(
      'BAD_USAGE',
      `to write the cut contigs as FASTA, add ${option('assembly')}`,
    );
  if (format === 'parquet') return [await parquet(rows)];
  if (format === 'bed') return batched(rows.map(bedLine));
  const cells = rows.map(({ contig, pos, kind }) => [contig, pos - 1, kind]);
  return batched(tableLines(format, ['Rname', 'breakpoint', 'kind'], cells));
}

/** The breakpoints, or with an assembly its pieces, in the format that the output's name asks for. */
export async function exportBreakpoints(
  database: Database,
  sample: StoredSample,
  { output, assembly: path }: ExportOptions,
): Promise<Pieces> {
  const rows = storedBreakpoints(database, sample.id);
  if (path === undefined) return listBreakpoints(rows, formatOf(output));
  const format = formatOf(output) ?? 'fasta';
  if (format !== 'fasta' && format !== 'bed') {
    throw new BandseqError(
      'BAD_USAGE',
      `${option('assembly')} writes the pieces as FASTA or BED; leave it out to list breakpoints as ${format}`,
    );
  }
  refuseOverwrite(output, path, 'assembly');
  const assembly = await readAssembly(path, format === 'bed' ? 'lengths' : 'letters');
  checkAssembly(path, assembly, storedContigs(database, sample.id), rows);
  const pieces = cutContigs(assembly, rows);
  return batched(format === 'bed' ? piecesBed(pieces) : piecesFasta(pieces, assembly));
}
