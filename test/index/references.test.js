import assert from 'node:assert/strict';
import { buildIndex } from '../../dist/api.js';
import { loadGenome } from '../../dist/index/genome-index.js';
import { Genome } from '../../dist/seq/genome.js';
import { withIndex } from '../../dist/storage/level/index-reader.js';
import { useFolder } from '../support/folder.js';
import { fasta, randomBases, seededRandom, wrap } from '../support/simulate.js';

describe('the references of an index', () => {
  const folder = useFolder();
  const random = seededRandom(73);
  const [a, b, c] = [3000, 512, 700].map((length) => `${randomBases(random, length - 4)}NRAC`);
  const genbank = (locus, bases) =>
    `LOCUS       ${locus}\nVERSION\nORIGIN\n${wrap(bases, 60)}\n//\n`;
  const region = (name, attributes) => `${name}\tmy tool\tregion\t1\t512\t.\t+\t.\t${attributes}\n`;
  const features = `##gff-version 3\n${region('p%3B1', 'ID=r;Is_circular=true')}${region('c', 'Is_circular=false')}`;
  const build = (texts, options) =>
    buildIndex({
      input: texts.map((text, i) => folder.write(text, `file${i}`)),
      output: folder.path('index'),
      force: true,
      ...options,
    });
  const circlesOf = async (...given) =>
    (await build(...given)).contigs.filter(({ circular }) => circular).map(({ name }) => name);

  it('may be files of several formats, which give the index that one file would', async () => {
    const gff3 = `# annotated\n${features}##FASTA\n${fasta({ 'p;1': b, c })}`;
    const several = await build([genbank('a 3000 bp DNA circular BCT', a), gff3]);
    const one = await build([fasta({ a, 'p;1': b, c })], { circular: ['a', 'p*'] });
    assert.deepEqual(several, one);
    const genome = new Genome(await withIndex(folder.path('index'), loadGenome));
    const stored = genome.contigs.map(({ length }, i) =>
      Array.from({ length }, (_, at) => genome.letterAt(genome.starts[i] + at)).join(''),
    );
    assert.deepEqual(stored, [a, b, c]);
  });

  it('are circular where a FASTA header plainly says so', async () => {
    const headers = {
      '1 length=3000 depth=1.00x circular=true': a,
      '2 [topology=circular] [gcode=11]': b,
      '3 circular=false': c,
      '4 Porcine circular virus': c,
    };
    assert.deepEqual(await circlesOf([fasta(headers)]), ['1', '2']);
  });

  it('are circular where an annotation says so', async () => {
    const annotation = folder.write(features);
    assert.deepEqual(await circlesOf([fasta({ a, 'p;1': b, c })], { annotation }), ['p;1']);
    await assert.rejects(
      build([fasta({ 'p;1': b, 'c.1': c })], { annotation }),
      /line 3: the reference has no contig "c"; it has "c.1"/,
    );
  });

  it('may have a LOCUS name that runs into the length', async () => {
    const { contigs } = await build([
      genbank('NODE_1_length_3000_cov_31.5067723000 bp   DNA linear', a) +
        genbank('plasmid_circular_12512 bp DNA circular', b),
    ]);
    assert.deepEqual(contigs, [
      { name: 'NODE_1_length_3000_cov_31.506772', length: 3000 },
      { name: 'plasmid_circular_12', length: 512, circular: true },
    ]);
  });

  const library = `id,sequence,gene\ng1,${a.slice(0, 20)},G\n`;
  const REFUSALS = {
    'a name in two files': [
      [fasta({ a }), fasta({ b, a })],
      /file1: duplicate contig name "a", first used in .*file0/,
    ],
    'a library beside a genome': [[fasta({ a }), library], /file1: .*must be indexed alone/],
    'a circular library': [[library], /circular.* is for a genome/, { circular: ['*'] }],
    'an unknown circle': [[fasta({ a })], /no contig "b"; it has "a"/, { circular: ['b'] }],
    'GFF3 without sequences': [[features], /no sequences after a ##FASTA/],
    'a glued LOCUS of another length': [[genbank('node_13001 bp DNA', a)], /has 3000 bases/],
    'no file': [[], /names no file/],
  };
  for (const [name, [texts, message, options]] of Object.entries(REFUSALS))
    it(`are refused for ${name}`, () => assert.rejects(build(texts, options), message));
});
