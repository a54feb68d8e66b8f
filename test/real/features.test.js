// Real annotations, checked against the proteins that their authors list.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { geneticCode, translate } from '../../dist/analysis/annotation/genetic-codes.js';
import { buildIndex } from '../../dist/api.js';
import { loadFeatures } from '../../dist/index/genome-features.js';
import { loadGenome } from '../../dist/index/genome-index.js';
import { decodeBases } from '../../dist/seq/bases.js';
import { Genome } from '../../dist/seq/genome.js';
import { withIndex } from '../../dist/storage/level/index-reader.js';
import { dataFile } from '../../tools/bench/public-data.ts';
import { scratchFolder } from '../../tools/bench/scratch.ts';
import { reverseComplement } from '../support/simulate.js';

const EXAMPLES = '/usr/share/doc/any2fasta/examples';

/** The translation of each CDS that is no pseudogene, with its stop. */
async function proteinsOf(input, annotation) {
  const output = join(scratchFolder(), 'index');
  const { warnings } = await buildIndex({ input, annotation, output });
  assert.deepEqual(warnings, []);
  const genome = new Genome(await withIndex(output, loadGenome));
  return (await withIndex(output, loadFeatures)).contigs.flatMap(({ name, features }) => {
    const start = genome.starts[genome.contigs.findIndex((contig) => contig.name === name)];
    const coding = features.filter(({ kind, pseudo }) => kind === 'CDS' && !pseudo);
    return coding.map(({ parts, strand, phase, translationTable }) => {
      const pieces = parts.map(([from, to]) =>
        decodeBases(genome.unpack(start + from, start + to)),
      );
      const bases = (strand === '+' ? pieces : pieces.map(reverseComplement)).join('').slice(phase);
      const code = geneticCode(translationTable);
      return bases
        .match(/.../g)
        .map((codon) => translate(code, codon))
        .join('');
    });
  });
}

describe('real annotations', () => {
  it("of a draft genome from RefSeq give each CDS's own translation", async () => {
    const input = `${EXAMPLES}/test.gbk.gz`;
    const text = gunzipSync(readFileSync(input)).toString();
    // Any start codon is listed as M.
    const listed = Array.from(text.matchAll(/\/translation=".([^"]*)"/g), ([, rest]) =>
      rest.replace(/\s/g, ''),
    );
    const proteins = (await proteinsOf(input)).map((protein) =>
      protein.slice(1).replace(/\*$/, ''),
    );
    assert.equal(listed.length, 3697);
    assert.deepEqual(proteins.sort(), listed.sort());
  });

  it('from Prokka give whole proteins', async () => {
    const proteins = await proteinsOf(`${EXAMPLES}/test.gff.gz`);
    assert.equal(proteins.filter((protein) => /^[MVLI][^*]+\*$/.test(protein)).length, 4611);
  });

  it('of SARS-CoV-2 give its twelve proteins, with the slip in ORF1ab', async () => {
    const files = ['reference.fa', 'genes.gff3'].map((name) => dataFile(`sars-cov-2/${name}`));
    assert.deepEqual(
      (await proteinsOf(...files)).map((protein) => protein.indexOf('*')),
      [7096, 4405, 1273, 275, 75, 222, 61, 121, 43, 121, 419, 38],
    );
  });
});
