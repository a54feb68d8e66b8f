// Indexes and genome samples, made through the public library.
import { buildIndex, query, sql } from '../../dist/api.js';
import { fasta, fastq, pairedFastq } from './simulate.js';

export async function indexOf(folder, contigs, options = {}) {
  const output = folder.fresh('.index');
  await buildIndex({ input: folder.write(fasta(contigs)), output, ...options });
  return output;
}

/** Queries on one thread, into a new database unless `db` is given. `rows` runs SQL on it. */
export async function queryFiles(folder, options) {
  const { db = folder.fresh('.sqlite') } = options;
  const summary = await query({ threads: 1, sample: 'sample', ...options, db });
  return { ...summary, db, rows: (query, ...parameters) => sql({ db, query, parameters }) };
}

export function queryReads(folder, index, reads, options = {}) {
  return queryFiles(folder, { index, reads: folder.write(fastq(reads)), ...options });
}

export function queryPairs(folder, index, pairs, options = {}) {
  const [reads, mates] = pairedFastq(pairs).map((text) => folder.write(text));
  return queryFiles(folder, { index, reads, mates, ...options });
}
