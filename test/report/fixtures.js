import { readFileSync } from 'node:fs';
import { inflateRawSync } from 'node:zlib';
import { breakpoints, count, enrich, network } from '../../dist/api.js';
import { indexOf, queryReads } from '../support/samples.js';
import { tsv } from '../support/screen-counts.js';
import { fastq, randomBases, seededRandom, substitute, tile } from '../support/simulate.js';

export const MARKUP = `</script><!--<script>'<img/src=x/onerror=window.ran=1>`;

/** What a report's page is given, with its figures unpacked. */
export function contentsOf(path) {
  const [, json] = /id="report">(.*?)<\/script>/s.exec(readFileSync(path, 'utf8'));
  return JSON.parse(json, (key, value) =>
    key === 'figure' && typeof value === 'string'
      ? JSON.parse(inflateRawSync(Buffer.from(value, 'base64')))
      : value,
  );
}

export function panelsOf({ chapters }) {
  return chapters.flatMap(({ panels, pages }) => [...panels, ...pages.flatMap((p) => p.panels)]);
}

export const MOLECULES = [
  [0, 2003],
  [5, 1990],
  [700, 1500],
  [1900, 4000],
  [2107, 3999],
  [2200, 3950],
];

/** Samples of every kind, in which each sample, contig, guide and gene is named like markup. */
export async function storeEveryKind(folder) {
  const random = seededRandom(5);
  const db = folder.fresh('.sqlite');
  const named = (label) => `${label}${MARKUP}`;
  const genome = randomBases(random, 3000);
  const index = await indexOf(folder, { [named('chr')]: genome });
  const snps = Array.from({ length: 12 }, (_, i) => 300 + 200 * i);
  const genomes = { a: substitute(genome, ...snps), b: genome, alien: randomBases(random, 3000) };
  for (const [label, bases] of Object.entries(genomes))
    await queryReads(folder, index, tile(bases, 100, 5), { db, sample: named(label) });

  const guides = Array.from({ length: 80 }, (_, i) => [
    named(`guide${i}`),
    randomBases(random, 20),
    named(`gene${i >> 2}`),
  ]);
  const library = folder.write(tsv([['sgRNA', 'sequence', 'gene'], ...guides]));
  const counts = [0, 1].map((late) =>
    guides.map((_, i) => (late && i < 4 ? 2 : 40 + (i % 30) + Math.floor(8 * random()))),
  );
  const samples = ['early', 'late'].map((label, sample) => ({
    name: named(label),
    reads: folder.write(
      fastq(guides.flatMap(([, bases], i) => Array(counts[sample][i]).fill(bases))),
    ),
  }));
  await count({ library, samples, db, threads: 1 });
  await enrich({ control: [named('early')], treatment: [named('late')], db });

  const extents = folder.write(tsv(MOLECULES.map((ends) => [named('contig'), ...ends])));
  await breakpoints({ extents, sample: named('draft'), depthCutoff: 2, db });
  const edges = [1, 2, 3].map((i) => [named('hub'), named(`target${i}`), i / 10]);
  const table = folder.write(tsv([['regulator', 'target', 'weight'], ...edges]));
  await network({ import: [table], sample: named('net'), db });
  return { db, counts };
}

/** A table's rows, by the names of its columns. */
export function objectsOf({ columns, rows }) {
  return rows.map((row) => Object.fromEntries(columns.map((column, i) => [column, row[i]])));
}
