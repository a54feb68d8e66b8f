import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { exportResults, report } from '../../dist/api.js';
import { useFolder } from '../support/folder.js';
import { indexOf, queryPairs, queryReads } from '../support/samples.js';
import { tsv } from '../support/screen-counts.js';
import { matesOf, randomBases, seededRandom, substitute, tile } from '../support/simulate.js';
import { contentsOf, objectsOf, panelsOf } from './fixtures.js';

describe('the report on genomes', () => {
  const folder = useFolder();
  const random = seededRandom(16);
  // A gene at 301 to 900, whose 100th codon is GAT.
  const codons = Array.from({ length: 198 }, (_, i) =>
    i === 98 ? 'GAT' : 'ACG'[i % 3] + randomBases(random, 2),
  );
  const genome = `${randomBases(random, 300)}ATG${codons.join('')}TAA${randomBases(random, 4100)}`;
  const mutant = `${genome.slice(0, 598)}G${genome.slice(599)}`;
  const reads = (bases, step = 2) => tile(bases, 100, step);
  const SIZES = [240, 300, 300, 300, 410];
  let db, index, contents;
  const figureOf = (sample, wanted) =>
    contents.chapters[0].pages
      .find(({ name }) => name === sample)
      .panels.find(({ title }) => title === wanted).figure;
  const shared = (wanted) => panelsOf(contents).find(({ title }) => title === wanted);

  before(async () => {
    db = folder.fresh('.sqlite');
    const gff = tsv([['chr', '.', 'CDS', 301, 900, '.', '+', 0, 'ID=a;gene=abcA']]);
    const annotation = folder.write(`##gff-version 3\n${gff}`);
    index = await indexOf(folder, { chr: genome }, { annotation });
    const samples = {
      mutant: reads(substitute(mutant, 2499)),
      gap: [...reads(genome.slice(0, 500)), ...reads(genome.slice(700))],
      lost: reads(genome.slice(0, 2000) + genome.slice(3000)),
      minor: [...reads(genome), ...reads(mutant, 15)],
    };
    for (const [sample, own] of Object.entries(samples))
      await queryReads(folder, index, own, { db, sample, minFraction: 0.05 });
    const pairs = Array.from({ length: 900 }, (_, i) =>
      matesOf(genome, 5 * i, 5 * i + SIZES[i % 5], 100),
    );
    await queryPairs(folder, index, pairs, { db, sample: 'a/<paired>' });
    contents = contentsOf((await report({ db, output: folder.fresh('.html') })).output);
  });

  it('leads with the gene and the protein change, and keeps the evidence', () => {
    const table = figureOf('mutant', 'Variants');
    assert.deepEqual(table.rows[0].slice(0, 5), ['abcA', 'D100G', 'missense', 'chr', 599]);
    const [{ call, alt_forward, alt_reverse, mapq }] = objectsOf(table);
    assert.deepEqual([call, alt_forward, alt_reverse, mapq], ['called', 25, 25, 60]);
    const [{ genes, depths }] = table.surroundings.contigs;
    assert.deepEqual(genes, [[301, 900, '+', 'abcA']]);
    assert.deepEqual(new Set(depths['10 1']), new Set([50]));
    assert.match(contents.verdicts.find(({ name }) => name === 'mutant').found, /abcA D100G/);
  });

  it('tells a minor allele from a call, and shows a deletion as one event', () => {
    const calls = objectsOf(figureOf('minor', 'Variants')).map(({ pos, call }) => [pos, call]);
    assert.deepEqual(calls, [[599, 'minor']]);
    const events = objectsOf(figureOf('lost', 'Large changes')).map(({ event }) => event);
    assert.deepEqual(events, ['1,000-base deletion']);
  });

  it('tells no call from the reference, and from a deleted site', () => {
    const rows = objectsOf(shared('Mutations by sample').figure);
    const callsAt = (wanted) => {
      const { mutant, gap, lost, minor } = rows.find(({ pos }) => pos === wanted);
      return [mutant, gap, lost, minor];
    };
    assert.deepEqual(callsAt(599), ['yes', 'N', 'ref', 'minor']);
    assert.deepEqual(callsAt(2500), ['yes', 'ref', 'deleted', 'ref']);
    assert.equal(rows.length, 3);
  });

  it('draws the insert sizes of the paired sample alone', () => {
    const { names, series } = shared('Insert sizes').figure;
    assert.deepEqual(names, ['a/<paired>']);
    const peaks = series[0].filter(([, share]) => share > 0);
    assert.deepEqual(peaks, [
      [245, 20],
      [305, 60],
      [415, 20],
    ]);
  });

  it('names the amplicon that dropped out', async () => {
    const starts = [0, 1, 2, 3, 4, 5].map((i) => 100 + 250 * i);
    const bed = starts.flatMap((start, i) => [
      ['chr', start, start + 20, `amp${i}_LEFT`],
      ['chr', start + 330, start + 350, `amp${i}_RIGHT`],
    ]);
    const pairs = starts
      .filter((_, i) => i !== 3)
      .flatMap((start) => Array(40).fill(matesOf(genome, start, start + 350, 200)));
    const { db } = await queryPairs(folder, index, pairs, { primers: folder.write(tsv(bed)) });
    const { output, verdicts } = await report({ db, output: folder.fresh('.html') });
    const { note, figure } = panelsOf(contentsOf(output)).find(({ figure }) => figure.bars);
    assert.match(note, /: amp3\.$/);
    assert.deepEqual(
      figure.bars.map(([, depth]) => depth),
      [40, 40, 40, 0, 40, 40],
    );
    assert.match(verdicts[0].concerns.join(), /Warning: 1 of 6 amplicons/);
  });

  it('exports QC for MultiQC, with names that it keeps as text', async () => {
    const [json, table] = ['.json', '.tsv'].map((ending) => folder.fresh(ending));
    for (const output of [json, table]) await exportResults({ db, kind: 'qc', output });
    const { plot_type, headers, data } = JSON.parse(readFileSync(json, 'utf8'));
    assert.equal(plot_type, 'table');
    const { reads, mapped_percent, insert_size } = data.a__paired_;
    assert.deepEqual([reads, mapped_percent, insert_size], [1800, 100, 300]);
    assert.deepEqual([data.mutant.variants, data.mutant.insert_size], [2, undefined]);
    const lines = readFileSync(table, 'utf8').match(/^[^#].*/gm);
    assert.deepEqual(lines[0].split('\t'), ['sample', ...Object.keys(headers)]);
    assert.equal(lines.length, 6);
  });
});
