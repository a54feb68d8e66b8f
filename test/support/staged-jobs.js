// Small jobs with several chunks in every stage, and ways to compare what they leave.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from './sqlite.js';
import { indexOf } from './samples.js';
import {
  applyMutations,
  fastq,
  pairedFastq,
  plantMutations,
  randomBases,
  scramble,
  seededRandom,
  shotgunPairs,
} from './simulate.js';

export const LANES = 4;

const deal = (items) =>
  Array.from({ length: LANES }, (_, lane) => items.filter((_, i) => i % LANES === lane));

/** A diploid sample with one map chunk a lane. Gaps put its contigs in different regions. */
export async function genomeJob(folder) {
  const random = seededRandom(6);
  const [left, right] = [3000, 3000].map((length) => randomBases(random, length));
  const gaps = Array.from({ length: 65 }, (_, i) => [`gap${i}`, 'N'.repeat(8000)]);
  const contigs = { left, ...Object.fromEntries(gaps), right };
  const pairs = [left, right]
    .flatMap((bases) => [bases, applyMutations(bases, plantMutations(random, bases, 300))])
    .flatMap((bases) => shotgunPairs(random, bases, { depth: 10, errorRate: 0.005 }));
  pairs.push(pairs[5], [randomBases(random, 100), randomBases(random, 100)]);
  const files = deal(pairs).map((lane) => pairedFastq(lane).map((text) => folder.write(text)));
  const [reads, mates] = [0, 1].map((mate) => files.map((lane) => lane[mate]));
  return { contigs, options: { index: await indexOf(folder, contigs), reads, mates, sample: 's' } };
}

/** Two samples of a screen, with one chunk for each of the lanes that they share out. */
export function screenJob(folder) {
  const random = seededRandom(7);
  const guides = Array.from({ length: 30 }, () => randomBases(random, 20));
  const library = folder.write(guides.map((guide, g) => `g${g}\t${guide}\tG${g >> 2}\n`).join(''));
  const reads = guides.flatMap((guide, g) =>
    Array.from({ length: 2 * g }, (_, i) => `ACCG${scramble(random, guide, i % 6)}GTTTTAGAGC`),
  );
  const files = deal(reads).map((lane) => folder.write(fastq(lane)));
  const samples = [
    { name: 'a', reads: files.slice(0, 2) },
    { name: 'b', reads: files.slice(2) },
  ];
  return { library, samples };
}

const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');

/** A digest of the rows of each table, and of a BAM file and its index. */
export function stored({ db, bam }) {
  const database = new Sqlite(db);
  const names = database.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").pluck();
  const rows = (name) => JSON.stringify(database.prepare(`SELECT * FROM "${name}"`).raw().all());
  const tables = names.all().map((name) => [name, digest(rows(name))]);
  database.close();
  const files = bam
    ? ['', '.bai'].map((end) => [`bam${end}`, digest(readFileSync(bam + end))])
    : [];
  return Object.fromEntries([...tables, ...files]);
}

/** The paths in a work folder with this ending. */
export function workFiles(workDir, ending) {
  return (existsSync(workDir) ? readdirSync(workDir, { recursive: true }) : [])
    .filter((name) => name.endsWith(ending))
    .map((name) => join(workDir, name))
    .sort();
}

/** Empties a file, cuts it short or flips a bit, by turns. */
export function damage(path, turn) {
  const bytes = readFileSync(path);
  bytes[bytes.length - 1] ^= 1;
  writeFileSync(path, bytes.subarray(0, [bytes.length, bytes.length >> 1, 0][turn % 3]));
}
