import type { Command } from 'commander';
import { type DatabaseInfo, type FuzzyIndexInfo, type IndexInfo, info } from '../api.js';
import { megabytes, showNumber } from '../system/numbers.js';
import { print } from '../system/stdout.js';
import { addSharedFlagsAndExamples, type SharedFlags } from './flags.js';
import { alignRows, printJson } from './messages.js';

const MAX_CONTIGS_SHOWN = 5;

function fuzzyLines(index: FuzzyIndexInfo): string[] {
  const shingles = index.embedding === 'relative' ? `, k ${index.k}` : '';
  return alignRows([
    ['kind', `FuzzyIndex, format ${index.format}`],
    ['id', index.id],
    ['sequences', `${showNumber(index.sequences)} when last closed`],
    ['bands', `${index.bands} of ${index.rows} rows, ${index.embedding} embedding${shingles}`],
    ['threshold', `${index.threshold}, with up to ${index.permutations} permutations`],
    ['edits', `indexed up to ${index.indexedDistance}`],
    sizeRow(index),
  ]);
}

function sizeRow({ bytes, shards }: IndexInfo | FuzzyIndexInfo): [string, string] {
  return ['size', `${megabytes(bytes)} in ${shards} shards`];
}

function contigList(contigs: { name: string }[]): string {
  if (contigs.length === 0) return 'none';
  const names = contigs.slice(0, MAX_CONTIGS_SHOWN).map(({ name }) => name);
  if (contigs.length > MAX_CONTIGS_SHOWN) names.push('...');
  return `${showNumber(contigs.length)} (${names.join(', ')})`;
}

function contentRows(index: IndexInfo): [string, string | number][] {
  if (index.kind === 'guides')
    return [
      ['guides', index.guides],
      ['genes', index.genes],
    ];
  return [
    ['contigs', contigList(index.contigs)],
    ['circular', contigList(index.contigs.filter(({ circular }) => circular))],
    ['bases', index.bases],
    ['features', index.features],
  ];
}

export function indexLines(index: IndexInfo | FuzzyIndexInfo): string[] {
  if (index.kind === 'fuzzy') return fuzzyLines(index);
  const shingles = index.embedding === 'relative' ? `, k ${index.k}` : '';
  return alignRows([
    ['kind', `${index.kind} index, format ${index.format}`],
    ['id', index.id],
    ...contentRows(index),
    [
      'bands',
      `${index.bands} of ${index.rows} rows, ${index.embedding} embedding, window ${index.window}${shingles}`,
    ],
    ['postings', index.postings],
    sizeRow(index),
  ]);
}

function databaseLines({ format, samples, views }: DatabaseInfo): string[] {
  const describe = ({ kind, reads, matched }: (typeof samples)[number]): string =>
    reads === null || matched === null
      ? kind
      : `${kind}, ${showNumber(matched)} of ${showNumber(reads)} reads matched`;
  return [
    `Results database, format ${format}`,
    'Samples',
    ...alignRows(samples.map((sample) => [sample.sample, describe(sample)])),
    'Views',
    ...alignRows(views.map(({ name, columns }) => [name, columns.join(', ')])),
  ];
}

export function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description('describe an index or a results database')
    .argument('<path>', 'the index folder or the database file');
  addSharedFlagsAndExamples(command, ['json'], 'bandseq info ecoli.index').action(
    async (path: string, flags: SharedFlags) => {
      const description = await info(path);
      if (flags.json) return printJson(description);
      const lines =
        description.kind === 'database'
          ? databaseLines(description)
          : [path, ...indexLines(description)];
      print(`${lines.join('\n')}\n`);
    },
  );
}
