import type { Database } from '../storage/sqlite/database.js';
import { storedCoverage } from '../storage/sqlite/genome/coverage-blocks.js';
import { storedContigs } from '../storage/sqlite/genome/stored-genome.js';
import type { StoredSample } from '../storage/sqlite/samples.js';

/**
 * bedGraph as `bedtools genomecov -bga` writes it: stretches of no depth are listed, and contigs
 * with none at all come last. A contig of unknown length stops at its last transition.
 */
export function* exportCoverage(database: Database, sample: StoredSample): Generator<string> {
  const uncovered: string[] = [];
  for (const { id, name, length } of storedContigs(database, sample.id)) {
    let [start, depth] = [0, 0];
    for (const { boundaries, depths } of storedCoverage(database, id)) {
      let lines = '';
      for (let i = 0; i < depths.length; i++) {
        if (depths[i] === depth) continue;
        if (boundaries[i] > start) lines += `${name}\t${start}\t${boundaries[i]}\t${depth}\n`;
        start = boundaries[i];
        depth = depths[i];
      }
      yield lines;
    }
    if (!length || start >= length) continue;
    const rest = `${name}\t${start}\t${length}\t${depth}\n`;
    if (start === 0 && depth === 0) uncovered.push(rest);
    else yield rest;
  }
  yield* uncovered;
}
